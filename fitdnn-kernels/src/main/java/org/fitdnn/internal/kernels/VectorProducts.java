package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Simd.COUNT;
import static org.fitdnn.internal.kernels.Simd.FLOATS;
import static org.fitdnn.internal.kernels.View.INDEX_BITS;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;

/**
 * Matrix products in tiles whose sums stay in registers. Every entry is one chain of fused multiply-adds in the order
 * of the inner index, whichever tile it falls in.
 */
final class VectorProducts implements Products {
    /** The inner index is cut into stretches whose strip of B stays in the first-level cache. */
    private static final int STRETCH = 100;

    private static final ThreadLocal<float[]> LANE_SUMS = ThreadLocal.withInitial(() -> new float[8 * COUNT]);

    @Override
    public void multiplyAdd(int rows, int inner, int width, View a, View b, View c) {
        int stretches = (inner + STRETCH - 1) / STRETCH;
        int tall = rows & -4;
        int wide = COUNT == 16 ? rows - rows % 12 : 0;
        for (int s = 0; s < stretches; s++) {
            int from = (int) ((long) inner * s / stretches);
            int length = (int) ((long) inner * (s + 1) / stretches) - from;
            int covered = wide > 0 ? groupsOfSix(wide, from, length, width, a, b, c) : width;
            if (covered < width) {
                groupsOfFour(0, wide, from, length, covered, width, a, b, c);
            }
            if (tall > wide) {
                groupsOfFour(wide, tall, from, length, 0, width, a, b, c);
            }
            for (int i = tall; i < rows; i++) {
                singleRow(i, from, length, width, a, b, c);
            }
        }
    }

    @Override
    public void multiply(int rows, int inner, int width, View a, View b, View c) {
        for (int i = 0; i < rows; i++) {
            Arrays.fill(c.data, c.index(i, 0), c.index(i, width), 0);
        }
        multiplyAdd(rows, inner, width, a, b, c);
    }

    /** Returns the number of columns that it has covered; fewer than three vectors may be left. */
    private static int groupsOfSix(int rows, int from, int inner, int width, View a, View b, View c) {
        int j = 0;
        for (int left = width / COUNT; left >= 3; left = (width - j) / COUNT) {
            boolean four = left % 3 != 0 && left != 5;
            for (int i = 0; i < rows; i += 6) {
                if (four) {
                    WideTiles.tile6x4(inner, a, a.index(i, from), b, b.index(from, j), c, c.index(i, j));
                } else {
                    WideTiles.tile6x3(inner, a, a.index(i, from), b, b.index(from, j), c, c.index(i, j));
                }
            }
            j += (four ? 4 : 3) * COUNT;
        }
        return j;
    }

    private static void groupsOfFour(
            int firstRow, int rows, int from, int inner, int firstColumn, int width, View a, View b, View c) {
        int j = firstColumn;
        while (j < width) {
            int left = (width - j) / COUNT;
            int vectors = left == 4 ? 2 : Math.min(left, 3);
            for (int i = firstRow; i < rows; i += 4) {
                switch (vectors) {
                    case 3 -> Tiles.tile4x3(inner, a, a.index(i, from), b, b.index(from, j), c, c.index(i, j));
                    case 2 -> Tiles.tile4x2(inner, a, a.index(i, from), b, b.index(from, j), c, c.index(i, j));
                    default -> Tiles.tile4x1(inner, a, a.index(i, from), b, b.index(from, j), c, c.index(i, j));
                }
            }
            j += vectors * COUNT;
        }
    }

    private static void singleRow(int i, int from, int inner, int width, View a, View b, View c) {
        int j = 0;
        while (j < width) {
            int left = (width - j) / COUNT;
            int vectors = left == 2 || left == 6 ? left / 2 : Math.min(left, 4);
            switch (vectors) {
                case 4 -> Tiles.tile1x4(inner, a, a.index(i, from), b, b.index(from, j), c, c.index(i, j));
                case 3 -> Tiles.tile1x3(inner, a, a.index(i, from), b, b.index(from, j), c, c.index(i, j));
                default -> Tiles.tile1x1(inner, a, a.index(i, from), b, b.index(from, j), c, c.index(i, j));
            }
            j += vectors * COUNT;
        }
    }

    @Override
    public void dots(int rows, int columns, int width, View a, View b, View c) {
        float[] lanes = LANE_SUMS.get();
        for (int j = 0; j < columns; j += 4) {
            int count = Math.min(4, columns - j);
            for (int i = 0; i < rows; i += 2) {
                boolean pair = i + 1 < rows;
                if (pair) {
                    dots2x4(width, a, a.index(i, 0), b, b.index(j, 0), count, lanes);
                } else {
                    dots1x4(width, a, a.index(i, 0), b, b.index(j, 0), count, lanes);
                }
                for (int k = 0; k < count; k++) {
                    c.data[c.index(i, j + k)] = sum(lanes, k * COUNT);
                    if (pair) {
                        c.data[c.index(i + 1, j + k)] = sum(lanes, (4 + k) * COUNT);
                    }
                }
            }
        }
    }

    /**
     * With fewer than four rows of B left, the last is repeated and its sums are not used. The mask on k keeps the JIT from
     * unrolling the loop, after which its sums would no longer fit the registers.
     */
    private static void dots2x4(int width, View a, int ai, View b, int b0, int count, float[] lanes) {
        int b1 = b0 + Math.min(1, count - 1) * b.rowStep;
        int b2 = b0 + Math.min(2, count - 1) * b.rowStep;
        int b3 = b0 + (count - 1) * b.rowStep;
        FloatVector s0 = FloatVector.zero(FLOATS), s1 = s0, s2 = s0, s3 = s0, t0 = s0, t1 = s0, t2 = s0, t3 = s0;
        for (int k = 0; k < width; k = (k + COUNT) & INDEX_BITS) {
            FloatVector upper = fromArray(FLOATS, a.data, ai + k);
            FloatVector lower = fromArray(FLOATS, a.data, ai + a.rowStep + k);
            FloatVector y0 = fromArray(FLOATS, b.data, b0 + k);
            FloatVector y1 = fromArray(FLOATS, b.data, b1 + k);
            FloatVector y2 = fromArray(FLOATS, b.data, b2 + k);
            FloatVector y3 = fromArray(FLOATS, b.data, b3 + k);
            s0 = upper.fma(y0, s0);
            s1 = upper.fma(y1, s1);
            s2 = upper.fma(y2, s2);
            s3 = upper.fma(y3, s3);
            t0 = lower.fma(y0, t0);
            t1 = lower.fma(y1, t1);
            t2 = lower.fma(y2, t2);
            t3 = lower.fma(y3, t3);
        }
        s0.intoArray(lanes, 0);
        s1.intoArray(lanes, COUNT);
        s2.intoArray(lanes, 2 * COUNT);
        s3.intoArray(lanes, 3 * COUNT);
        t0.intoArray(lanes, 4 * COUNT);
        t1.intoArray(lanes, 5 * COUNT);
        t2.intoArray(lanes, 6 * COUNT);
        t3.intoArray(lanes, 7 * COUNT);
    }

    private static void dots1x4(int width, View a, int ai, View b, int b0, int count, float[] lanes) {
        int b1 = b0 + Math.min(1, count - 1) * b.rowStep;
        int b2 = b0 + Math.min(2, count - 1) * b.rowStep;
        int b3 = b0 + (count - 1) * b.rowStep;
        FloatVector s0 = FloatVector.zero(FLOATS), s1 = s0, s2 = s0, s3 = s0;
        for (int k = 0; k < width; k = (k + COUNT) & INDEX_BITS) {
            FloatVector x = fromArray(FLOATS, a.data, ai + k);
            s0 = x.fma(fromArray(FLOATS, b.data, b0 + k), s0);
            s1 = x.fma(fromArray(FLOATS, b.data, b1 + k), s1);
            s2 = x.fma(fromArray(FLOATS, b.data, b2 + k), s2);
            s3 = x.fma(fromArray(FLOATS, b.data, b3 + k), s3);
        }
        s0.intoArray(lanes, 0);
        s1.intoArray(lanes, COUNT);
        s2.intoArray(lanes, 2 * COUNT);
        s3.intoArray(lanes, 3 * COUNT);
    }

    /** Adds the lanes in a fixed order, which {@code reduceLanes} does not promise. */
    static float sum(float[] lanes, int offset) {
        float sum = 0;
        for (int k = 0; k < COUNT; k += 4) {
            sum += (lanes[offset + k] + lanes[offset + k + 1]) + (lanes[offset + k + 2] + lanes[offset + k + 3]);
        }
        return sum;
    }
}
