package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Simd.COUNT;
import static org.fitdnn.internal.kernels.Simd.FLOATS;
import static org.fitdnn.internal.kernels.Simd.PAIRS;
import static org.fitdnn.internal.kernels.Simd.STRIDE;
import static org.fitdnn.internal.kernels.VectorReals.TINY;
import static org.fitdnn.internal.kernels.View.INDEX_BITS;

import java.util.Objects;
import jdk.incubator.vector.FloatVector;

/**
 * {@link Reals#relax} for several states that act on each other: sₖ += Φ sₖ₋₁. It keeps Φ − I, since float32 would round a slow
 * state's rate away. It needs the vector kernels.
 */
public final class Recurrence {
    /** Smaller entries could make products that are subnormal and slow. */
    private static final double NEGLIGIBLE = 1e-12;

    private final int stateLength;

    /** For each state its first entry of Φ − I, and then their number. */
    private final int[] firsts;

    private final int[] sources;
    private final float[] factors;

    /** For arrays in which each state's rows begin so many values after those of the state before. */
    public Recurrence(double[][] phi, int stateLength) {
        this.stateLength = stateLength;
        int n = phi.length;
        firsts = new int[n + 1];
        sources = new int[n * n];
        factors = new float[n * n];
        for (int i = 0, entry = 0; i < n; firsts[++i] = entry) {
            for (int j = 0; j < n; j++) {
                double factor = phi[i][j] - (i == j ? 1 : 0);
                if (!(Math.abs(factor) < NEGLIGIBLE)) {
                    sources[entry] = j * stateLength;
                    factors[entry++] = (float) factor;
                }
            }
        }
    }

    /**
     * Takes so many rows in turn, from the first state's at {@code at}.
     *
     * @param step from one row to the next: the width, or its negative to go backwards
     */
    public void run(Reals states, int at, int rows, int step) {
        float[] values = Objects.requireNonNull(states.floats());
        for (int lane = 0; lane < Math.abs(step); lane += STRIDE) {
            for (int row = 0; row < rows; row++) {
                advance(values, at + lane + (row - 1) * step, step);
            }
        }
    }

    private void advance(float[] values, int before, int step) {
        // The masks keep the JIT from unrolling loops that have only a few turns.
        for (int i = 0, entry = 0; i + 1 < firsts.length; i = (i + 1) & INDEX_BITS) {
            int own = (before + i * stateLength) & INDEX_BITS;
            int to = (own + step) & INDEX_BITS;
            FloatVector sum = fromArray(FLOATS, values, to);
            FloatVector sumToo = PAIRS ? fromArray(FLOATS, values, to + COUNT) : sum;
            for (int end = firsts[i + 1]; entry < end; entry = (entry + 1) & INDEX_BITS) {
                FloatVector factor = broadcast(FLOATS, factors[entry]);
                int from = (before + sources[entry]) & INDEX_BITS;
                sum = factor.fma(fromArray(FLOATS, values, from), sum);
                if (PAIRS) {
                    sumToo = factor.fma(fromArray(FLOATS, values, from + COUNT), sumToo);
                }
            }
            sum.add(fromArray(FLOATS, values, own).add(TINY)).sub(TINY).intoArray(values, to);
            if (PAIRS) {
                sumToo.add(fromArray(FLOATS, values, own + COUNT).add(TINY))
                        .sub(TINY)
                        .intoArray(values, to + COUNT);
            }
        }
    }
}
