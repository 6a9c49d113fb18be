package org.fitdnn.internal.kernels;

/** Products along the diagonals of a {@link Band}. The arrays x and y hold haloed rows. */
interface Diagonals {
    /** For each row, out[n] = Σ_d weights[offset + start[d] + n] · x[n + shift[d]]. */
    void multiply(Band band, float[] weights, int offset, float[] x, int rows, float[] out, int outOffset);

    /** sums[offset + start[d] + n] += Σ_rows y[n] · x[n + shift[d]]. */
    void correlate(Band band, float[] y, float[] x, int rows, float[] sums, int offset);

    /** For one row, {@link #multiply} into out, and then {@link #correlate} into the weights themselves. */
    default void multiplyAndUpdate(Band band, float[] weights, int offset, float[] x, float[] y, float[] out) {
        multiply(band, weights, offset, x, 1, out, 0);
        correlate(band, y, x, 1, weights, offset);
    }
}
