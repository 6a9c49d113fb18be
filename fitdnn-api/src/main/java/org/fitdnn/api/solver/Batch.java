package org.fitdnn.api.solver;

import java.util.Objects;

/**
 * The float32 signals of several samples on their way through a {@link Propagator}.
 *
 * <p>Each array has one row of {@link #width} values for each sample. The first N are the nodes. The rest is padding
 * that lets vector code run without a tail: it may hold any finite value, and must not affect a result.
 */
public final class Batch {
    private static final int LANES = 16;

    private final int width;
    private final float[] drive;
    private final float[] readout;
    private final float[] readoutError;
    private final float[] driveError;
    private final long[] noiseKeys;
    private int rows;

    public Batch(int nodes, int capacity) {
        width = widthFor(nodes);
        drive = new float[capacity * width];
        readout = new float[capacity * width];
        readoutError = new float[capacity * width];
        driveError = new float[capacity * width];
        noiseKeys = new long[capacity];
        rows = capacity;
    }

    /** The length of a padded row: the next multiple of 16. */
    public static int widthFor(int nodes) {
        return (nodes + LANES - 1) / LANES * LANES;
    }

    public int width() {
        return width;
    }

    /** The number of samples in use. */
    public int rows() {
        return rows;
    }

    public void setRows(int newRows) {
        rows = Objects.checkIndex(newRows, noiseKeys.length + 1);
    }

    /** J: what the forward pass reads. */
    public float[] drive() {
        return drive;
    }

    /** The last layer as measured: what the forward pass writes. */
    public float[] readout() {
        return readout;
    }

    /** The gradient in the read-out: what the backward pass reads. */
    public float[] readoutError() {
        return readoutError;
    }

    /** The gradient in J: what the backward pass writes. */
    public float[] driveError() {
        return driveError;
    }

    /** For each sample, the key of any noise in its solve. */
    public long[] noiseKeys() {
        return noiseKeys;
    }
}
