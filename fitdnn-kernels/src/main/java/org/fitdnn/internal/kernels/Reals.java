package org.fitdnn.internal.kernels;

import org.jspecify.annotations.Nullable;

/**
 * An array of numbers, with the few operations in which the engines are written. The same engine thus solves one input in
 * float64, and a batch in float32 with one sample in each <em>lane</em>. A row holds one value for each lane, and no lane's
 * result depends on another's. Arrays that meet in an operation come from one {@link #like} family.
 */
public abstract sealed class Reals permits ScalarReals, VectorReals {
    /** See {@link #gather}. */
    public static final int OVERRUN = 4 * Kernels.PADDING;

    Reals() {}

    /** An empty array in float64. */
    public static Reals exact() {
        return new ScalarReals(0);
    }

    /** An empty array in the quickest form for so many lanes: float32 if vectors are there and have something to carry. */
    public static Reals fast(int lanes) {
        return Kernels.useVectors() && lanes > 1 ? new VectorReals(0) : exact();
    }

    /** So many zeros, in the same precision. */
    public abstract Reals like(int length);

    /** The length of a row with so many lanes in use. All offsets and lengths are multiples of it. */
    public abstract int width(int lanes);

    public abstract int length();

    /** The values themselves if they are float32, and otherwise null. */
    public abstract float @Nullable [] floats();

    public abstract double get(int index);

    public abstract void set(int index, double value);

    public abstract void fill(int at, int length, double value);

    /** The ranges may overlap. */
    public abstract void copy(int at, Reals source, int from, int length);

    /** The same from another array, a tape that is being gone through backwards. */
    public void recall(int at, Reals source, int from, int length) {
        copy(at, source, from, length);
    }

    /** Takes so many values that lie {@code step} apart. */
    public abstract void load(int at, float[] source, int from, int step, int count);

    /** The inverse of {@link #load}. */
    public abstract void store(int at, float[] target, int to, int step, int count);

    /** Fills the first rows with noise. Each lane has a key, and gets the numbers of {@link Elementwise#addNoise} for it. */
    public abstract void noise(long[] keys, float sigma, int rows);

    /** Writes so many times one row of the source plus {@code shift}. */
    public abstract void repeat(int at, int times, Reals source, int from, int width, double shift);

    /** The same, but adds to the rows. */
    public abstract void addToRows(int at, int times, Reals source, int from, int width, double shift);

    /** this = first · (the source from {@code from} on) + second · (the source so much further on). */
    public abstract void blend(int at, double first, double second, Reals source, int from, int further, int length);

    /** this += scale · source. */
    public abstract void add(int at, double scale, Reals source, int from, int length);

    /** this *= source. */
    public abstract void multiply(int at, Reals source, int from, int length);

    /** The sum of the products over a range. */
    public abstract double dot(int at, Reals other, int from, int length);

    /** The sum over a range. */
    public abstract double total(int at, int length);

    /** The transpose of {@link #repeat}: adds so many rows of the source to one row. */
    public abstract void addRows(int at, int times, Reals source, int from, int width);

    /** Writes the products of so many rows of two arrays, and their sum into a row of a third. */
    public abstract void products(int at, int rows, Reals left, Reals right, int from, int width, Reals sum, int sumAt);

    /**
     * Adds to each of so many rows {@code keep} times the row before it, in turn.
     *
     * @param step from one row to the next: the width, or its negative to go backwards
     */
    public abstract void relax(int at, int rows, int step, double keep);

    /**
     * Crosses a panel: the table turns one row of the edges and the inner rows of the source into inner rows here, and into
     * what is added to another row of the edges. Unless the table is transposed, it may spoil {@link #OVERRUN} values after them.
     */
    public abstract void cross(
            int at, Coefficients table, Reals source, int from, Reals edges, int edgeFrom, int edgeTo, int width);

    /**
     * this[at + i] = Σ weight · tape[(slot + shift) · length + i] over the taps of a place, for i below the length. It may
     * read and spoil up to {@link #OVERRUN} values beyond that, for which the arrays need room.
     */
    public abstract void gather(int at, int length, Taps taps, int place, Reals tape, int slot);

    /**
     * {@link #gather} from a tape of errors, with taps that lead the other way. It adds to each tap's overlap
     * the product of the errors that it meets with the slot's own x.
     */
    public abstract void gatherBack(
            int at, int length, Taps taps, int place, Reals errors, int slot, Reals x, Reals overlaps);

    /** How many partial sums an overlap is kept in. */
    abstract int sumLength();

    /** Adds what a loop delivers at some points of a slot to the first rows here. The slot starts at {@code base}. */
    public abstract void feed(DelayLine line, int firstPoint, int points, Reals tape, int base);

    /** The transpose of {@link #feed}, from the errors here to those in the tape and in the line's gain. */
    public abstract void feedBack(DelayLine line, int firstPoint, int points, Reals tape, int base, Reals tapeError);

    /** Reads a tape between its rows: this[at + i] lies the share i of the way from tape[places[i]] to the row after it. */
    public final void sample(int at, Reals tape, int[] places, double[] shares, int width) {
        for (int i = 0; i < places.length; i++) {
            double earlier = tape.get(places[i]);
            set(at + i, earlier + shares[i] * (tape.get(places[i] + width) - earlier));
        }
    }

    /** The transpose of {@link #sample}, which adds to the errors in the tape. */
    public final void sampleBack(int at, Reals tapeError, int[] places, double[] shares, int width) {
        for (int i = 0; i < places.length; i++) {
            double later = shares[i] * get(at + i);
            tapeError.set(places[i], tapeError.get(places[i]) + get(at + i) - later);
            tapeError.set(places[i] + width, tapeError.get(places[i] + width) + later);
        }
    }
}
