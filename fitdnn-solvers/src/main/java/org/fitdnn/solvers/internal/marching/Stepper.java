package org.fitdnn.solvers.internal.marching;

import org.fitdnn.internal.kernels.Reals;
import org.jspecify.annotations.Nullable;

/**
 * One neuron's own dynamics, from each point of a march to the next. Points are counted through the run, and are visited in
 * order and then in reverse. At a slot's first point, q = 0, no time has passed and only a has changed.
 */
interface Stepper {
    /** Lets every lane start in this state. */
    void start(double[] state);

    /** Lets each lane start in the state in which it ended. */
    void goOn();

    /**
     * Writes the row of x at a point, which follows the row of the point before.
     *
     * @param active the lanes in use
     * @param kicks a row of σ ΔW, or null without noise
     * @return false if an implicit step has no solution nearby
     */
    boolean advance(int point, int q, int active, Reals a, @Nullable Reals kicks, Reals x, int at);

    /** The transpose: from the error in x at a point, now complete, to the error in a there, which replaces a. */
    void retreat(int point, int q, int active, Reals a, Reals xError, int at);

    /** The state of the first lane at the last point, whose x is given. */
    double[] endState(double x);
}
