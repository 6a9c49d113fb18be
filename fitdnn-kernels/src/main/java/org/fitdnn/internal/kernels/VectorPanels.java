package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Coefficients.TILE;
import static org.fitdnn.internal.kernels.Simd.COUNT;
import static org.fitdnn.internal.kernels.Simd.FLOATS;
import static org.fitdnn.internal.kernels.View.INDEX_BITS;

import jdk.incubator.vector.FloatVector;

/** {@link Reals#cross} for one vector of lanes and one tile of rows, whose sums stay in registers. */
final class VectorPanels {
    private VectorPanels() {}

    static void cross(
            Coefficients table,
            int firstRow,
            float[] in,
            int from,
            float[] out,
            int at,
            float[] edges,
            int edgeFrom,
            int edgeTo,
            int width) {
        float[] entries = table.vectors;
        int entry = table.tileAt(firstRow) * COUNT;
        FloatVector s0 = FloatVector.zero(FLOATS), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
        FloatVector end = fromArray(FLOATS, edges, edgeTo);
        // The edge comes last, since only it has to wait for the panel before.
        for (int column = table.inner; column >= 0; column--) {
            FloatVector value =
                    fromArray(FLOATS, column > 0 ? in : edges, column > 0 ? from + (column - 1) * width : edgeFrom);
            int i = (entry + column * (TILE + 1) * COUNT) & INDEX_BITS;
            end = value.fma(fromArray(FLOATS, entries, i + TILE * COUNT), end);
            s0 = value.fma(fromArray(FLOATS, entries, i), s0);
            s1 = value.fma(fromArray(FLOATS, entries, i + COUNT), s1);
            s2 = value.fma(fromArray(FLOATS, entries, i + 2 * COUNT), s2);
            s3 = value.fma(fromArray(FLOATS, entries, i + 3 * COUNT), s3);
            s4 = value.fma(fromArray(FLOATS, entries, i + 4 * COUNT), s4);
            s5 = value.fma(fromArray(FLOATS, entries, i + 5 * COUNT), s5);
        }
        end.add(VectorReals.TINY).sub(VectorReals.TINY).intoArray(edges, edgeTo);
        // Rows that the table lacks land on its last, which is written after them.
        int last = table.inner - 1 - firstRow;
        s5.intoArray(out, at + Math.min(last, 5) * width);
        s4.intoArray(out, at + Math.min(last, 4) * width);
        s3.intoArray(out, at + Math.min(last, 3) * width);
        s2.intoArray(out, at + Math.min(last, 2) * width);
        s1.intoArray(out, at + Math.min(last, 1) * width);
        s0.intoArray(out, at);
    }
}
