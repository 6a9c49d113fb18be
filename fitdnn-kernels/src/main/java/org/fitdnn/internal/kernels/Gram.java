package org.fitdnn.internal.kernels;

import java.util.Arrays;

/** AᵀA in float64, for rows of A that come one at a time. They are summed in blocks, which also keeps rounding small. It serves one thread. */
public final class Gram {
    private static final int BLOCK = 48;

    private final int width;
    private final double[] block;

    /** Only the upper triangle is complete. */
    private final double[] sums;

    private int waiting;

    /** For rows of this length. */
    public Gram(int length) {
        width = Kernels.padded(length);
        block = new double[BLOCK * width];
        sums = new double[Math.multiplyExact(width, width)];
    }

    public void add(double[] row) {
        System.arraycopy(row, 0, block, waiting++ * width, row.length);
        if (waiting == BLOCK) {
            flush();
        }
    }

    /** Adds all rows of another. */
    public void add(Gram other) {
        other.flush();
        Arrays.setAll(sums, i -> sums[i] + other.sums[i]);
    }

    /** The sum of the products of two columns. */
    public double get(int one, int other) {
        flush();
        return sums[Math.min(one, other) * width + Math.max(one, other)];
    }

    private void flush() {
        if (waiting > 0 && Kernels.useVectors()) {
            VectorSums.addGram(block, waiting, width, sums);
        }
        for (int at = 0; !Kernels.useVectors() && at < waiting * width; at += width) {
            for (int row = 0; row < width; row++) {
                for (int column = row; column < width; column++) {
                    sums[row * width + column] += block[at + row] * block[at + column];
                }
            }
        }
        waiting = 0;
    }
}
