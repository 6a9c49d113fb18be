package org.fitdnn.datasets.internal.samples;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import org.fitdnn.api.BadInputException;
import org.fitdnn.internal.kernels.Kernels;

/** The inputs of some samples. A row of whole numbers from 0 to 255 is kept as bytes, any other in float64. */
public final class Inputs {
    private static final int ROW_OVERHEAD = 48;

    private final int features;
    private final List<Object> rows = new ArrayList<>();
    private long bytes;

    private double smallest;
    private double largest;

    public Inputs(int features) {
        if (features < 1 || features > Limits.MOST_FEATURES) {
            throw new BadInputException(
                    "a sample must have from 1 to " + Limits.MOST_FEATURES + " values, not " + features);
        }
        this.features = features;
    }

    /** Keeps the array, and takes it for pixels. */
    public void add(byte[] row) {
        largest = Math.max(largest, 255);
        keep(row, row.length);
    }

    /** Copies the array. */
    public void add(double[] row) {
        byte[] compact = new byte[row.length];
        boolean fits = true;
        for (int i = 0; i < row.length; i++) {
            if (!Double.isFinite(row[i])) {
                throw new BadInputException(
                        "sample " + (size() + 1) + ", value " + (i + 1) + " is " + row[i] + ", not a finite number");
            }
            compact[i] = (byte) (int) row[i];
            fits &= (compact[i] & 0xFF) == row[i];
            smallest = row[i] < smallest ? row[i] : smallest;
            largest = row[i] > largest ? row[i] : largest;
        }

        keep(fits ? compact : row.clone(), fits ? row.length : (long) Double.BYTES * row.length);
    }

    private void keep(Object row, long size) {
        bytes += size + ROW_OVERHEAD;
        Limits.requireMemory((double) bytes);
        rows.add(row);
    }

    public int features() {
        return features;
    }

    public int size() {
        return rows.size();
    }

    /** The value of white, if these can be pixels: 1 or 255. */
    OptionalInt white() {
        return smallest < 0 || largest > 255 ? OptionalInt.empty() : OptionalInt.of(largest > 1 ? 255 : 1);
    }

    double[] row(int sample, double white) {
        double[] values = new double[features];
        if (rows.get(sample) instanceof byte[] compact) {
            Arrays.setAll(values, i -> (compact[i] & 0xFF) / white);
        } else {
            double[] exact = (double[]) rows.get(sample);
            Arrays.setAll(values, i -> exact[i] / white);
        }
        return values;
    }

    /** The fast path for pixels; false if the row is not kept as bytes. */
    boolean readPixels(int sample, float[] into, int offset) {
        if (rows.get(sample) instanceof byte[] pixels) {
            Kernels.elementwise().pixels(pixels, 0, into, offset, features);
            return true;
        }
        return false;
    }
}
