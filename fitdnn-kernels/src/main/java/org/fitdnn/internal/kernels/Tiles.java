package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Lanes.COUNT;
import static org.fitdnn.internal.kernels.Lanes.FLOATS;

import jdk.incubator.vector.FloatVector;

/**
 * C += A · B on one tile of so many rows by so many vectors. The tiles are written out because the JIT keeps vectors
 * in registers only while they are local variables. The largest fills the 16 registers of AVX2.
 */
final class Tiles {
    private Tiles() {}

    static void tile4x3(int inner, View a, int ai, View b, int bi, View c, int ci) {
        FloatVector c00 = fromArray(FLOATS, c.data, ci);
        FloatVector c01 = fromArray(FLOATS, c.data, ci + COUNT);
        FloatVector c02 = fromArray(FLOATS, c.data, ci + 2 * COUNT);
        FloatVector c10 = fromArray(FLOATS, c.data, ci + c.rowStep);
        FloatVector c11 = fromArray(FLOATS, c.data, ci + c.rowStep + COUNT);
        FloatVector c12 = fromArray(FLOATS, c.data, ci + c.rowStep + 2 * COUNT);
        FloatVector c20 = fromArray(FLOATS, c.data, ci + 2 * c.rowStep);
        FloatVector c21 = fromArray(FLOATS, c.data, ci + 2 * c.rowStep + COUNT);
        FloatVector c22 = fromArray(FLOATS, c.data, ci + 2 * c.rowStep + 2 * COUNT);
        FloatVector c30 = fromArray(FLOATS, c.data, ci + 3 * c.rowStep);
        FloatVector c31 = fromArray(FLOATS, c.data, ci + 3 * c.rowStep + COUNT);
        FloatVector c32 = fromArray(FLOATS, c.data, ci + 3 * c.rowStep + 2 * COUNT);
        for (int k = 0, i = ai, j = bi; k < inner; k++, i += a.columnStep, j += b.rowStep) {
            FloatVector b0 = fromArray(FLOATS, b.data, j);
            FloatVector b1 = fromArray(FLOATS, b.data, j + COUNT);
            FloatVector b2 = fromArray(FLOATS, b.data, j + 2 * COUNT);
            FloatVector a0 = broadcast(FLOATS, a.data[i]);
            c00 = a0.fma(b0, c00);
            c01 = a0.fma(b1, c01);
            c02 = a0.fma(b2, c02);
            FloatVector a1 = broadcast(FLOATS, a.data[i + a.rowStep]);
            c10 = a1.fma(b0, c10);
            c11 = a1.fma(b1, c11);
            c12 = a1.fma(b2, c12);
            FloatVector a2 = broadcast(FLOATS, a.data[i + 2 * a.rowStep]);
            c20 = a2.fma(b0, c20);
            c21 = a2.fma(b1, c21);
            c22 = a2.fma(b2, c22);
            FloatVector a3 = broadcast(FLOATS, a.data[i + 3 * a.rowStep]);
            c30 = a3.fma(b0, c30);
            c31 = a3.fma(b1, c31);
            c32 = a3.fma(b2, c32);
        }
        c00.intoArray(c.data, ci);
        c01.intoArray(c.data, ci + COUNT);
        c02.intoArray(c.data, ci + 2 * COUNT);
        c10.intoArray(c.data, ci + c.rowStep);
        c11.intoArray(c.data, ci + c.rowStep + COUNT);
        c12.intoArray(c.data, ci + c.rowStep + 2 * COUNT);
        c20.intoArray(c.data, ci + 2 * c.rowStep);
        c21.intoArray(c.data, ci + 2 * c.rowStep + COUNT);
        c22.intoArray(c.data, ci + 2 * c.rowStep + 2 * COUNT);
        c30.intoArray(c.data, ci + 3 * c.rowStep);
        c31.intoArray(c.data, ci + 3 * c.rowStep + COUNT);
        c32.intoArray(c.data, ci + 3 * c.rowStep + 2 * COUNT);
    }

    static void tile4x2(int inner, View a, int ai, View b, int bi, View c, int ci) {
        FloatVector c00 = fromArray(FLOATS, c.data, ci);
        FloatVector c01 = fromArray(FLOATS, c.data, ci + COUNT);
        FloatVector c10 = fromArray(FLOATS, c.data, ci + c.rowStep);
        FloatVector c11 = fromArray(FLOATS, c.data, ci + c.rowStep + COUNT);
        FloatVector c20 = fromArray(FLOATS, c.data, ci + 2 * c.rowStep);
        FloatVector c21 = fromArray(FLOATS, c.data, ci + 2 * c.rowStep + COUNT);
        FloatVector c30 = fromArray(FLOATS, c.data, ci + 3 * c.rowStep);
        FloatVector c31 = fromArray(FLOATS, c.data, ci + 3 * c.rowStep + COUNT);
        for (int k = 0, i = ai, j = bi; k < inner; k++, i += a.columnStep, j += b.rowStep) {
            FloatVector b0 = fromArray(FLOATS, b.data, j);
            FloatVector b1 = fromArray(FLOATS, b.data, j + COUNT);
            FloatVector a0 = broadcast(FLOATS, a.data[i]);
            c00 = a0.fma(b0, c00);
            c01 = a0.fma(b1, c01);
            FloatVector a1 = broadcast(FLOATS, a.data[i + a.rowStep]);
            c10 = a1.fma(b0, c10);
            c11 = a1.fma(b1, c11);
            FloatVector a2 = broadcast(FLOATS, a.data[i + 2 * a.rowStep]);
            c20 = a2.fma(b0, c20);
            c21 = a2.fma(b1, c21);
            FloatVector a3 = broadcast(FLOATS, a.data[i + 3 * a.rowStep]);
            c30 = a3.fma(b0, c30);
            c31 = a3.fma(b1, c31);
        }
        c00.intoArray(c.data, ci);
        c01.intoArray(c.data, ci + COUNT);
        c10.intoArray(c.data, ci + c.rowStep);
        c11.intoArray(c.data, ci + c.rowStep + COUNT);
        c20.intoArray(c.data, ci + 2 * c.rowStep);
        c21.intoArray(c.data, ci + 2 * c.rowStep + COUNT);
        c30.intoArray(c.data, ci + 3 * c.rowStep);
        c31.intoArray(c.data, ci + 3 * c.rowStep + COUNT);
    }

    static void tile4x1(int inner, View a, int ai, View b, int bi, View c, int ci) {
        FloatVector c00 = fromArray(FLOATS, c.data, ci);
        FloatVector c10 = fromArray(FLOATS, c.data, ci + c.rowStep);
        FloatVector c20 = fromArray(FLOATS, c.data, ci + 2 * c.rowStep);
        FloatVector c30 = fromArray(FLOATS, c.data, ci + 3 * c.rowStep);
        for (int k = 0, i = ai, j = bi; k < inner; k++, i += a.columnStep, j += b.rowStep) {
            FloatVector b0 = fromArray(FLOATS, b.data, j);
            FloatVector a0 = broadcast(FLOATS, a.data[i]);
            c00 = a0.fma(b0, c00);
            FloatVector a1 = broadcast(FLOATS, a.data[i + a.rowStep]);
            c10 = a1.fma(b0, c10);
            FloatVector a2 = broadcast(FLOATS, a.data[i + 2 * a.rowStep]);
            c20 = a2.fma(b0, c20);
            FloatVector a3 = broadcast(FLOATS, a.data[i + 3 * a.rowStep]);
            c30 = a3.fma(b0, c30);
        }
        c00.intoArray(c.data, ci);
        c10.intoArray(c.data, ci + c.rowStep);
        c20.intoArray(c.data, ci + 2 * c.rowStep);
        c30.intoArray(c.data, ci + 3 * c.rowStep);
    }

    static void tile1x4(int inner, View a, int ai, View b, int bi, View c, int ci) {
        FloatVector c00 = fromArray(FLOATS, c.data, ci);
        FloatVector c01 = fromArray(FLOATS, c.data, ci + COUNT);
        FloatVector c02 = fromArray(FLOATS, c.data, ci + 2 * COUNT);
        FloatVector c03 = fromArray(FLOATS, c.data, ci + 3 * COUNT);
        for (int k = 0, i = ai, j = bi; k < inner; k++, i += a.columnStep, j += b.rowStep) {
            FloatVector b0 = fromArray(FLOATS, b.data, j);
            FloatVector b1 = fromArray(FLOATS, b.data, j + COUNT);
            FloatVector b2 = fromArray(FLOATS, b.data, j + 2 * COUNT);
            FloatVector b3 = fromArray(FLOATS, b.data, j + 3 * COUNT);
            FloatVector a0 = broadcast(FLOATS, a.data[i]);
            c00 = a0.fma(b0, c00);
            c01 = a0.fma(b1, c01);
            c02 = a0.fma(b2, c02);
            c03 = a0.fma(b3, c03);
        }
        c00.intoArray(c.data, ci);
        c01.intoArray(c.data, ci + COUNT);
        c02.intoArray(c.data, ci + 2 * COUNT);
        c03.intoArray(c.data, ci + 3 * COUNT);
    }

    static void tile1x3(int inner, View a, int ai, View b, int bi, View c, int ci) {
        FloatVector c00 = fromArray(FLOATS, c.data, ci);
        FloatVector c01 = fromArray(FLOATS, c.data, ci + COUNT);
        FloatVector c02 = fromArray(FLOATS, c.data, ci + 2 * COUNT);
        for (int k = 0, i = ai, j = bi; k < inner; k++, i += a.columnStep, j += b.rowStep) {
            FloatVector b0 = fromArray(FLOATS, b.data, j);
            FloatVector b1 = fromArray(FLOATS, b.data, j + COUNT);
            FloatVector b2 = fromArray(FLOATS, b.data, j + 2 * COUNT);
            FloatVector a0 = broadcast(FLOATS, a.data[i]);
            c00 = a0.fma(b0, c00);
            c01 = a0.fma(b1, c01);
            c02 = a0.fma(b2, c02);
        }
        c00.intoArray(c.data, ci);
        c01.intoArray(c.data, ci + COUNT);
        c02.intoArray(c.data, ci + 2 * COUNT);
    }

    static void tile1x1(int inner, View a, int ai, View b, int bi, View c, int ci) {
        FloatVector c00 = fromArray(FLOATS, c.data, ci);
        for (int k = 0, i = ai, j = bi; k < inner; k++, i += a.columnStep, j += b.rowStep) {
            FloatVector b0 = fromArray(FLOATS, b.data, j);
            FloatVector a0 = broadcast(FLOATS, a.data[i]);
            c00 = a0.fma(b0, c00);
        }
        c00.intoArray(c.data, ci);
    }
}
