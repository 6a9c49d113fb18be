package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Simd.COUNT;
import static org.fitdnn.internal.kernels.Simd.FLOATS;
import static org.fitdnn.internal.kernels.View.INDEX_BITS;

import jdk.incubator.vector.FloatVector;

/** Larger {@link Tiles}, for the 32 registers of AVX-512: each load feeds more multiply-adds. */
final class WideTiles {
    private WideTiles() {}

    static void tile6x4(int inner, View a, int ai, View b, int bi, View c, int ci) {
        float[] left = a.data, right = b.data, sums = c.data;
        int down = a.rowStep, along = a.columnStep, next = b.rowStep;
        int r0 = ci & INDEX_BITS,
                r1 = (r0 + c.rowStep) & INDEX_BITS,
                r2 = (r1 + c.rowStep) & INDEX_BITS,
                r3 = (r2 + c.rowStep) & INDEX_BITS,
                r4 = (r3 + c.rowStep) & INDEX_BITS,
                r5 = (r4 + c.rowStep) & INDEX_BITS;
        FloatVector c00 = fromArray(FLOATS, sums, r0);
        FloatVector c01 = fromArray(FLOATS, sums, r0 + COUNT);
        FloatVector c02 = fromArray(FLOATS, sums, r0 + 2 * COUNT);
        FloatVector c03 = fromArray(FLOATS, sums, r0 + 3 * COUNT);
        FloatVector c10 = fromArray(FLOATS, sums, r1);
        FloatVector c11 = fromArray(FLOATS, sums, r1 + COUNT);
        FloatVector c12 = fromArray(FLOATS, sums, r1 + 2 * COUNT);
        FloatVector c13 = fromArray(FLOATS, sums, r1 + 3 * COUNT);
        FloatVector c20 = fromArray(FLOATS, sums, r2);
        FloatVector c21 = fromArray(FLOATS, sums, r2 + COUNT);
        FloatVector c22 = fromArray(FLOATS, sums, r2 + 2 * COUNT);
        FloatVector c23 = fromArray(FLOATS, sums, r2 + 3 * COUNT);
        FloatVector c30 = fromArray(FLOATS, sums, r3);
        FloatVector c31 = fromArray(FLOATS, sums, r3 + COUNT);
        FloatVector c32 = fromArray(FLOATS, sums, r3 + 2 * COUNT);
        FloatVector c33 = fromArray(FLOATS, sums, r3 + 3 * COUNT);
        FloatVector c40 = fromArray(FLOATS, sums, r4);
        FloatVector c41 = fromArray(FLOATS, sums, r4 + COUNT);
        FloatVector c42 = fromArray(FLOATS, sums, r4 + 2 * COUNT);
        FloatVector c43 = fromArray(FLOATS, sums, r4 + 3 * COUNT);
        FloatVector c50 = fromArray(FLOATS, sums, r5);
        FloatVector c51 = fromArray(FLOATS, sums, r5 + COUNT);
        FloatVector c52 = fromArray(FLOATS, sums, r5 + 2 * COUNT);
        FloatVector c53 = fromArray(FLOATS, sums, r5 + 3 * COUNT);
        for (int k = 0, i = ai, j = bi; k < inner; k++, i += along, j += next) {
            FloatVector b0 = fromArray(FLOATS, right, j & INDEX_BITS);
            FloatVector b1 = fromArray(FLOATS, right, (j & INDEX_BITS) + COUNT);
            FloatVector b2 = fromArray(FLOATS, right, (j & INDEX_BITS) + 2 * COUNT);
            FloatVector b3 = fromArray(FLOATS, right, (j & INDEX_BITS) + 3 * COUNT);
            FloatVector a0 = broadcast(FLOATS, left[i]);
            c00 = a0.fma(b0, c00);
            c01 = a0.fma(b1, c01);
            c02 = a0.fma(b2, c02);
            c03 = a0.fma(b3, c03);
            FloatVector a1 = broadcast(FLOATS, left[i + down]);
            c10 = a1.fma(b0, c10);
            c11 = a1.fma(b1, c11);
            c12 = a1.fma(b2, c12);
            c13 = a1.fma(b3, c13);
            FloatVector a2 = broadcast(FLOATS, left[i + 2 * down]);
            c20 = a2.fma(b0, c20);
            c21 = a2.fma(b1, c21);
            c22 = a2.fma(b2, c22);
            c23 = a2.fma(b3, c23);
            FloatVector a3 = broadcast(FLOATS, left[i + 3 * down]);
            c30 = a3.fma(b0, c30);
            c31 = a3.fma(b1, c31);
            c32 = a3.fma(b2, c32);
            c33 = a3.fma(b3, c33);
            FloatVector a4 = broadcast(FLOATS, left[i + 4 * down]);
            c40 = a4.fma(b0, c40);
            c41 = a4.fma(b1, c41);
            c42 = a4.fma(b2, c42);
            c43 = a4.fma(b3, c43);
            FloatVector a5 = broadcast(FLOATS, left[i + 5 * down]);
            c50 = a5.fma(b0, c50);
            c51 = a5.fma(b1, c51);
            c52 = a5.fma(b2, c52);
            c53 = a5.fma(b3, c53);
        }
        c00.intoArray(sums, r0);
        c01.intoArray(sums, r0 + COUNT);
        c02.intoArray(sums, r0 + 2 * COUNT);
        c03.intoArray(sums, r0 + 3 * COUNT);
        c10.intoArray(sums, r1);
        c11.intoArray(sums, r1 + COUNT);
        c12.intoArray(sums, r1 + 2 * COUNT);
        c13.intoArray(sums, r1 + 3 * COUNT);
        c20.intoArray(sums, r2);
        c21.intoArray(sums, r2 + COUNT);
        c22.intoArray(sums, r2 + 2 * COUNT);
        c23.intoArray(sums, r2 + 3 * COUNT);
        c30.intoArray(sums, r3);
        c31.intoArray(sums, r3 + COUNT);
        c32.intoArray(sums, r3 + 2 * COUNT);
        c33.intoArray(sums, r3 + 3 * COUNT);
        c40.intoArray(sums, r4);
        c41.intoArray(sums, r4 + COUNT);
        c42.intoArray(sums, r4 + 2 * COUNT);
        c43.intoArray(sums, r4 + 3 * COUNT);
        c50.intoArray(sums, r5);
        c51.intoArray(sums, r5 + COUNT);
        c52.intoArray(sums, r5 + 2 * COUNT);
        c53.intoArray(sums, r5 + 3 * COUNT);
    }

    static void tile6x3(int inner, View a, int ai, View b, int bi, View c, int ci) {
        float[] left = a.data, right = b.data, sums = c.data;
        int down = a.rowStep, along = a.columnStep, next = b.rowStep;
        int r0 = ci & INDEX_BITS,
                r1 = (r0 + c.rowStep) & INDEX_BITS,
                r2 = (r1 + c.rowStep) & INDEX_BITS,
                r3 = (r2 + c.rowStep) & INDEX_BITS,
                r4 = (r3 + c.rowStep) & INDEX_BITS,
                r5 = (r4 + c.rowStep) & INDEX_BITS;
        FloatVector c00 = fromArray(FLOATS, sums, r0);
        FloatVector c01 = fromArray(FLOATS, sums, r0 + COUNT);
        FloatVector c02 = fromArray(FLOATS, sums, r0 + 2 * COUNT);
        FloatVector c10 = fromArray(FLOATS, sums, r1);
        FloatVector c11 = fromArray(FLOATS, sums, r1 + COUNT);
        FloatVector c12 = fromArray(FLOATS, sums, r1 + 2 * COUNT);
        FloatVector c20 = fromArray(FLOATS, sums, r2);
        FloatVector c21 = fromArray(FLOATS, sums, r2 + COUNT);
        FloatVector c22 = fromArray(FLOATS, sums, r2 + 2 * COUNT);
        FloatVector c30 = fromArray(FLOATS, sums, r3);
        FloatVector c31 = fromArray(FLOATS, sums, r3 + COUNT);
        FloatVector c32 = fromArray(FLOATS, sums, r3 + 2 * COUNT);
        FloatVector c40 = fromArray(FLOATS, sums, r4);
        FloatVector c41 = fromArray(FLOATS, sums, r4 + COUNT);
        FloatVector c42 = fromArray(FLOATS, sums, r4 + 2 * COUNT);
        FloatVector c50 = fromArray(FLOATS, sums, r5);
        FloatVector c51 = fromArray(FLOATS, sums, r5 + COUNT);
        FloatVector c52 = fromArray(FLOATS, sums, r5 + 2 * COUNT);
        for (int k = 0, i = ai, j = bi; k < inner; k++, i += along, j += next) {
            FloatVector b0 = fromArray(FLOATS, right, j & INDEX_BITS);
            FloatVector b1 = fromArray(FLOATS, right, (j & INDEX_BITS) + COUNT);
            FloatVector b2 = fromArray(FLOATS, right, (j & INDEX_BITS) + 2 * COUNT);
            FloatVector a0 = broadcast(FLOATS, left[i]);
            c00 = a0.fma(b0, c00);
            c01 = a0.fma(b1, c01);
            c02 = a0.fma(b2, c02);
            FloatVector a1 = broadcast(FLOATS, left[i + down]);
            c10 = a1.fma(b0, c10);
            c11 = a1.fma(b1, c11);
            c12 = a1.fma(b2, c12);
            FloatVector a2 = broadcast(FLOATS, left[i + 2 * down]);
            c20 = a2.fma(b0, c20);
            c21 = a2.fma(b1, c21);
            c22 = a2.fma(b2, c22);
            FloatVector a3 = broadcast(FLOATS, left[i + 3 * down]);
            c30 = a3.fma(b0, c30);
            c31 = a3.fma(b1, c31);
            c32 = a3.fma(b2, c32);
            FloatVector a4 = broadcast(FLOATS, left[i + 4 * down]);
            c40 = a4.fma(b0, c40);
            c41 = a4.fma(b1, c41);
            c42 = a4.fma(b2, c42);
            FloatVector a5 = broadcast(FLOATS, left[i + 5 * down]);
            c50 = a5.fma(b0, c50);
            c51 = a5.fma(b1, c51);
            c52 = a5.fma(b2, c52);
        }
        c00.intoArray(sums, r0);
        c01.intoArray(sums, r0 + COUNT);
        c02.intoArray(sums, r0 + 2 * COUNT);
        c10.intoArray(sums, r1);
        c11.intoArray(sums, r1 + COUNT);
        c12.intoArray(sums, r1 + 2 * COUNT);
        c20.intoArray(sums, r2);
        c21.intoArray(sums, r2 + COUNT);
        c22.intoArray(sums, r2 + 2 * COUNT);
        c30.intoArray(sums, r3);
        c31.intoArray(sums, r3 + COUNT);
        c32.intoArray(sums, r3 + 2 * COUNT);
        c40.intoArray(sums, r4);
        c41.intoArray(sums, r4 + COUNT);
        c42.intoArray(sums, r4 + 2 * COUNT);
        c50.intoArray(sums, r5);
        c51.intoArray(sums, r5 + COUNT);
        c52.intoArray(sums, r5 + 2 * COUNT);
    }
}
