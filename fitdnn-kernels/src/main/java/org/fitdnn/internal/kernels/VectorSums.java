package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Simd.COUNT;
import static org.fitdnn.internal.kernels.Simd.FLOATS;
import static org.fitdnn.internal.kernels.View.INDEX_BITS;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** The loops of {@link RowSums} and {@link Gram} on vectors. */
final class VectorSums {
    static final int STRIP = 8 * COUNT;

    private static final VectorSpecies<Double> DOUBLES = FLOATS.withLanes(double.class);
    private static final int HALF = DOUBLES.length();

    private VectorSums() {}

    static void run(int[] ends, int[] targets, int from, int to, int[] sources, float[] factors, float[] rows) {
        int term = ends[from];
        for (int sum = from; sum < to; sum++) {
            FloatVector s0 = broadcast(FLOATS, RowSums.FLOOR),
                    s1 = s0,
                    s2 = s0,
                    s3 = s0,
                    s4 = s0,
                    s5 = s0,
                    s6 = s0,
                    s7 = s0;
            // The mask keeps the JIT from unrolling a loop that has only a few turns.
            for (int end = ends[sum + 1]; term < end; term = (term + 1) & INDEX_BITS) {
                FloatVector factor = broadcast(FLOATS, factors[term]);
                int at = sources[term] & INDEX_BITS;
                s0 = factor.fma(fromArray(FLOATS, rows, at), s0);
                s1 = factor.fma(fromArray(FLOATS, rows, at + COUNT), s1);
                s2 = factor.fma(fromArray(FLOATS, rows, at + 2 * COUNT), s2);
                s3 = factor.fma(fromArray(FLOATS, rows, at + 3 * COUNT), s3);
                s4 = factor.fma(fromArray(FLOATS, rows, at + 4 * COUNT), s4);
                s5 = factor.fma(fromArray(FLOATS, rows, at + 5 * COUNT), s5);
                s6 = factor.fma(fromArray(FLOATS, rows, at + 6 * COUNT), s6);
                s7 = factor.fma(fromArray(FLOATS, rows, at + 7 * COUNT), s7);
            }
            int at = targets[sum] & INDEX_BITS;
            s0.intoArray(rows, at);
            s1.intoArray(rows, at + COUNT);
            s2.intoArray(rows, at + 2 * COUNT);
            s3.intoArray(rows, at + 3 * COUNT);
            s4.intoArray(rows, at + 4 * COUNT);
            s5.intoArray(rows, at + 5 * COUNT);
            s6.intoArray(rows, at + 6 * COUNT);
            s7.intoArray(rows, at + 7 * COUNT);
        }
    }

    static void addGram(double[] rows, int count, int width, double[] gram) {
        for (int column = 0; column < width; column += 2 * HALF) {
            for (int row = 0; row < column + 2 * HALF; row += 4) {
                tile(rows, count * width, width, row, column, gram);
            }
        }
    }

    /** Four rows of the result, two vectors wide. */
    private static void tile(double[] a, int end, int width, int row, int column, double[] gram) {
        DoubleVector s0 = DoubleVector.zero(DOUBLES), s1 = s0, s2 = s0, s3 = s0, t0 = s0, t1 = s0, t2 = s0, t3 = s0;
        for (int k = 0; k < end; k = (k + width) & INDEX_BITS) {
            int at = (k + row) & INDEX_BITS;
            DoubleVector left = DoubleVector.fromArray(DOUBLES, a, k + column);
            DoubleVector right = DoubleVector.fromArray(DOUBLES, a, k + column + HALF);
            DoubleVector factor = DoubleVector.broadcast(DOUBLES, a[at + 3]);
            s3 = factor.fma(left, s3);
            t3 = factor.fma(right, t3);
            factor = DoubleVector.broadcast(DOUBLES, a[at + 2]);
            s2 = factor.fma(left, s2);
            t2 = factor.fma(right, t2);
            factor = DoubleVector.broadcast(DOUBLES, a[at + 1]);
            s1 = factor.fma(left, s1);
            t1 = factor.fma(right, t1);
            factor = DoubleVector.broadcast(DOUBLES, a[at]);
            s0 = factor.fma(left, s0);
            t0 = factor.fma(right, t0);
        }
        int at = row * width + column;
        s0.add(DoubleVector.fromArray(DOUBLES, gram, at)).intoArray(gram, at);
        t0.add(DoubleVector.fromArray(DOUBLES, gram, at + HALF)).intoArray(gram, at + HALF);
        at += width;
        s1.add(DoubleVector.fromArray(DOUBLES, gram, at)).intoArray(gram, at);
        t1.add(DoubleVector.fromArray(DOUBLES, gram, at + HALF)).intoArray(gram, at + HALF);
        at += width;
        s2.add(DoubleVector.fromArray(DOUBLES, gram, at)).intoArray(gram, at);
        t2.add(DoubleVector.fromArray(DOUBLES, gram, at + HALF)).intoArray(gram, at + HALF);
        at += width;
        s3.add(DoubleVector.fromArray(DOUBLES, gram, at)).intoArray(gram, at);
        t3.add(DoubleVector.fromArray(DOUBLES, gram, at + HALF)).intoArray(gram, at + HALF);
    }
}
