package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Simd.COUNT;
import static org.fitdnn.internal.kernels.Simd.FLOATS;
import static org.fitdnn.internal.kernels.Simd.PAIRS;
import static org.fitdnn.internal.kernels.Simd.STRIDE;
import static org.fitdnn.internal.kernels.View.INDEX_BITS;

import jdk.incubator.vector.FloatVector;

/** Products along diagonals, one vector of nodes at a time. Loads are the limit, so each is shared where it can be. */
final class VectorDiagonals implements Diagonals {
    @Override
    public void multiply(Band band, float[] weights, int offset, float[] x, int rows, float[] out, int outOffset) {
        int row = 0;
        for (; row + 4 <= rows; row += 4) {
            fourRows(band, weights, offset, x, band.haloed(row), out, outOffset + row * band.width);
        }
        for (; row + 2 <= rows; row += 2) {
            twoRows(band, weights, offset, x, band.haloed(row), out, outOffset + row * band.width);
        }
        if (row < rows) {
            oneRow(band, weights, offset, x, band.haloed(row), out, outOffset + row * band.width);
        }
    }

    private static void fourRows(
            Band band, float[] weights, int offset, float[] x, int xOffset, float[] out, int outOffset) {
        int step = band.width + Band.HALO;
        for (int n = 0; n < band.width; n += COUNT) {
            FloatVector s0 = FloatVector.zero(FLOATS), s1 = s0, s2 = s0, s3 = s0;
            for (int d = band.first[n / Kernels.PADDING], end = band.end[n / Kernels.PADDING]; d < end; d++) {
                FloatVector w = fromArray(FLOATS, weights, offset + n + band.start[d]);
                int source = xOffset + n + band.shift[d];
                s0 = w.fma(fromArray(FLOATS, x, source), s0);
                s1 = w.fma(fromArray(FLOATS, x, source + step), s1);
                s2 = w.fma(fromArray(FLOATS, x, source + 2 * step), s2);
                s3 = w.fma(fromArray(FLOATS, x, source + 3 * step), s3);
            }
            s0.intoArray(out, outOffset + n);
            s1.intoArray(out, outOffset + n + band.width);
            s2.intoArray(out, outOffset + n + 2 * band.width);
            s3.intoArray(out, outOffset + n + 3 * band.width);
        }
    }

    private static void twoRows(
            Band band, float[] weights, int offset, float[] x, int xOffset, float[] out, int outOffset) {
        int step = band.width + Band.HALO;
        for (int n = 0; n < band.width; n += STRIDE) {
            FloatVector s0 = FloatVector.zero(FLOATS), s1 = s0, t0 = s0, t1 = s0;
            for (int d = band.first[n / Kernels.PADDING], end = band.end[n / Kernels.PADDING]; d < end; d++) {
                int link = (offset + n + band.start[d]) & INDEX_BITS;
                int upper = (xOffset + n + band.shift[d]) & INDEX_BITS;
                int lower = (upper + step) & INDEX_BITS;
                FloatVector w = fromArray(FLOATS, weights, link);
                s0 = w.fma(fromArray(FLOATS, x, upper), s0);
                s1 = w.fma(fromArray(FLOATS, x, lower), s1);
                if (PAIRS) {
                    w = fromArray(FLOATS, weights, link + COUNT);
                    t0 = w.fma(fromArray(FLOATS, x, upper + COUNT), t0);
                    t1 = w.fma(fromArray(FLOATS, x, lower + COUNT), t1);
                }
            }
            s0.intoArray(out, outOffset + n);
            s1.intoArray(out, outOffset + n + band.width);
            if (PAIRS) {
                t0.intoArray(out, outOffset + n + COUNT);
                t1.intoArray(out, outOffset + n + band.width + COUNT);
            }
        }
    }

    private static void oneRow(
            Band band, float[] weights, int offset, float[] x, int xOffset, float[] out, int outOffset) {
        for (int n = 0; n < band.width; n += COUNT) {
            FloatVector sum = FloatVector.zero(FLOATS);
            for (int d = band.first[n / Kernels.PADDING], end = band.end[n / Kernels.PADDING]; d < end; d++) {
                sum = fromArray(FLOATS, weights, offset + n + band.start[d])
                        .fma(fromArray(FLOATS, x, xOffset + n + band.shift[d]), sum);
            }
            sum.intoArray(out, outOffset + n);
        }
    }

    @Override
    public void multiplyAndUpdate(Band band, float[] weights, int offset, float[] x, float[] y, float[] out) {
        for (int n = 0; n < band.width; n += STRIDE) {
            FloatVector factor = fromArray(FLOATS, y, Band.HALO + n);
            FloatVector factorToo = fromArray(FLOATS, y, Band.HALO + n + STRIDE - COUNT);
            FloatVector sum = FloatVector.zero(FLOATS), sumToo = sum;
            for (int d = band.first[n / Kernels.PADDING], end = band.end[n / Kernels.PADDING]; d < end; d++) {
                int link = (offset + n + band.start[d]) & INDEX_BITS;
                int from = (Band.HALO + n + band.shift[d]) & INDEX_BITS;
                FloatVector w = fromArray(FLOATS, weights, link);
                FloatVector source = fromArray(FLOATS, x, from);
                sum = w.fma(source, sum);
                factor.fma(source, w).intoArray(weights, link);
                if (PAIRS) {
                    w = fromArray(FLOATS, weights, link + COUNT);
                    source = fromArray(FLOATS, x, from + COUNT);
                    sumToo = w.fma(source, sumToo);
                    factorToo.fma(source, w).intoArray(weights, link + COUNT);
                }
            }
            sum.intoArray(out, n);
            if (PAIRS) {
                sumToo.intoArray(out, n + COUNT);
            }
        }
    }

    @Override
    public void correlate(Band band, float[] y, float[] x, int rows, float[] sums, int offset) {
        if (rows > 2) {
            correlateMany(band, y, x, rows, sums, offset);
        } else if (rows == 2) {
            correlateTwo(band, y, x, sums, offset);
        } else {
            correlateOne(band, y, x, sums, offset);
        }
    }

    private static void correlateOne(Band band, float[] y, float[] x, float[] sums, int offset) {
        for (int n = 0; n < band.width; n += COUNT) {
            FloatVector factor = fromArray(FLOATS, y, Band.HALO + n);
            for (int d = band.first[n / Kernels.PADDING], end = band.end[n / Kernels.PADDING]; d < end; d++) {
                int target = offset + n + band.start[d];
                factor.fma(fromArray(FLOATS, x, Band.HALO + n + band.shift[d]), fromArray(FLOATS, sums, target))
                        .intoArray(sums, target);
            }
        }
    }

    private static void correlateTwo(Band band, float[] y, float[] x, float[] sums, int offset) {
        int second = band.haloed(1);
        for (int n = 0; n < band.width; n += COUNT) {
            FloatVector upper = fromArray(FLOATS, y, Band.HALO + n);
            FloatVector lower = fromArray(FLOATS, y, second + n);
            for (int d = band.first[n / Kernels.PADDING], end = band.end[n / Kernels.PADDING]; d < end; d++) {
                int target = offset + n + band.start[d];
                int source = n + band.shift[d];
                FloatVector sum = upper.fma(fromArray(FLOATS, x, Band.HALO + source), fromArray(FLOATS, sums, target));
                lower.fma(fromArray(FLOATS, x, second + source), sum).intoArray(sums, target);
            }
        }
    }

    private static void correlateMany(Band band, float[] y, float[] x, int rows, float[] sums, int offset) {
        for (int n = 0; n < band.width; n += COUNT) {
            int last = band.end[n / Kernels.PADDING] - 1;
            for (int d = band.first[n / Kernels.PADDING]; d <= last; d += 4) {
                fourDiagonals(band, d, last, y, x, n, rows, sums, offset + n);
            }
        }
    }

    /** With fewer than four left, the last is repeated: it is loaded before any store, so it is added once. */
    private static void fourDiagonals(
            Band band, int d0, int last, float[] y, float[] x, int n, int rows, float[] sums, int offset) {
        int d1 = Math.min(d0 + 1, last);
        int d2 = Math.min(d0 + 2, last);
        int d3 = Math.min(d0 + 3, last);
        int shift0 = band.shift[d0], shift1 = band.shift[d1], shift2 = band.shift[d2], shift3 = band.shift[d3];
        FloatVector s0 = fromArray(FLOATS, sums, offset + band.start[d0]);
        FloatVector s1 = fromArray(FLOATS, sums, offset + band.start[d1]);
        FloatVector s2 = fromArray(FLOATS, sums, offset + band.start[d2]);
        FloatVector s3 = fromArray(FLOATS, sums, offset + band.start[d3]);
        for (int row = 0, at = Band.HALO + n; row < rows; row++, at += band.width + Band.HALO) {
            FloatVector factor = fromArray(FLOATS, y, at);
            s0 = factor.fma(fromArray(FLOATS, x, at + shift0), s0);
            s1 = factor.fma(fromArray(FLOATS, x, at + shift1), s1);
            s2 = factor.fma(fromArray(FLOATS, x, at + shift2), s2);
            s3 = factor.fma(fromArray(FLOATS, x, at + shift3), s3);
        }
        s0.intoArray(sums, offset + band.start[d0]);
        s1.intoArray(sums, offset + band.start[d1]);
        s2.intoArray(sums, offset + band.start[d2]);
        s3.intoArray(sums, offset + band.start[d3]);
    }
}
