package org.fitdnn.internal.kernels;

/**
 * A history, and weighted sums of its rows: how a solver that marches in time reads its delay lines. A row holds one
 * value for each lane, and a lane's result does not depend on the others. An instance serves one thread.
 */
public abstract sealed class Taps permits ScalarTaps, VectorTaps {
    final int lanes;
    final int[] rows;
    final double[] weights;
    final double[] overlaps;
    int count;

    Taps(int capacity, int lanes) {
        this.lanes = lanes;
        rows = new int[capacity];
        weights = new double[capacity];
        overlaps = new double[capacity];
    }

    /** Room for so many taps on a history of so many rows. Unless it is to be exact, it may hold float32. */
    public static Taps of(int capacity, int length, int lanes, boolean exact) {
        return exact || !Kernels.useVectors()
                ? new ScalarTaps(capacity, length, lanes)
                : new VectorTaps(capacity, length, lanes);
    }

    public final void set(int tap, int row, double weight) {
        rows[tap] = row;
        weights[tap] = weight;
    }

    /** Only the first taps count. */
    public final void use(int taps) {
        count = taps;
    }

    /** After {@link #spread}, the gradient in a tap's weight, summed over the lanes. */
    public final double overlap(int tap) {
        return overlaps[tap];
    }

    /** Sets a row of the history. */
    public abstract void write(int row, double[] values);

    public abstract double read(int row, int lane);

    /** out += Σ weight · row. */
    public abstract void addTo(double[] out);

    /** Starts a backward pass, with no error in any row. */
    public abstract void clearErrors();

    /** The transpose of {@link #addTo}: adds weight · error to the error in each tap's row, and finds the overlaps. */
    public abstract void spread(double[] error);

    /** Adds the error that has gathered in a row. */
    public abstract void addError(int row, double[] into, int offset);
}
