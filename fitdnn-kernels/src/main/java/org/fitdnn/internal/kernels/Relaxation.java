package org.fitdnn.internal.kernels;

/** The recurrence x_n = decay · x_{n−1} + c_n, by which each slot inherits from the one before. */
public final class Relaxation {
    /** A state that has decayed below this is set to 0, before it turns subnormal and slow. */
    private static final float NEGLIGIBLE = 1e-15f;

    private Relaxation() {}

    /** Replaces each c_n by x_n, from the first entry to the last, and returns the last x. */
    public static float forward(float decay, float before, float[] values, int offset, int count) {
        return run(decay, before, values, offset, 1, count);
    }

    /** The same from the last entry to the first, which is how errors travel. Returns the first x. */
    public static float backward(float decay, float after, float[] values, int offset, int count) {
        return run(decay, after, values, offset + count - 1, -1, count);
    }

    private static float run(float decay, float initial, float[] values, int start, int step, int count) {
        float decay2 = flush(decay * decay);
        float decay3 = flush(decay2 * decay);
        float decay4 = flush(decay2 * decay2);
        float x = initial;
        int at = start;
        // Four slots at a time: only one multiply-add has to wait for the four before.
        for (int left = count >> 2; left > 0; left--, at += 4 * step) {
            float c0 = values[at];
            float c1 = decay * c0 + values[at + step];
            float c2 = decay * c1 + values[at + 2 * step];
            float c3 = decay * c2 + values[at + 3 * step];
            values[at] = decay * x + c0;
            values[at + step] = decay2 * x + c1;
            values[at + 2 * step] = decay3 * x + c2;
            x = flush(decay4 * x + c3);
            values[at + 3 * step] = x;
        }
        for (int left = count & 3; left > 0; left--, at += step) {
            x = decay * x + values[at];
            values[at] = x;
        }
        return x;
    }

    private static float flush(float value) {
        return Math.abs(value) < NEGLIGIBLE ? 0 : value;
    }
}
