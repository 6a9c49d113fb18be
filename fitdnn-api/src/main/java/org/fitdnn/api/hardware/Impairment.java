package org.fitdnn.api.hardware;

import org.fitdnn.api.RandomStream;
import org.fitdnn.api.network.Architecture;

/**
 * One way in which hardware differs from the ideal. It is registered under its profile key, {@code table.key}, and takes
 * that key's value as its first parameter; further parameters are filled from the keys of the same table. Override
 * the methods where it acts. They are listed along the signal path, and must be safe to call from several threads.
 */
public interface Impairment {
    /** Where two impairments override the same method, the lower rank acts first. Limits are 10, converters 30. */
    default int rank() {
        return 20;
    }

    /** This impairment in one device: the place to draw errors that are fixed at manufacture. */
    default Impairment manufacture(Architecture shape, RandomStream random) {
        return this;
    }

    /** Whether it needs a solver that marches in time. True unless it only generates, scales gains or measures. */
    default boolean actsInTime() {
        return true;
    }

    /** Changes the steps of one generator channel in place: J, b or one M_d. */
    default void generate(double[] signal) {}

    /** The time constant of the generator. */
    default double lag() {
        return 0;
    }

    /** The gain that a loop has when it is set to {@code gain}. */
    default double modulate(int loop, double gain) {
        return gain;
    }

    /** The largest |M_d| worth setting, to which training keeps. */
    default double gainLimit() {
        return Double.POSITIVE_INFINITY;
    }

    /** By how many slots a loop is too long. */
    default double delayOffset(int loop) {
        return 0;
    }

    /** σ in dx = (…) dt + σ dW. */
    default double processNoise() {
        return 0;
    }

    /** The shift of a(t) during the solve of this number. The key is the same for all solves of a device. */
    default double drift(long sample, long key) {
        return 0;
    }

    /** By how many slots a node is read late. */
    default double readOffset(RandomStream random) {
        return 0;
    }

    /** What is recorded for a node whose signal is x. */
    default double measure(double x, RandomStream random) {
        return x;
    }
}
