package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Lanes.COUNT;
import static org.fitdnn.internal.kernels.Lanes.FLOATS;

import jdk.incubator.vector.FloatVector;

/** Larger {@link Tiles}, for the 32 registers of AVX-512: each load feeds more multiply-adds. */
final class WideTiles {
    private WideTiles() {}

    static void tile6x4(int inner, View a, int ai, View b, int bi, View c, int ci) {
        FloatVector c00 = fromArray(FLOATS, c.data, ci);
        FloatVector c01 = fromArray(FLOATS, c.data, ci + COUNT);
        FloatVector c02 = fromArray(FLOATS, c.data, ci + 2 * COUNT);
        FloatVector c03 = fromArray(FLOATS, c.data, ci + 3 * COUNT);
        FloatVector c10 = fromArray(FLOATS, c.data, ci + c.rowStep);
        FloatVector c11 = fromArray(FLOATS, c.data, ci + c.rowStep + COUNT);
        FloatVector c12 = fromArray(FLOATS, c.data, ci + c.rowStep + 2 * COUNT);
        FloatVector c13 = fromArray(FLOATS, c.data, ci + c.rowStep + 3 * COUNT);
        FloatVector c20 = fromArray(FLOATS, c.data, ci + 2 * c.rowStep);
        FloatVector c21 = fromArray(FLOATS, c.data, ci + 2 * c.rowStep + COUNT);
        FloatVector c22 = fromArray(FLOATS, c.data, ci + 2 * c.rowStep + 2 * COUNT);
        FloatVector c23 = fromArray(FLOATS, c.data, ci + 2 * c.rowStep + 3 * COUNT);
        FloatVector c30 = fromArray(FLOATS, c.data, ci + 3 * c.rowStep);
        FloatVector c31 = fromArray(FLOATS, c.data, ci + 3 * c.rowStep + COUNT);
        FloatVector c32 = fromArray(FLOATS, c.data, ci + 3 * c.rowStep + 2 * COUNT);
        FloatVector c33 = fromArray(FLOATS, c.data, ci + 3 * c.rowStep + 3 * COUNT);
        FloatVector c40 = fromArray(FLOATS, c.data, ci + 4 * c.rowStep);
        FloatVector c41 = fromArray(FLOATS, c.data, ci + 4 * c.rowStep + COUNT);
        FloatVector c42 = fromArray(FLOATS, c.data, ci + 4 * c.rowStep + 2 * COUNT);
        FloatVector c43 = fromArray(FLOATS, c.data, ci + 4 * c.rowStep + 3 * COUNT);
        FloatVector c50 = fromArray(FLOATS, c.data, ci + 5 * c.rowStep);
        FloatVector c51 = fromArray(FLOATS, c.data, ci + 5 * c.rowStep + COUNT);
        FloatVector c52 = fromArray(FLOATS, c.data, ci + 5 * c.rowStep + 2 * COUNT);
        FloatVector c53 = fromArray(FLOATS, c.data, ci + 5 * c.rowStep + 3 * COUNT);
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
            FloatVector a1 = broadcast(FLOATS, a.data[i + a.rowStep]);
            c10 = a1.fma(b0, c10);
            c11 = a1.fma(b1, c11);
            c12 = a1.fma(b2, c12);
            c13 = a1.fma(b3, c13);
            FloatVector a2 = broadcast(FLOATS, a.data[i + 2 * a.rowStep]);
            c20 = a2.fma(b0, c20);
            c21 = a2.fma(b1, c21);
            c22 = a2.fma(b2, c22);
            c23 = a2.fma(b3, c23);
            FloatVector a3 = broadcast(FLOATS, a.data[i + 3 * a.rowStep]);
            c30 = a3.fma(b0, c30);
            c31 = a3.fma(b1, c31);
            c32 = a3.fma(b2, c32);
            c33 = a3.fma(b3, c33);
            FloatVector a4 = broadcast(FLOATS, a.data[i + 4 * a.rowStep]);
            c40 = a4.fma(b0, c40);
            c41 = a4.fma(b1, c41);
            c42 = a4.fma(b2, c42);
            c43 = a4.fma(b3, c43);
            FloatVector a5 = broadcast(FLOATS, a.data[i + 5 * a.rowStep]);
            c50 = a5.fma(b0, c50);
            c51 = a5.fma(b1, c51);
            c52 = a5.fma(b2, c52);
            c53 = a5.fma(b3, c53);
        }
        c00.intoArray(c.data, ci);
        c01.intoArray(c.data, ci + COUNT);
        c02.intoArray(c.data, ci + 2 * COUNT);
        c03.intoArray(c.data, ci + 3 * COUNT);
        c10.intoArray(c.data, ci + c.rowStep);
        c11.intoArray(c.data, ci + c.rowStep + COUNT);
        c12.intoArray(c.data, ci + c.rowStep + 2 * COUNT);
        c13.intoArray(c.data, ci + c.rowStep + 3 * COUNT);
        c20.intoArray(c.data, ci + 2 * c.rowStep);
        c21.intoArray(c.data, ci + 2 * c.rowStep + COUNT);
        c22.intoArray(c.data, ci + 2 * c.rowStep + 2 * COUNT);
        c23.intoArray(c.data, ci + 2 * c.rowStep + 3 * COUNT);
        c30.intoArray(c.data, ci + 3 * c.rowStep);
        c31.intoArray(c.data, ci + 3 * c.rowStep + COUNT);
        c32.intoArray(c.data, ci + 3 * c.rowStep + 2 * COUNT);
        c33.intoArray(c.data, ci + 3 * c.rowStep + 3 * COUNT);
        c40.intoArray(c.data, ci + 4 * c.rowStep);
        c41.intoArray(c.data, ci + 4 * c.rowStep + COUNT);
        c42.intoArray(c.data, ci + 4 * c.rowStep + 2 * COUNT);
        c43.intoArray(c.data, ci + 4 * c.rowStep + 3 * COUNT);
        c50.intoArray(c.data, ci + 5 * c.rowStep);
        c51.intoArray(c.data, ci + 5 * c.rowStep + COUNT);
        c52.intoArray(c.data, ci + 5 * c.rowStep + 2 * COUNT);
        c53.intoArray(c.data, ci + 5 * c.rowStep + 3 * COUNT);
    }

    static void tile6x3(int inner, View a, int ai, View b, int bi, View c, int ci) {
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
        FloatVector c40 = fromArray(FLOATS, c.data, ci + 4 * c.rowStep);
        FloatVector c41 = fromArray(FLOATS, c.data, ci + 4 * c.rowStep + COUNT);
        FloatVector c42 = fromArray(FLOATS, c.data, ci + 4 * c.rowStep + 2 * COUNT);
        FloatVector c50 = fromArray(FLOATS, c.data, ci + 5 * c.rowStep);
        FloatVector c51 = fromArray(FLOATS, c.data, ci + 5 * c.rowStep + COUNT);
        FloatVector c52 = fromArray(FLOATS, c.data, ci + 5 * c.rowStep + 2 * COUNT);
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
            FloatVector a4 = broadcast(FLOATS, a.data[i + 4 * a.rowStep]);
            c40 = a4.fma(b0, c40);
            c41 = a4.fma(b1, c41);
            c42 = a4.fma(b2, c42);
            FloatVector a5 = broadcast(FLOATS, a.data[i + 5 * a.rowStep]);
            c50 = a5.fma(b0, c50);
            c51 = a5.fma(b1, c51);
            c52 = a5.fma(b2, c52);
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
        c40.intoArray(c.data, ci + 4 * c.rowStep);
        c41.intoArray(c.data, ci + 4 * c.rowStep + COUNT);
        c42.intoArray(c.data, ci + 4 * c.rowStep + 2 * COUNT);
        c50.intoArray(c.data, ci + 5 * c.rowStep);
        c51.intoArray(c.data, ci + 5 * c.rowStep + COUNT);
        c52.intoArray(c.data, ci + 5 * c.rowStep + 2 * COUNT);
    }
}
