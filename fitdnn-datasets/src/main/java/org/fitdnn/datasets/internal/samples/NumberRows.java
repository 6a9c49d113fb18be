package org.fitdnn.datasets.internal.samples;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.internal.kernels.Kernels;

/** Rows of equal length, in flat blocks. A block of whole numbers from 0 to 255 is kept as bytes, any other in float64. */
public final class NumberRows {
    private static final int BLOCK_VALUES = 1 << 14;

    private final int width;
    private final int blockRows;
    private final List<Object> blocks = new ArrayList<>();
    private final BitSet rowsWithGaps = new BitSet();
    private int size;
    private long bytes;

    private double smallest;
    private double largest;

    public NumberRows(int width) {
        if (width < 1 || width > Limits.MOST_FEATURES) {
            throw new BadInputException(
                    "a sample must have from 1 to " + Limits.MOST_FEATURES + " values, not " + width);
        }
        this.width = width;
        blockRows = Math.max(1, BLOCK_VALUES / width);
    }

    /** Takes the bytes for pixels. */
    public void add(byte[] row) {
        largest = Math.max(largest, 255);
        if (lastBlock() instanceof byte[] compact) {
            System.arraycopy(row, 0, compact, start(size++), width);
        } else {
            add(IntStream.range(0, width).mapToDouble(i -> row[i] & 0xFF).toArray());
        }
    }

    public void add(double... row) {
        for (int i = 0; i < width; i++) {
            if (!Double.isFinite(row[i])) {
                throw new BadInputException(
                        "sample " + (size + 1) + ", value " + (i + 1) + " is " + row[i] + ", not a finite number");
            }
        }
        addWithGaps(row);
    }

    /** NaN stands for a missing value, and so does an infinity, which is kept as NaN. */
    public void addWithGaps(double[] row) {
        boolean fits = true;
        for (int i = 0; i < row.length; i++) {
            if (!Double.isFinite(row[i])) {
                row[i] = Double.NaN;
                rowsWithGaps.set(size);
            }
            double value = row[i];
            fits &= ((int) value & 0xFF) == value;
            smallest = value < smallest ? value : smallest;
            largest = value > largest ? value : largest;
        }
        Object block = lastBlock();
        int start = start(size++);
        if (block instanceof byte[] compact && fits) {
            for (int i = 0; i < width; i++) {
                compact[start + i] = (byte) (int) row[i];
            }
        } else {
            System.arraycopy(row, 0, block instanceof byte[] compact ? widened(compact) : block, start, width);
        }
    }

    BitSet rowsWithGaps() {
        return rowsWithGaps;
    }

    /** A copy of these rows. */
    public NumberRows only(int[] rows) {
        NumberRows kept = new NumberRows(width);
        IntStream.of(rows).forEach(row -> kept.addWithGaps(row(row)));
        kept.largest = largest;
        return kept;
    }

    /** The block that has room for the next row. */
    private Object lastBlock() {
        if (size == (long) blocks.size() * blockRows) {
            take((long) blockRows * width);
            blocks.add(new byte[blockRows * width]);
        }
        return blocks.get(blocks.size() - 1);
    }

    private double[] widened(byte[] compact) {
        take((Double.BYTES - 1L) * compact.length);
        double[] exact = new double[compact.length];
        Arrays.setAll(exact, i -> compact[i] & 0xFF);
        blocks.set(blocks.size() - 1, exact);
        return exact;
    }

    private void take(long more) {
        bytes += more;
        Limits.requireMemory((double) bytes);
    }

    private int start(int row) {
        return row % blockRows * width;
    }

    public int width() {
        return width;
    }

    public int size() {
        return size;
    }

    /** The value of white, if these can be pixels: 1 or 255. */
    OptionalInt white() {
        return smallest < 0 || largest > 255 ? OptionalInt.empty() : OptionalInt.of(largest > 1 ? 255 : 1);
    }

    public double get(int row, int column) {
        Object block = blocks.get(row / blockRows);
        return block instanceof byte[] compact
                ? compact[start(row) + column] & 0xFF
                : ((double[]) block)[start(row) + column];
    }

    public DoubleStream column(int column) {
        return IntStream.range(0, size).mapToDouble(row -> get(row, column));
    }

    /** A copy. */
    public double[] row(int row) {
        Object block = blocks.get(row / blockRows);
        int start = start(row);
        if (block instanceof byte[] compact) {
            double[] values = new double[width];
            Arrays.setAll(values, i -> compact[start + i] & 0xFF);
            return values;
        }
        return Arrays.copyOfRange((double[]) block, start, start + width);
    }

    /** The fast path for pixels; false if the row is not kept as bytes. */
    boolean readPixels(int row, float[] into, int offset) {
        if (blocks.get(row / blockRows) instanceof byte[] pixels) {
            Kernels.elementwise().pixels(pixels, start(row), into, offset, width);
            return true;
        }
        return false;
    }
}
