package org.fitdnn.internal.kernels;

/** Weighted places in a history: what the delay loops deliver at one moment. It serves one thread. */
public final class Taps {
    /** Smaller weights could make products that are subnormal and slow. */
    private static final double NEGLIGIBLE = 1e-15;

    final int[] offsets;
    final double[] weights;
    final float[] rounded;
    final double[] overlaps;
    int count;

    public Taps(int capacity) {
        offsets = new int[capacity];
        weights = new double[capacity];
        rounded = new float[capacity];
        overlaps = new double[capacity];
    }

    public void clear() {
        count = 0;
    }

    public void add(int offset, double weight) {
        offsets[count] = offset;
        weights[count] = weight;
        rounded[count++] = Math.abs(weight) < NEGLIGIBLE ? 0 : (float) weight;
    }

    /** After {@link Reals#spread}, the gradient in a tap's weight. */
    public double overlap(int tap) {
        return overlaps[tap];
    }
}
