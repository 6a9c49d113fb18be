package org.fitdnn.kernels;

import java.util.Arrays;

/**
 * A weighted sum of rows of a history, in float64: how a solver that marches in time reads its delay lines. A row holds
 * one value for each lane, and a lane's result does not depend on the others. An instance serves one thread.
 */
public final class Taps {
    private final boolean vectors = Kernels.name().equals("vector");
    final int lanes;
    final int[] starts;
    final double[] weights;
    final double[] overlaps;
    final double[] scratch = new double[16];
    int count;

    public Taps(int capacity, int lanes) {
        this.lanes = lanes;
        starts = new int[capacity];
        weights = new double[capacity];
        overlaps = new double[capacity];
    }

    public void clear() {
        count = 0;
    }

    public void add(int row, double weight) {
        starts[count] = row * lanes;
        weights[count++] = weight;
    }

    /** out += Σ weight · row. */
    public void addTo(double[] history, double[] out, int outOffset) {
        for (int lane = vectors ? VectorTaps.addTo(this, history, out, outOffset) : 0; lane < lanes; lane++) {
            double sum = out[outOffset + lane];
            for (int tap = 0; tap < count; tap++) {
                sum = vectors
                        ? Math.fma(weights[tap], history[starts[tap] + lane], sum)
                        : sum + weights[tap] * history[starts[tap] + lane];
            }
            out[outOffset + lane] = sum;
        }
    }

    /** The transpose of {@link #addTo}: adds weight · error to each row of the history's error, and finds the {@link #overlap}s. */
    public void spread(double[] error, double[] history, double[] historyError) {
        Arrays.fill(overlaps, 0, count, 0);
        for (int lane = vectors ? VectorTaps.spread(this, error, history, historyError) : 0; lane < lanes; lane++) {
            for (int tap = 0; tap < count; tap++) {
                historyError[starts[tap] + lane] += weights[tap] * error[lane];
                overlaps[tap] += history[starts[tap] + lane] * error[lane];
            }
        }
    }

    /** After {@link #spread}, the gradient in a tap's weight, summed over the lanes. */
    public double overlap(int tap) {
        return overlaps[tap];
    }
}
