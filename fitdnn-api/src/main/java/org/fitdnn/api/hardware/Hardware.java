package org.fitdnn.api.hardware;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.fitdnn.api.solver.Solver;

/** A profile, which turns any neuron into an analogue one. It is kept apart from the weights. */
public interface Hardware {
    /** Its keys and values, such as {@code readout.noise} and {@code 0.03}. */
    Map<String, String> values();

    /** This profile with keys added or changed. An unknown key is refused. */
    Hardware with(Map<String, String> changes);

    /** The names of the active impairments. */
    List<String> impairments();

    /** This profile with a single impairment left active. */
    Hardware only(String impairment);

    /** This profile with only these impairments left active. */
    default Hardware onlyThese(Set<String> impairments) {
        throw new UnsupportedOperationException("this profile keeps single impairments only");
    }

    /** Seconds per unit of model time. */
    double timeUnit();

    /** Whether it needs a solver that {@link Solver#marchesInTime marches in time}. */
    boolean actsInTime();

    /**
     * One manufactured device. Its adjoint is exact through all that is smooth, and passes straight through clipping and
     * quantisation.
     *
     * @param solver what solves the device's equation
     * @param device its serial number, from 1; or 0 for another device in each batch, none of which has a number
     * @param seed the seed of drift and of fresh noise, which leaves the errors of manufacture as they are
     */
    Solver device(Solver solver, int device, long seed);
}
