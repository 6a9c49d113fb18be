package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Simd.COUNT;
import static org.fitdnn.internal.kernels.Simd.FLOATS;
import static org.fitdnn.internal.kernels.View.INDEX_BITS;

import jdk.incubator.vector.FloatVector;

/**
 * C += A · B on one tile of so many rows by so many vectors. The tiles are written out because the JIT keeps vectors
 * in registers only while they are local variables. The largest fills the 16 registers of AVX2. Tiles of four rows
 * multiply their places out from k, since the JIT would keep further counters on the stack.
 */
final class Tiles {
    private Tiles() {}

    static void tile4x3(int inner, View a, int ai, View b, int bi, View c, int ci) {
        float[] left = a.data, right = b.data, sums = c.data;
        int down = a.rowStep, along = a.columnStep, next = b.rowStep;
        int r0 = ci & INDEX_BITS,
                r1 = (r0 + c.rowStep) & INDEX_BITS,
                r2 = (r1 + c.rowStep) & INDEX_BITS,
                r3 = (r2 + c.rowStep) & INDEX_BITS;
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
        for (int k = 0; k < inner; k++) {
            int i = ai + k * along, j = (bi + k * next) & INDEX_BITS;
            FloatVector b0 = fromArray(FLOATS, right, j);
            FloatVector b1 = fromArray(FLOATS, right, j + COUNT);
            FloatVector b2 = fromArray(FLOATS, right, j + 2 * COUNT);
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
    }

    static void tile4x2(int inner, View a, int ai, View b, int bi, View c, int ci) {
        float[] left = a.data, right = b.data, sums = c.data;
        int down = a.rowStep, along = a.columnStep, next = b.rowStep;
        int r0 = ci & INDEX_BITS,
                r1 = (r0 + c.rowStep) & INDEX_BITS,
                r2 = (r1 + c.rowStep) & INDEX_BITS,
                r3 = (r2 + c.rowStep) & INDEX_BITS;
        FloatVector c00 = fromArray(FLOATS, sums, r0);
        FloatVector c01 = fromArray(FLOATS, sums, r0 + COUNT);
        FloatVector c10 = fromArray(FLOATS, sums, r1);
        FloatVector c11 = fromArray(FLOATS, sums, r1 + COUNT);
        FloatVector c20 = fromArray(FLOATS, sums, r2);
        FloatVector c21 = fromArray(FLOATS, sums, r2 + COUNT);
        FloatVector c30 = fromArray(FLOATS, sums, r3);
        FloatVector c31 = fromArray(FLOATS, sums, r3 + COUNT);
        for (int k = 0; k < inner; k++) {
            int i = ai + k * along, j = (bi + k * next) & INDEX_BITS;
            FloatVector b0 = fromArray(FLOATS, right, j);
            FloatVector b1 = fromArray(FLOATS, right, j + COUNT);
            FloatVector a0 = broadcast(FLOATS, left[i]);
            c00 = a0.fma(b0, c00);
            c01 = a0.fma(b1, c01);
            FloatVector a1 = broadcast(FLOATS, left[i + down]);
            c10 = a1.fma(b0, c10);
            c11 = a1.fma(b1, c11);
            FloatVector a2 = broadcast(FLOATS, left[i + 2 * down]);
            c20 = a2.fma(b0, c20);
            c21 = a2.fma(b1, c21);
            FloatVector a3 = broadcast(FLOATS, left[i + 3 * down]);
            c30 = a3.fma(b0, c30);
            c31 = a3.fma(b1, c31);
        }
        c00.intoArray(sums, r0);
        c01.intoArray(sums, r0 + COUNT);
        c10.intoArray(sums, r1);
        c11.intoArray(sums, r1 + COUNT);
        c20.intoArray(sums, r2);
        c21.intoArray(sums, r2 + COUNT);
        c30.intoArray(sums, r3);
        c31.intoArray(sums, r3 + COUNT);
    }

    static void tile4x1(int inner, View a, int ai, View b, int bi, View c, int ci) {
        float[] left = a.data, right = b.data, sums = c.data;
        int down = a.rowStep, along = a.columnStep, next = b.rowStep;
        int r0 = ci & INDEX_BITS,
                r1 = (r0 + c.rowStep) & INDEX_BITS,
                r2 = (r1 + c.rowStep) & INDEX_BITS,
                r3 = (r2 + c.rowStep) & INDEX_BITS;
        FloatVector c00 = fromArray(FLOATS, sums, r0);
        FloatVector c10 = fromArray(FLOATS, sums, r1);
        FloatVector c20 = fromArray(FLOATS, sums, r2);
        FloatVector c30 = fromArray(FLOATS, sums, r3);
        for (int k = 0; k < inner; k++) {
            int i = ai + k * along, j = (bi + k * next) & INDEX_BITS;
            FloatVector b0 = fromArray(FLOATS, right, j);
            FloatVector a0 = broadcast(FLOATS, left[i]);
            c00 = a0.fma(b0, c00);
            FloatVector a1 = broadcast(FLOATS, left[i + down]);
            c10 = a1.fma(b0, c10);
            FloatVector a2 = broadcast(FLOATS, left[i + 2 * down]);
            c20 = a2.fma(b0, c20);
            FloatVector a3 = broadcast(FLOATS, left[i + 3 * down]);
            c30 = a3.fma(b0, c30);
        }
        c00.intoArray(sums, r0);
        c10.intoArray(sums, r1);
        c20.intoArray(sums, r2);
        c30.intoArray(sums, r3);
    }

    static void tile1x4(int inner, View a, int ai, View b, int bi, View c, int ci) {
        float[] left = a.data, right = b.data, sums = c.data;
        int along = a.columnStep, next = b.rowStep;
        int r0 = ci & INDEX_BITS;
        FloatVector c00 = fromArray(FLOATS, sums, r0);
        FloatVector c01 = fromArray(FLOATS, sums, r0 + COUNT);
        FloatVector c02 = fromArray(FLOATS, sums, r0 + 2 * COUNT);
        FloatVector c03 = fromArray(FLOATS, sums, r0 + 3 * COUNT);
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
        }
        c00.intoArray(sums, r0);
        c01.intoArray(sums, r0 + COUNT);
        c02.intoArray(sums, r0 + 2 * COUNT);
        c03.intoArray(sums, r0 + 3 * COUNT);
    }

    static void tile1x3(int inner, View a, int ai, View b, int bi, View c, int ci) {
        float[] left = a.data, right = b.data, sums = c.data;
        int along = a.columnStep, next = b.rowStep;
        int r0 = ci & INDEX_BITS;
        FloatVector c00 = fromArray(FLOATS, sums, r0);
        FloatVector c01 = fromArray(FLOATS, sums, r0 + COUNT);
        FloatVector c02 = fromArray(FLOATS, sums, r0 + 2 * COUNT);
        for (int k = 0, i = ai, j = bi; k < inner; k++, i += along, j += next) {
            FloatVector b0 = fromArray(FLOATS, right, j & INDEX_BITS);
            FloatVector b1 = fromArray(FLOATS, right, (j & INDEX_BITS) + COUNT);
            FloatVector b2 = fromArray(FLOATS, right, (j & INDEX_BITS) + 2 * COUNT);
            FloatVector a0 = broadcast(FLOATS, left[i]);
            c00 = a0.fma(b0, c00);
            c01 = a0.fma(b1, c01);
            c02 = a0.fma(b2, c02);
        }
        c00.intoArray(sums, r0);
        c01.intoArray(sums, r0 + COUNT);
        c02.intoArray(sums, r0 + 2 * COUNT);
    }

    static void tile1x1(int inner, View a, int ai, View b, int bi, View c, int ci) {
        float[] left = a.data, right = b.data, sums = c.data;
        int along = a.columnStep, next = b.rowStep;
        int r0 = ci & INDEX_BITS;
        FloatVector c00 = fromArray(FLOATS, sums, r0);
        for (int k = 0, i = ai, j = bi; k < inner; k++, i += along, j += next) {
            FloatVector b0 = fromArray(FLOATS, right, j & INDEX_BITS);
            FloatVector a0 = broadcast(FLOATS, left[i]);
            c00 = a0.fma(b0, c00);
        }
        c00.intoArray(sums, r0);
    }
}
