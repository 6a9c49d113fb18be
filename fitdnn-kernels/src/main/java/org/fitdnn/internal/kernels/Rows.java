package org.fitdnn.internal.kernels;

import java.util.Arrays;

/** Moves between many padded rows and one. */
public final class Rows {
    private static final Elementwise ELEMENTWISE = Kernels.elementwise();

    private static final float[] ONES = new float[96];

    static {
        Arrays.fill(ONES, 1);
    }

    private Rows() {}

    /** Copies the first {@code length} entries of each row, and leaves the padding as it is. */
    public static void copy(float[] from, float[] to, int rows, int length) {
        int width = Kernels.padded(length);
        for (int at = 0; at < rows * width; at += width) {
            System.arraycopy(from, at, to, at, length);
        }
    }

    /** Adds one row to each of many. */
    public static void addToEach(float[] one, int offset, float[] many, int rows, int width) {
        for (int at = 0; at < rows * width; at += width) {
            ELEMENTWISE.addScaled(1, one, offset, many, at, width);
        }
    }

    /** Adds the first {@code length} entries of many rows to one, whose padding is set to 0. */
    public static void addSum(float[] many, int rows, int length, float[] one, int offset) {
        int width = Kernels.padded(length);
        // As a product, the sums stay in registers from row to row.
        for (int row = 0; row < rows; row += ONES.length) {
            Kernels.products()
                    .multiplyAdd(
                            1,
                            Math.min(ONES.length, rows - row),
                            width,
                            View.rows(ONES, 0),
                            View.rows(many, width).from(row, 0),
                            View.rows(one, 0).from(0, offset));
        }
        Arrays.fill(one, offset + length, offset + width, 0);
    }
}
