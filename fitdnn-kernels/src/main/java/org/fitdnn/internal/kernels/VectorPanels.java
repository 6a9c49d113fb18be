package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Coefficients.TILE;
import static org.fitdnn.internal.kernels.Lanes.FLOATS;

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
        float[] entries = table.tiles;
        int tile = firstRow / TILE * (table.inner + 1) * (TILE + 1);
        FloatVector s0 = FloatVector.zero(FLOATS), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
        FloatVector end = fromArray(FLOATS, edges, edgeTo);
        // The edge comes last, since only it has to wait for the panel before.
        for (int column = table.inner; column >= 0; column--) {
            FloatVector value =
                    fromArray(FLOATS, column > 0 ? in : edges, column > 0 ? from + (column - 1) * width : edgeFrom);
            int entry = tile + column * (TILE + 1);
            end = value.fma(broadcast(FLOATS, entries[entry + TILE]), end);
            s0 = value.fma(broadcast(FLOATS, entries[entry]), s0);
            s1 = value.fma(broadcast(FLOATS, entries[entry + 1]), s1);
            s2 = value.fma(broadcast(FLOATS, entries[entry + 2]), s2);
            s3 = value.fma(broadcast(FLOATS, entries[entry + 3]), s3);
            s4 = value.fma(broadcast(FLOATS, entries[entry + 4]), s4);
            s5 = value.fma(broadcast(FLOATS, entries[entry + 5]), s5);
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
