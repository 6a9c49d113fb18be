package org.fitdnn.internal.kernels;

/**
 * The square table of {@link Reals#cross}, in both precisions. It turns the value at one edge of a panel and so many inner
 * values into as many inner values and, in its last row, the value at the other edge.
 */
public final class Coefficients {
    /** Inner rows are taken in tiles of so many. Each column of a tile ends with the entry of the last row. */
    static final int TILE = 6;

    private static final double NEGLIGIBLE = 1e-12;

    final int inner;
    final double[] exact;
    final float[] tiles;

    /** From its entries, row by row. */
    public Coefficients(int inner, double... entries) {
        this.inner = inner;
        exact = entries.clone();
        tiles = new float[(inner + TILE - 1) / TILE * (inner + 1) * (TILE + 1)];
        for (int first = 0, at = 0; first < inner; first += TILE) {
            for (int column = 0; column <= inner; column++, at += TILE + 1) {
                for (int row = first; row < Math.min(inner, first + TILE); row++) {
                    tiles[at + row - first] = rounded(row, column);
                }
                tiles[at + TILE] = first == 0 ? rounded(inner, column) : 0;
            }
        }
    }

    private float rounded(int row, int column) {
        double entry = exact[row * (inner + 1) + column];
        return Math.abs(entry) < NEGLIGIBLE ? 0 : (float) entry;
    }

    /** The table that takes errors across the panel the other way. */
    public Coefficients transposed() {
        int size = inner + 1;
        double[] entries = new double[exact.length];
        for (int i = 0; i < entries.length; i++) {
            entries[i] = exact[(i % size + inner) % size * size + (i / size + 1) % size];
        }
        return new Coefficients(inner, entries);
    }
}
