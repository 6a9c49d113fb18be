package org.fitdnn.api.data;

/**
 * Samples in memory, safe to read from several threads. The float32 methods serve training; they have defaults, and
 * are worth overriding for large data.
 */
public interface Dataset {
    Schema schema();

    int size();

    /** u: table values as written, pixels in [0, 1]. */
    double[] input(int sample);

    /** y: for a class, 1 at its index and 0 elsewhere. */
    double[] target(int sample);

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

    /** A view of the given samples, in the given order. */
    default Dataset subset(int... samples) {
        return new Subset(this, samples.clone());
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
