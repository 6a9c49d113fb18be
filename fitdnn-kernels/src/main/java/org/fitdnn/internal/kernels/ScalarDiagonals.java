package org.fitdnn.internal.kernels;

import java.util.Arrays;

/** Products along diagonals in plain loops. */
final class ScalarDiagonals implements Diagonals {
    @Override
    public void multiply(Band band, float[] weights, int offset, float[] x, int rows, float[] out, int outOffset) {
        Arrays.fill(out, outOffset, outOffset + rows * band.width, 0);
        for (int row = 0; row < rows; row++) {
            for (int d = 0; d < band.shift.length; d++) {
                addProducts(
                        band,
                        d,
                        weights,
                        offset + band.start[d],
                        x,
                        band.haloed(row),
                        out,
                        outOffset + row * band.width);
            }
        }
    }

    @Override
    public void correlate(Band band, float[] y, float[] x, int rows, float[] sums, int offset) {
        for (int d = 0; d < band.shift.length; d++) {
            for (int row = 0; row < rows; row++) {
                addProducts(band, d, y, band.haloed(row), x, band.haloed(row), sums, offset + band.start[d]);
            }
        }
    }

    private static void addProducts(
            Band band, int d, float[] y, int yOffset, float[] x, int xOffset, float[] out, int outOffset) {
        int shift = band.shift[d];
        int end = Math.min(band.nodes, band.nodes - shift);
        for (int n = Math.max(0, -shift); n < end; n++) {
            out[outOffset + n] += y[yOffset + n] * x[xOffset + shift + n];
        }
    }
}
