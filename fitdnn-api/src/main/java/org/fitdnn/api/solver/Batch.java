package org.fitdnn.api.solver;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;

/**
 * The float32 signals of several samples on their way through a {@link Propagator}.
 *
 * <p>Each array has one row of {@link #width} values for each sample. The first N are the nodes. The rest is padding
 * that lets vector code run without a tail: it may hold any finite value, and must not affect a result.
 *
 * <p>In a general {@link Schedule}, the drive and the read-out may differ in width. If it carries its state, the rows are
 * the periods of several independent <em>streams</em>: first period 0 of each, then period 1 of each, and so on.
 */
public final class Batch {
    private static final int PADDING = 16;

    private final int width;
    private final int readoutWidth;
    private final int outputWidth;
    private final float[] drive;
    private final float[] readout;
    private final float[] readoutError;
    private final float[] driveError;
    private final float[] outputError;
    private final long[] samples;
    private int streams;
    private int periods = 1;
    private boolean continued;
    private Circuit circuit = Circuit.IDEAL;

    /** @deprecated Use {@link #Batch(Schedule, int)}, which holds an {@link #outputError} too. */
    @Deprecated
    public Batch(int nodes, int capacity) {
        this(nodes, nodes, 0, capacity);
    }

    /** With room for so many rows. */
    public Batch(Schedule schedule, int capacity) {
        this(schedule.inputNodes(), schedule.readoutNodes(), schedule.outputs(), capacity);
    }

    private Batch(int inputNodes, int readoutNodes, int outputs, int capacity) {
        width = widthFor(inputNodes);
        readoutWidth = widthFor(readoutNodes);
        outputWidth = widthFor(outputs);
        drive = new float[capacity * width];
        readout = new float[capacity * readoutWidth];
        readoutError = new float[capacity * readoutWidth];
        driveError = new float[capacity * width];
        outputError = new float[capacity * outputWidth];
        samples = new long[capacity];
        streams = capacity;
    }

    /** The length of a padded row: the next multiple of 16. */
    public static int widthFor(int nodes) {
        return (nodes + PADDING - 1) / PADDING * PADDING;
    }

    /** The length of a row of the drive and its error. */
    public int width() {
        return width;
    }

    /** The length of a row of the read-out and its error. */
    public int readoutWidth() {
        return readoutWidth;
    }

    /** The number of samples in use. */
    public int rows() {
        return streams * periods;
    }

    /** Uses so many samples of one period each, from rest. */
    public void setRows(int newRows) {
        setStreams(newRows, 1, false);
    }

    /**
     * Uses so many streams of so many periods.
     *
     * @param goOn whether each stream goes on from where it ended in the propagator's last forward pass, or starts from rest
     */
    public void setStreams(int newStreams, int newPeriods, boolean goOn) {
        Objects.checkIndex(newStreams * newPeriods, samples.length + 1);
        streams = newStreams;
        periods = newPeriods;
        continued = goOn;
    }

    public int streams() {
        return streams;
    }

    public int periods() {
        return periods;
    }

    /** Whether the streams go on from the last forward pass. The gradient stops where this batch starts. */
    public boolean isContinued() {
        return continued;
    }

    /** The row of one period of a stream. */
    public int row(int stream, int period) {
        return period * streams + stream;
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

    /** The error in the P outputs, in padded rows, for an estimator that does not go back through the read-out. */
    public float[] outputError() {
        return outputError;
    }

    /** For each row, its {@link ScheduleEquation#sample number}. Along a stream they count up by one. */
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

    /** @deprecated Use {@link #streamEquation}. */
    @Deprecated
    public DelayEquation equation(Network network, int row) {
        return new DelayEquation(
                network, read(drive, row, network.architecture().nodes()), samples[row], circuit);
    }

    /** The equation of one stream, in float64 and from rest. */
    public ScheduleEquation streamEquation(ScheduledNetwork network, int stream) {
        return new ScheduleEquation(
                network,
                readStream(drive, stream, network.schedule().inputNodes()),
                samples[stream],
                circuit,
                History.rest(network));
    }

    /** What {@link #read} gives for each period of a stream. */
    public List<double[]> readStream(float[] array, int stream, int count) {
        return IntStream.range(0, periods)
                .mapToObj(period -> read(array, row(stream, period), count))
                .toList();
    }

    /** The first values of a row of one of the batch's arrays, in float64. */
    public double[] read(float[] array, int row, int count) {
        double[] values = new double[count];
        for (int node = 0, at = row * widthOf(array); node < count; node++) {
            values[node] = array[at + node];
        }
        return values;
    }

    /** Rounds values into the start of a row of one of the batch's arrays. */
    public void write(double[] values, float[] array, int row) {
        for (int node = 0, at = row * widthOf(array); node < values.length; node++) {
            array[at + node] = (float) values[node];
        }
    }

    private int widthOf(float[] array) {
        return array == readout || array == readoutError ? readoutWidth : array == outputError ? outputWidth : width;
    }
}
