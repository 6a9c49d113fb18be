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

    /** False for a transposed table, whose panels are crossed from the last to the first. */
    final boolean forward;

    final double[] tiles;
    private final double[] entries;

    /** The tiles with each entry repeated for a vector, which is quicker to load than to broadcast. */
    final float[] vectors;

    /** From its entries, row by row. */
    public Coefficients(int inner, double... entries) {
        this(inner, entries, true);
    }

    private Coefficients(int inner, double[] entries, boolean forward) {
        this.inner = inner;
        this.forward = forward;
        this.entries = entries.clone();
        tiles = new double[tileAt(inner + TILE - 1) + 1];
        for (int first = 0, at = 0; first < inner; first += TILE) {
            for (int column = 0; column <= inner; column++, at += TILE + 1) {
                for (int row = first; row < Math.min(inner, first + TILE); row++) {
                    tiles[at + row - first] = entries[row * (inner + 1) + column];
                }
                tiles[at + TILE] = first == 0 ? entries[inner * (inner + 1) + column] : 0;
            }
        }
        vectors = new float[Kernels.useVectors() ? tiles.length * Simd.COUNT : 0];
        for (int i = 0; i < vectors.length; i++) {
            vectors[i] = Math.abs(tiles[i / Simd.COUNT]) < NEGLIGIBLE ? 0 : (float) tiles[i / Simd.COUNT];
        }
    }

    /** Where the tile that holds a row begins. */
    int tileAt(int row) {
        return row / TILE * (inner + 1) * (TILE + 1);
    }

    /** The table that takes errors across the panel the other way. */
    public Coefficients transposed() {
        int size = inner + 1;
        double[] mirrored = new double[entries.length];
        for (int i = 0; i < entries.length; i++) {
            mirrored[i] = entries[(i % size + inner) % size * size + (i / size + 1) % size];
        }
        return new Coefficients(inner, mirrored, !forward);
    }
}
