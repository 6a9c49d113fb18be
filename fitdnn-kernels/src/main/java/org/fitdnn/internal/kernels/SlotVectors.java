package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static org.fitdnn.internal.kernels.View.INDEX_BITS;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Sums in float64 with vectors along the slots of one stream. Each takes a {@link #TILE} of values, whatever is left of a row. */
public final class SlotVectors {
    public static final int TILE = 16;

    private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_256;
    private static final VectorSpecies<Float> ROUNDED = FloatVector.SPECIES_128;
    private static final int COUNT = TILE / 4;

    private SlotVectors() {}

    /** out = level + Σ_d weights_d · tape, shifted by the loop. The weights of each loop follow the levels, a stride apart. */
    public static void gather(
            float[] out, int at, double[] weights, int from, int stride, double[] tape, int own, int[] shifts) {
        DoubleVector s0 = fromArray(DOUBLES, weights, from), s1 = fromArray(DOUBLES, weights, from + COUNT);
        DoubleVector s2 = fromArray(DOUBLES, weights, from + 2 * COUNT),
                s3 = fromArray(DOUBLES, weights, from + 3 * COUNT);
        // The mask keeps the JIT from unrolling a loop that has only a few turns.
        for (int loop = 0; loop < shifts.length; loop = (loop + 1) & INDEX_BITS) {
            int w = (from + (loop + 1) * stride) & INDEX_BITS;
            int x = (own + shifts[loop]) & INDEX_BITS;
            s0 = fromArray(DOUBLES, weights, w).fma(fromArray(DOUBLES, tape, x), s0);
            s1 = fromArray(DOUBLES, weights, w + COUNT).fma(fromArray(DOUBLES, tape, x + COUNT), s1);
            s2 = fromArray(DOUBLES, weights, w + 2 * COUNT).fma(fromArray(DOUBLES, tape, x + 2 * COUNT), s2);
            s3 = fromArray(DOUBLES, weights, w + 3 * COUNT).fma(fromArray(DOUBLES, tape, x + 3 * COUNT), s3);
        }
        ((FloatVector) s0.convertShape(VectorOperators.D2F, ROUNDED, 0)).intoArray(out, at);
        ((FloatVector) s1.convertShape(VectorOperators.D2F, ROUNDED, 0)).intoArray(out, at + COUNT);
        ((FloatVector) s2.convertShape(VectorOperators.D2F, ROUNDED, 0)).intoArray(out, at + 2 * COUNT);
        ((FloatVector) s3.convertShape(VectorOperators.D2F, ROUNDED, 0)).intoArray(out, at + 3 * COUNT);
    }

    /** Copies whole tiles from float32. */
    public static void widen(double[] out, int at, float[] in, int from, int length) {
        for (int i = 0; i < length; i += COUNT) {
            ((DoubleVector) FloatVector.fromArray(ROUNDED, in, from + i).convertShape(VectorOperators.F2D, DOUBLES, 0))
                    .intoArray(out, at + i);
        }
    }

    /** out = Σ_r factors_r · row r, for r from {@code first} on. The rows lie a stride apart. */
    public static void combine(double[] out, int at, double[] factors, int first, double[] rows, int from, int stride) {
        DoubleVector s0 = DoubleVector.zero(DOUBLES), s1 = s0, s2 = s0, s3 = s0;
        for (int r = first; r < factors.length; r = (r + 1) & INDEX_BITS) {
            DoubleVector factor = broadcast(DOUBLES, factors[r]);
            int row = (from + r * stride) & INDEX_BITS;
            s0 = factor.fma(fromArray(DOUBLES, rows, row), s0);
            s1 = factor.fma(fromArray(DOUBLES, rows, row + COUNT), s1);
            s2 = factor.fma(fromArray(DOUBLES, rows, row + 2 * COUNT), s2);
            s3 = factor.fma(fromArray(DOUBLES, rows, row + 3 * COUNT), s3);
        }
        s0.intoArray(out, at);
        s1.intoArray(out, at + COUNT);
        s2.intoArray(out, at + 2 * COUNT);
        s3.intoArray(out, at + 3 * COUNT);
    }
}
