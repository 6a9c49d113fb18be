package org.fitdnn.api.hardware;

import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.solver.Solver;

/**
 * An experiment in the loop. Training plays each sample on it, takes the loss from what was measured, and takes the
 * gradient through the simulated network as its twin. Calls never overlap.
 */
@FunctionalInterface
public interface Bench {
    /**
     * Plays J, b and each M_d, slot by slot, and measures x at the end of each slot.
     *
     * @return the N values of the last layer, or those of all L·N slots
     */
    double[] play(DelayEquation signals);

    /** A solver whose read-out is measured on this bench. All that cannot be measured comes from the simulated twin. */
    default Solver inTheLoop(Solver twin) {
        return new BenchSolver(this, twin);
    }
}
