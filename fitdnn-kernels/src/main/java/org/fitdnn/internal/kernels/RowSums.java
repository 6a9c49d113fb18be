package org.fitdnn.internal.kernels;

import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Wide rows in float32, each of which becomes a weighted sum of others. The sums are first written down, and then done for one
 * narrow <em>strip</em> of all rows after another, so that a strip stays in the cache. A {@link #unit} row
 * costs only the one strip that it lies in. It serves one thread.
 */
public class RowSums {
    /** Every sum starts from this, so that what decays never turns subnormal and slow. */
    static final float FLOOR = 1e-20f;

    private static final double NEGLIGIBLE = 1e-10;
    private static final int STRIP = Kernels.useVectors() ? VectorSums.STRIP : 32;
    private static final int SHIFT = Integer.numberOfTrailingZeros(STRIP);

    /** So many terms are written down before they are done. */
    private static final int MOST_TERMS = 1 << 17;

    /** Some columns of all rows, with the multiples of unit vectors that are to be added to them, each after its sum. */
    private static final class Strip {
        float[] rows = new float[0];
        int[] sums = new int[64];
        int[] columns = new int[64];
        float[] values = new float[64];
        int units;

        void addUnit(int sum, int column, float value) {
            if (units == sums.length) {
                sums = Arrays.copyOf(sums, 2 * units);
                columns = Arrays.copyOf(columns, 2 * units);
                values = Arrays.copyOf(values, 2 * units);
            }
            sums[units] = sum;
            columns[units] = column;
            values[units++] = value;
        }
    }

    private final int width;
    private final Strip[] strips;
    private final int[] ends = new int[MOST_TERMS / 2 + 1];
    private final int[] targets = new int[MOST_TERMS / 2];
    private int[] sources = new int[MOST_TERMS + 1024];
    private float[] factors = new float[sources.length];
    private int sums;
    private int terms;
    private int rows;

    public RowSums(int width) {
        this.width = width;
        strips = Stream.generate(Strip::new).limit((width + STRIP - 1) / STRIP).toArray(Strip[]::new);
    }

    /** The row that has a 1 in one column, and is 0 elsewhere. It cannot be stored into. */
    public static int unit(int column) {
        return ~column;
    }

    /** Makes so many rows of zeros, and returns the number of the first. */
    public final int rows(int count) {
        int end = Math.multiplyExact(rows + count, STRIP);
        for (Strip strip : strips) {
            strip.rows = strip.rows.length < end ? Arrays.copyOf(strip.rows, end + end / 16) : strip.rows;
            Arrays.fill(strip.rows, rows * STRIP, end, 0);
        }
        rows += count;
        return rows - count;
    }

    /** Adds a multiple of a row to the sum that is being formed. */
    public final void add(double factor, int row) {
        if (Math.abs(factor) < NEGLIGIBLE) {
            return;
        }
        if (row < 0) {
            strips[~row >> SHIFT].addUnit(sums, ~row & (STRIP - 1), (float) factor);
            return;
        }
        if (terms == sources.length) {
            sources = Arrays.copyOf(sources, 2 * terms);
            factors = Arrays.copyOf(factors, 2 * terms);
        }
        sources[terms] = row << SHIFT;
        factors[terms++] = (float) factor;
    }

    /** Puts that sum into a row, and starts the next. */
    public final void store(int row) {
        targets[sums++] = row << SHIFT;
        ends[sums] = terms;
        if (terms >= MOST_TERMS || sums == targets.length) {
            flush();
        }
    }

    /** Writes a row as it stands after all sums so far. */
    public final void read(int row, float[] into, int at) {
        flush();
        for (int column = 0; column < width; column += STRIP) {
            System.arraycopy(
                    strips[column >> SHIFT].rows, row << SHIFT, into, at + column, Math.min(STRIP, width - column));
        }
    }

    /** Forgets all rows, and keeps their memory for the next. */
    public final void clear() {
        flush();
        rows = 0;
    }

    private void flush() {
        for (int i = 0; sums > 0 && i < strips.length; i++) {
            Strip strip = strips[i];
            int done = 0;
            for (int unit = 0; unit < strip.units; unit++) {
                if (done <= strip.sums[unit]) {
                    run(done, strip.sums[unit] + 1, strip.rows);
                    done = strip.sums[unit] + 1;
                }
                strip.rows[targets[done - 1] + strip.columns[unit]] += strip.values[unit];
            }
            run(done, sums, strip.rows);
            strip.units = 0;
        }
        sums = 0;
        terms = 0;
    }

    private void run(int from, int to, float[] values) {
        if (Kernels.useVectors()) {
            VectorSums.run(ends, targets, from, to, sources, factors, values);
            return;
        }
        for (int sum = from; sum < to; sum++) {
            for (int column = 0; column < STRIP; column++) {
                float total = FLOOR;
                for (int term = ends[sum]; term < ends[sum + 1]; term++) {
                    total += factors[term] * values[sources[term] + column];
                }
                values[targets[sum] + column] = total;
            }
        }
    }
}
