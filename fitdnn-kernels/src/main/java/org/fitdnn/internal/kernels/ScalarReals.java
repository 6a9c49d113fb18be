package org.fitdnn.internal.kernels;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** {@link Reals} in float64. */
final class ScalarReals extends Reals {
    private final double[] values;

    ScalarReals(int length) {
        values = new double[length];
    }

    private static double[] of(Reals other) {
        return ((ScalarReals) other).values;
    }

    @Override
    public Reals like(int length) {
        return new ScalarReals(length);
    }

    @Override
    public int width(int lanes) {
        return lanes;
    }

    @Override
    public int length() {
        return values.length;
    }

    @Override
    public float @Nullable [] floats() {
        return null;
    }

    @Override
    public double get(int index) {
        return values[index];
    }

    @Override
    public void set(int index, double value) {
        values[index] = value;
    }

    @Override
    public void fill(int at, int length, double value) {
        Arrays.fill(values, at, at + length, value);
    }

    @Override
    public void copy(int at, Reals source, int from, int length) {
        System.arraycopy(of(source), from, values, at, length);
    }

    @Override
    public void load(int at, float[] source, int from, int step, int count) {
        for (int i = 0; i < count; i++) {
            values[at + i] = source[from + i * step];
        }
    }

    @Override
    public void store(int at, float[] target, int to, int step, int count) {
        for (int i = 0; i < count; i++) {
            target[to + i * step] = (float) values[at + i];
        }
    }

    @Override
    public void repeat(int at, int times, Reals source, int from, int width, double shift) {
        double[] row = of(source);
        for (int lane = 0; lane < width; lane++) {
            double value = row[from + lane] + shift;
            for (int time = 0; time < times; time++) {
                values[at + time * width + lane] = value;
            }
        }
    }

    @Override
    public void add(int at, double scale, Reals source, int from, int length) {
        double[] added = of(source);
        for (int i = 0; i < length; i++) {
            values[at + i] += scale * added[from + i];
        }
    }

    @Override
    public void multiply(int at, Reals source, int from, int length) {
        double[] factors = of(source);
        for (int i = 0; i < length; i++) {
            values[at + i] *= factors[from + i];
        }
    }

    @Override
    public double total(int at, int length) {
        double sum = 0;
        for (int i = at; i < at + length; i++) {
            sum += values[i];
        }
        return sum;
    }

    @Override
    public double dot(int at, Reals source, int from, int length) {
        double[] factors = of(source);
        double sum = 0;
        for (int i = 0; i < length; i++) {
            sum += values[at + i] * factors[from + i];
        }
        return sum;
    }

    @Override
    public void transform(int at, Coefficients matrix, Reals source, int from, int width) {
        double[] in = of(source);
        for (int row = 0; row < matrix.rows; row++) {
            for (int lane = 0; lane < width; lane++) {
                double sum = 0;
                for (int column = 0; column < matrix.columns; column++) {
                    sum += matrix.exact[row * matrix.columns + column] * in[from + column * width + lane];
                }
                values[at + row * width + lane] = sum;
            }
        }
    }

    @Override
    public void gather(int length, Taps taps, Reals history, int base) {
        double[] past = of(history);
        for (int i = 0; i < length; i++) {
            double sum = values[i];
            for (int tap = 0; tap < taps.count; tap++) {
                sum += taps.weights[tap] * past[base + taps.offsets[tap] + i];
            }
            values[i] = sum;
        }
    }

    @Override
    public void spread(int length, Taps taps, Reals history, int base, Reals error) {
        double[] past = of(history);
        double[] errors = of(error);
        for (int tap = 0; tap < taps.count; tap++) {
            double overlap = 0;
            for (int i = 0, at = base + taps.offsets[tap]; i < length; i++, at++) {
                values[at] += taps.weights[tap] * errors[i];
                overlap += past[at] * errors[i];
            }
            taps.overlaps[tap] = overlap;
        }
    }
}
