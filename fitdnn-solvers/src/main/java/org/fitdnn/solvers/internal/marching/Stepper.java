package org.fitdnn.solvers.internal.marching;

import org.fitdnn.api.solver.Tangents;
import org.fitdnn.internal.kernels.Reals;
import org.jspecify.annotations.Nullable;

/**
 * One neuron's own dynamics through a stretch of a march. Stretches are visited in order and then in reverse. At a slot's
 * first point, q = 0, no time has passed and only a has changed.
 */
interface Stepper {
    /**
     * Some points in a row, within one slot.
     *
     * @param point the first, counted through the run
     * @param q the same, counted in its slot
     * @param points how many
     * @param active the lanes in use
     * @param at where the first lies on the tape of x
     */
    record Stretch(int point, int q, int points, int active, int at) {}

    /** Lets every lane start in this state. */
    void start(double[] state);

    /** Lets each lane start in the state in which it ended. */
    void goOn();

    /**
     * Writes the rows of x, which follow the row of the point before.
     *
     * @param a a row for each point
     * @param kicks for each point, a row of σ ΔW in the step that ends there; or null without noise
     * @return false if an implicit step has no solution nearby
     */
    boolean advance(Stretch stretch, Reals a, @Nullable Reals kicks, Reals x);

    /** The transpose: from the errors in x, to which the loops have added theirs, to the errors in a, which replace a. */
    void retreat(Stretch stretch, Reals a, Reals xError);

    /** The derivative of {@link #advance} in one lane of the last run. */
    Tangent tangent(int lane, Tangents tangents);

    /** Takes the points of a run in order. */
    interface Tangent {
        /** Forms the row of x at a point, the q-th of its slot, from the rows of a there and of a and x at the point before. */
        void advance(int point, int q, double a, int aRow, int earlierARow, int xRow, int earlierXRow);
    }

    /** The state of the first lane at the last point, whose x is given. */
    double[] endState(double x);
}
