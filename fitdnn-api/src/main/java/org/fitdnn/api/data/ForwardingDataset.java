package org.fitdnn.api.data;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** A view of another data set. A subclass overrides what it changes, and everything else is passed on. */
public abstract class ForwardingDataset implements Dataset {
    private final Dataset whole;

    protected ForwardingDataset(Dataset whole) {
        this.whole = whole;
    }

    /** The same view of another data set that has the same rows. */
    protected abstract Dataset over(Dataset other);

    /** The row of the other data set that a sample of this one shows. */
    protected int row(int sample) {
        return sample;
    }

    /** The row that holds the sample's target. */
    protected int targetRow(int sample) {
        return row(sample);
    }

    @Override
    public Schema schema() {
        return whole.schema();
    }

    @Override
    public int size() {
        return whole.size();
    }

    @Override
    public double[] input(int sample) {
        return whole.input(row(sample));
    }

    @Override
    public double[] target(int sample) {
        return whole.target(targetRow(sample));
    }

    @Override
    public boolean hasTarget(int sample) {
        return whole.hasTarget(targetRow(sample));
    }

    @Override
    public int label(int sample) {
        return whole.label(targetRow(sample));
    }

    @Override
    public String name(int sample) {
        return whole.name(row(sample));
    }

    @Override
    public void readInput(int sample, float[] into, int offset) {
        whole.readInput(row(sample), into, offset);
    }

    @Override
    public void readTarget(int sample, float[] into, int offset) {
        whole.readTarget(targetRow(sample), into, offset);
    }

    @Override
    public void drawInput(int sample, long key, float[] into, int offset) {
        whole.drawInput(row(sample), key, into, offset);
    }

    @Override
    public int[] sequenceStarts() {
        return whole.sequenceStarts();
    }

    @Override
    public String sequenceName(int sequence) {
        return whole.sequenceName(sequence);
    }

    @Override
    public OptionalDouble timeStep() {
        return whole.timeStep();
    }

    @Override
    public List<String> notes() {
        return whole.notes();
    }

    @Override
    public Encoding encodingOf(IntStream samples) {
        return whole.encodingOf(samples.map(this::row));
    }

    @Override
    public Dataset encoded(Encoding encoding) {
        Dataset other = whole.encoded(encoding);
        return other.equals(whole) ? this : over(other);
    }
}
