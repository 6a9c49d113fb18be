package org.fitdnn.training;

import java.util.Arrays;
import java.util.function.LongConsumer;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;

/** Hashes of rows by their inputs and targets. Model files hold them, so they must never change. */
final class RowKeys {
    private static final long ODD = 0x9e3779b97f4a7c15L;

    /** Programs parse and print the last digits of a number differently, so these bits of it are rounded off. */
    private static final int LOOSE_BITS = 16;

    private final Dataset rows;
    private final Goal goal;

    /** Pictures are large, and float32 holds all that is in a pixel. */
    private final float[] pixels;

    private final long[] factors;

    private RowKeys(Dataset rows) {
        this.rows = rows;
        goal = rows.schema().goal();
        pixels = new float[rows.schema().image() == null ? 0 : rows.schema().features()];
        factors = new long[pixels.length];
        Arrays.setAll(factors, pixel -> RandomStream.key(0, pixel) | 1);
    }

    /**
     * Hands over a key from 0 for each of the first rows, and returns a hash of them all. In a series the key is that of a run
     * of steps that ends at the row. A sequence that is shorter than a run has one key.
     *
     * @param unscored the steps at the start of each sequence that get no key
     */
    static long forEach(Dataset rows, int count, int run, int unscored, LongConsumer use) {
        RowKeys hashes = new RowKeys(rows);
        int[] starts = rows.sequenceStarts().length == 0 ? new int[1] : rows.sequenceStarts();
        long oldest = 1;
        for (int i = 0; i < run; i++) {
            oldest *= ODD;
        }
        long digest = 0;
        for (int sequence = 0; sequence < starts.length && starts[sequence] < count; sequence++) {
            int length =
                    Math.min(count, sequence + 1 < starts.length ? starts[sequence + 1] : count) - starts[sequence];
            long[] recent = new long[run];
            long rolling = 0;
            for (int step = 0; step < length; step++) {
                long row = hashes.of(starts[sequence] + step);
                digest = digest * ODD + row;
                rolling = rolling * ODD + row - oldest * recent[step % run];
                recent[step % run] = row;
                if (step >= unscored && rows.hasTarget(starts[sequence] + step) && step + 1 >= Math.min(run, length)) {
                    use.accept(RandomStream.key(rolling, 0) >>> 1);
                }
            }
        }
        return digest;
    }

    private long of(int row) {
        if (goal == Goal.RECONSTRUCTION && rows.schema().outputs() == pixels.length) {
            // The input is the target with noise.
            rows.readTarget(row, pixels, 0);
            return ofPixels();
        }
        long hash;
        if (pixels.length > 0) {
            rows.readInput(row, pixels, 0);
            hash = ofPixels();
        } else {
            hash = add(0, rows.input(row));
        }
        if (!rows.hasTarget(row)) {
            return hash;
        }
        return goal == Goal.CLASSIFICATION ? RandomStream.key(hash, rows.label(row)) : add(hash, rows.target(row));
    }

    /** Each to 12 bits, on which all ways of dividing by 255 agree. The products do not wait for each other. */
    private long ofPixels() {
        long sum = 0;
        for (int i = 0; i < pixels.length; i++) {
            sum += factors[i] * ((Float.floatToRawIntBits(pixels[i]) + (1 << 10)) >> 11);
        }
        return RandomStream.key(sum, 0);
    }

    private static long add(long before, double[] values) {
        long hash = before;
        for (double value : values) {
            // Adding 0 turns −0 into 0.
            hash = RandomStream.key(
                    hash, (Double.doubleToLongBits(value + 0.0) + (1L << (LOOSE_BITS - 1))) >> LOOSE_BITS);
        }
        return hash;
    }
}
