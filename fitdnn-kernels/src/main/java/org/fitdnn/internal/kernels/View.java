package org.fitdnn.internal.kernels;

/** A matrix within an array: entry (i, j) is at {@code offset + i * rowStep + j * columnStep}. */
public final class View {
    /** Masking an index with this changes nothing, but shows the JIT that adding a constant cannot overflow. */
    static final int INDEX_BITS = (1 << 30) - 1;

    final float[] data;
    final int offset;
    final int rowStep;
    final int columnStep;

    private View(float[] data, int offset, int rowStep, int columnStep) {
        this.data = data;
        this.offset = offset;
        this.rowStep = rowStep;
        this.columnStep = columnStep;
    }

    /** Rows of the given width from the start of an array. */
    public static View rows(float[] data, int width) {
        if (data.length > INDEX_BITS) {
            throw new IllegalArgumentException("an array of 4 GiB or more is too long for the kernels");
        }
        return new View(data, 0, width, 1);
    }

    /** The part that starts at an entry. */
    public View from(int row, int column) {
        return new View(data, index(row, column), rowStep, columnStep);
    }

    public View transposed() {
        return new View(data, offset, columnStep, rowStep);
    }

    /** So many rows, the last one first. */
    View upsideDown(int rows) {
        return new View(data, index(rows - 1, 0), -rowStep, columnStep);
    }

    int index(int row, int column) {
        return offset + row * rowStep + column * columnStep;
    }
}
