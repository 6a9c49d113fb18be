package org.fitdnn.api.neuron;

import java.util.List;

/**
 * A device's equations in its own units, with the values of its parameters left open. This is what a fit works on. The
 * catalog reads one from a device file with the spec {@code equations:FILE.toml}.
 */
public interface DeviceEquations {
    Quantity drive();

    Quantity output();

    /** The parameters, in the order in which the methods below take their values. */
    List<Coefficient> parameters();

    /** The states, in the order of the state vector. */
    List<State> states();

    /**
     * The device with these values: a is the drive, x is the output, and time is in seconds. Its initial state holds
     * the given initial values, and 0 for the others. It may have no state at all.
     */
    GeneralNeuron with(double[] values);

    /** The text of the device file, with these values in place of the written ones. */
    String fileWith(double[] values);

    /** The same, which also states these standard errors. An error of 0 says that none is known. */
    default String fileWith(double[] values, double[] errors) {
        return fileWith(values);
    }

    /** The standard error that the file states for each parameter, or 0. */
    default double[] errors() {
        return new double[parameters().size()];
    }

    /**
     * A parameter of the equations.
     *
     * @param quantity its name and unit
     * @param value as written, which is where a fit starts
     * @param fit whether a fit may change it
     * @param min its least value, or −∞
     * @param max its greatest value, or ∞
     */
    record Coefficient(Quantity quantity, double value, boolean fit, double min, double max) {}

    /**
     * A state of the equations.
     *
     * @param quantity its name and unit
     * @param startsAtRest false if its initial value is given
     */
    record State(Quantity quantity, boolean startsAtRest) {}
}
