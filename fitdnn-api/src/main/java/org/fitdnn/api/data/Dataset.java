package org.fitdnn.api.data;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;

/**
 * Samples in memory, safe to read from several threads. The float32 methods serve training; they have defaults, and
 * are worth overriding for large data.
 *
 * <p>A time series is a data set whose samples are steps; see {@link #sequenceStarts}.
 */
public interface Dataset {
    Schema schema();

    int size();

    /** u: table values as written, pixels in [0, 1]. */
    double[] input(int sample);

    /** y: for a class, 1 at its index and 0 elsewhere. */
    double[] target(int sample);

    /**
     * False for a step of a series whose target is a gap. The step still drives the network, but must not be trained on
     * or scored: its {@link #target} is only a stand-in.
     */
    default boolean hasTarget(int sample) {
        return true;
    }

    /** The index of the sample's class in {@link Schema#outputNames}. */
    default int label(int sample) {
        double[] target = target(sample);
        int largest = 0;
        for (int p = 1; p < target.length; p++) {
            largest = target[p] > target[largest] ? p : largest;
        }
        return largest;
    }

    /** Where the sample came from, for a reader of predictions: its file name, or its number counted from 1. */
    default String name(int sample) {
        return Integer.toString(sample + 1);
    }

    /** Writes {@link #input} in float32. */
    default void readInput(int sample, float[] into, int offset) {
        round(input(sample), into, offset);
    }

    /** Writes {@link #target} in float32. */
    default void readTarget(int sample, float[] into, int offset) {
        round(target(sample), into, offset);
    }

    /** Writes the input for one training step. A task whose inputs are random, such as denoising, draws them afresh. */
    default void drawInput(int sample, long key, float[] into, int offset) {
        readInput(sample, into, offset);
    }

    /**
     * For a series, the first row of each sequence, ascending from 0. A sequence runs up to the next one, and starts
     * at rest. For independent samples it is empty.
     */
    default int[] sequenceStarts() {
        return new int[0];
    }

    /** What the file calls a sequence, or its number counted from 1. */
    default String sequenceName(int sequence) {
        return Integer.toString(sequence + 1);
    }

    /** The seconds from one step of a series to the next, if its file says so and the steps are even. */
    default OptionalDouble timeStep() {
        return OptionalDouble.empty();
    }

    /** What the reader decided, such as a column that it left out, in one line each. */
    default List<String> notes() {
        return List.of();
    }

    /**
     * The words and fill values that these samples alone give, so that a test part has no say in them. Data that was
     * read for a model keeps the model's.
     */
    default Encoding encodingOf(IntStream samples) {
        return schema().encoding();
    }

    /** The same rows with other words and fill values for the same columns. Data that has neither returns itself. */
    default Dataset encoded(Encoding encoding) {
        return this;
    }

    /** A view of the given samples, in the given order. They are independent, even if they were steps of a series. */
    default Dataset subset(int... samples) {
        return new Subset(this, samples.clone(), new int[0]);
    }

    /**
     * A view of the given rows that is still a series, if this is one. A sequence starts where one did, and wherever a
     * row does not follow the one before it.
     */
    default Dataset steps(IntStream rows) {
        return new Subset(this, rows.toArray(), sequenceStarts());
    }

    /** These rows as a series whose sequences start at the given rows; {@code asSeries(0)} is one sequence. */
    default Dataset asSeries(int... starts) {
        if (starts.length == 0
                || starts[0] != 0
                || starts[starts.length - 1] >= size()
                || IntStream.range(1, starts.length).anyMatch(s -> starts[s] <= starts[s - 1])) {
            throw new BadInputException("the starts of sequences must be rows that ascend from 0");
        }
        return new Subset(this, IntStream.range(0, size()).toArray(), starts.clone());
    }

    /** This series with each target so many steps later in its sequence, as an equaliser needs. The first steps have none. */
    default Dataset lagged(int steps) {
        return steps == 0 ? this : new Lagged(this, steps);
    }

    /** Samples from arrays with one row each. The arrays are not copied. */
    static Dataset of(Schema schema, double[][] inputs, double[][] targets) {
        return new ArrayDataset(schema, inputs, targets);
    }

    private static void round(double[] values, float[] into, int offset) {
        for (int i = 0; i < values.length; i++) {
            into[offset + i] = (float) values[i];
        }
    }
}
