package org.fitdnn.training.internal.engine;

import org.fitdnn.api.RandomStream;

/**
 * What one epoch trains on, in its order: independent samples, or pieces of a series. All that is random in a sample is keyed
 * by the seed, the epoch and its place, so neither the threads nor a resumed run can change it.
 */
public abstract sealed class EpochSamples permits ShuffledSamples, DrawnPieces {
    /** Scoring numbers its samples from 0; training must not meet the same hardware noise. */
    static final long FIRST_NUMBER = 1L << 32;

    final long epochKey;

    /** Epochs are counted from 0. */
    EpochSamples(long seed, int epoch) {
        epochKey = RandomStream.key(RandomStream.key(seed, "samples"), epoch);
    }

    public abstract int size();

    /** The most steps in a sample. */
    public int longest() {
        return 1;
    }

    /** The most steps in so many samples from a place on. */
    int periods(int place, int count) {
        return 1;
    }

    /** The last steps of a sample that its gradient runs through. */
    int window() {
        return 1;
    }

    /** The outputs that are scored in so many samples from a place on. */
    int scored(int place, int count) {
        return count;
    }

    /** Whether a sample has one output, from its pooled read-out. */
    boolean pools() {
        return false;
    }

    /** Puts the samples from a place on into rows, one in each stream. */
    abstract void load(int place, Signals signals, int first, int streams, int periods);
}
