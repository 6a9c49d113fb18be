package org.fitdnn.api.solver;

import java.util.Arrays;
import java.util.Objects;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;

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
    private final long[] samples;
    private int rows;
    private Circuit circuit = Circuit.IDEAL;

    public Batch(int nodes, int capacity) {
        width = widthFor(nodes);
        drive = new float[capacity * width];
        readout = new float[capacity * width];
        readoutError = new float[capacity * width];
        driveError = new float[capacity * width];
        samples = new long[capacity];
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
        rows = Objects.checkIndex(newRows, samples.length + 1);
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

    /** For each row, its {@link org.fitdnn.api.network.DelayEquation#sample number}. */
    public long[] samples() {
        return samples;
    }

    /** The effects in time that all rows share. */
    public Circuit circuit() {
        return circuit;
    }

    public void setCircuit(Circuit newCircuit) {
        circuit = newCircuit;
    }

    /** The equation of one row, in float64. */
    public DelayEquation equation(Network network, int row) {
        return new DelayEquation(
                network, read(drive, row, network.architecture().nodes()), samples[row], circuit);
    }

    /** The first values of a row of one of the batch's arrays, in float64. */
    public double[] read(float[] array, int row, int count) {
        double[] values = new double[count];
        Arrays.setAll(values, node -> array[row * width + node]);
        return values;
    }

    /** Rounds values into the start of a row of one of the batch's arrays. */
    public void write(double[] values, float[] array, int row) {
        for (int node = 0; node < values.length; node++) {
            array[row * width + node] = (float) values[node];
        }
    }
}
