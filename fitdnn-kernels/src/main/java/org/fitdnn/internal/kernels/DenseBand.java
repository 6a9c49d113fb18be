package org.fitdnn.internal.kernels;

import java.util.stream.IntStream;

/**
 * A {@link Band} written out as a matrix. For many rows, a matrix product is quicker than walking the diagonals, zeros
 * and all. It adds the terms in the same order, so the result has the same bits.
 */
final class DenseBand {
    private static final int LEAST_ROWS = 64;
    private static final double LEAST_SHARE_OF_LINKS = 0.25;

    private final Band band;
    private final boolean crowded;
    private float[] matrix = new float[0];

    DenseBand(Band band) {
        this.band = band;
        long links = IntStream.of(band.shift)
                .mapToLong(shift -> band.nodes - Math.abs(shift))
                .sum();
        crowded = links > LEAST_SHARE_OF_LINKS * band.nodes * band.width;
    }

    boolean pays(int rows) {
        return rows >= LEAST_ROWS && crowded && Kernels.useVectors();
    }

    void multiply(float[] weights, int offset, float[] x, int rows, float[] out) {
        matrix = matrix.length == 0 ? new float[band.nodes * band.width] : matrix;
        for (int d = 0; d < band.shift.length; d++) {
            copyDiagonal(weights, offset + band.start[d], band.shift[d]);
        }
        View sources = View.rows(x, band.width);
        View links = View.rows(matrix, band.width);
        if (band.shift[0] > band.shift[band.shift.length - 1]) {
            sources = sources.transposed().upsideDown(band.nodes).transposed();
            links = links.upsideDown(band.nodes);
        }
        Kernels.products().multiply(rows, band.nodes, band.width, sources, links, View.rows(out, band.width));
    }

    private void copyDiagonal(float[] weights, int start, int shift) {
        for (int n = Math.max(0, -shift); n < Math.min(band.nodes, band.nodes - shift); n++) {
            matrix[(n + shift) * band.width + n] = weights[start + n];
        }
    }
}
