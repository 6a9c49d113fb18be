package org.fitdnn.api.neuron;

import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What turns the activation a(t) into the signal x(t): a {@link Nonlinearity} in the paper's first-order equation, or
 * a {@link GeneralNeuron} with dynamics of its own. Both kinds are registered under {@code Neuron.class}, and must be
 * safe to share between threads.
 */
public sealed interface Neuron permits Nonlinearity, GeneralNeuron {
    /**
     * A spec that rebuilds this neuron on any machine, for a neuron whose own spec points at a file. Models store it
     * in place of what the user typed.
     */
    default Optional<String> portableSpec() {
        return Optional.empty();
    }

    /** Seconds in one unit of model time, for a neuron whose physics fixes that. */
    default OptionalDouble timeUnit() {
        return OptionalDouble.empty();
    }

    /** What a, x and the state mean on the bench, for a device file, a measured curve or a scaled neuron. */
    default Optional<Calibration> calibration() {
        return Optional.empty();
    }

    /** The bias and the scales of the {@link #calibration}. */
    default Optional<OperatingPoint> operatingPoint() {
        return calibration().map(Calibration::point);
    }
}
