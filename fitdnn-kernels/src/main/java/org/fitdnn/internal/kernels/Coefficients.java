package org.fitdnn.internal.kernels;

import java.util.stream.IntStream;

/** A small matrix for {@link Reals#transform}, in both precisions. */
public final class Coefficients {
    private static final double NEGLIGIBLE = 1e-12;

    final int rows;
    final int columns;
    final double[] exact;
    final float[] rounded;

    /** From its entries, row by row. */
    public Coefficients(int rows, int columns, double... entries) {
        this.rows = rows;
        this.columns = columns;
        exact = entries.clone();
        rounded = new float[rows * columns];
        for (int i = 0; i < rounded.length; i++) {
            rounded[i] = Math.abs(exact[i]) < NEGLIGIBLE ? 0 : (float) exact[i];
        }
    }

    public Coefficients transposed() {
        return new Coefficients(
                columns,
                rows,
                IntStream.range(0, exact.length)
                        .mapToDouble(i -> exact[i % rows * columns + i / rows])
                        .toArray());
    }
}
