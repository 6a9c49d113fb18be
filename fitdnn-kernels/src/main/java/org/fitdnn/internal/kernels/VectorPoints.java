package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.DoubleVector.fromArray;
import static org.fitdnn.internal.kernels.Coefficients.TILE;
import static org.fitdnn.internal.kernels.View.INDEX_BITS;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Two loops of {@link ScalarReals} with vectors along the points of a slot, since a single stream cannot fill them with
 * lanes. They give the same bits as the plain loops, but write whole vectors.
 */
final class VectorPoints {
    /** The values that a call writes. */
    static final int WRITTEN = 8;

    private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_256;
    private static final int HALF = WRITTEN / 2;

    private VectorPoints() {}

    static void gather(double[] sums, int at, int length, int own, Taps taps, int place, double[] tape) {
        DoubleVector low = DoubleVector.zero(DOUBLES), high = low;
        for (int tap = taps.firsts[place], end = taps.firsts[place + 1]; tap < end; tap++) {
            int from = (own + taps.shifts[tap] * length) & INDEX_BITS;
            low = low.add(fromArray(DOUBLES, tape, from).mul(taps.weights[tap]));
            high = high.add(fromArray(DOUBLES, tape, from + HALF).mul(taps.weights[tap]));
        }
        low.intoArray(sums, at);
        high.intoArray(sums, at + HALF);
    }

    static double crossTile(
            Coefficients table, int firstRow, double[] in, int from, double edge, double[] out, int at) {
        double[] entries = table.tiles;
        int tile = table.tileAt(firstRow);
        DoubleVector low = DoubleVector.zero(DOUBLES), high = low;
        for (int column = table.inner; column > 0; column--) {
            double value = in[from + column - 1];
            int i = (tile + column * (TILE + 1)) & INDEX_BITS;
            low = low.add(fromArray(DOUBLES, entries, i).mul(value));
            high = high.add(fromArray(DOUBLES, entries, i + HALF).mul(value));
        }
        low.add(fromArray(DOUBLES, entries, tile).mul(edge)).intoArray(out, at);
        high.add(fromArray(DOUBLES, entries, tile + HALF).mul(edge)).intoArray(out, at + HALF);
        // A column ends with the far edge's entry, so the upper vector has summed that too.
        return high.lane(TILE - HALF) + edge * entries[tile + TILE];
    }
}
