package org.fitdnn.internal.kernels;

import org.jspecify.annotations.Nullable;

/**
 * An array of numbers, with the few operations in which the engines are written. The same engine thus solves one input in
 * float64, and a batch in float32 with one sample in each <em>lane</em>. A row holds one value for each lane, and no lane's
 * result depends on another's. Arrays that meet in an operation come from one {@link #like} family.
 */
public abstract sealed class Reals permits ScalarReals, VectorReals {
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

    /** Takes so many values that lie {@code step} apart. */
    public abstract void load(int at, float[] source, int from, int step, int count);

    /** The inverse of {@link #load}. */
    public abstract void store(int at, float[] target, int to, int step, int count);

    /** Writes so many times one row of the source plus {@code shift}. */
    public abstract void repeat(int at, int times, Reals source, int from, int width, double shift);

    /** this += scale · source. */
    public abstract void add(int at, double scale, Reals source, int from, int length);

    /** this *= source. */
    public abstract void multiply(int at, Reals source, int from, int length);

    /** The sum over a range. */
    public abstract double total(int at, int length);

    /** Σ this · source over a range. */
    public abstract double dot(int at, Reals source, int from, int length);

    /** Row i from {@code at} becomes Σ_j matrix_ij · (row j of the source). The ranges must not overlap. */
    public abstract void transform(int at, Coefficients matrix, Reals source, int from, int width);

    /** this[i] += Σ weight · history[base + offset + i] over the taps, for i below the length. */
    public abstract void gather(int length, Taps taps, Reals history, int base);

    /** The transpose of {@link #gather}, where this is the error in the history. It also finds the taps' overlaps. */
    public abstract void spread(int length, Taps taps, Reals history, int base, Reals error);
}
