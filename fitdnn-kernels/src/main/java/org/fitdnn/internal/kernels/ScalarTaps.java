package org.fitdnn.internal.kernels;

import java.util.Arrays;

/** {@link Taps} in float64. */
final class ScalarTaps extends Taps {
    private final double[] history;
    private double[] errors = new double[0];

    ScalarTaps(int capacity, int length, int lanes) {
        super(capacity, lanes);
        history = new double[length * lanes];
    }

    @Override
    public void write(int row, double[] values) {
        System.arraycopy(values, 0, history, row * lanes, lanes);
    }

    @Override
    public double read(int row, int lane) {
        return history[row * lanes + lane];
    }

    @Override
    public void addTo(double[] out) {
        for (int lane = 0; lane < lanes; lane++) {
            double sum = 0;
            for (int tap = 0; tap < count; tap++) {
                sum += weights[tap] * history[rows[tap] * lanes + lane];
            }
            out[lane] += sum;
        }
    }

    @Override
    public void clearErrors() {
        errors = errors.length == 0 ? new double[history.length] : errors;
        Arrays.fill(errors, 0);
    }

    @Override
    public void spread(double[] error) {
        for (int tap = 0; tap < count; tap++) {
            double overlap = 0;
            for (int lane = 0, at = rows[tap] * lanes; lane < lanes; lane++, at++) {
                errors[at] += weights[tap] * error[lane];
                overlap += history[at] * error[lane];
            }
            overlaps[tap] = overlap;
        }
    }

    @Override
    public void addError(int row, double[] into, int offset) {
        for (int lane = 0; lane < lanes; lane++) {
            into[offset + lane] += errors[row * lanes + lane];
        }
    }
}
