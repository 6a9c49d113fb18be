package org.fitdnn.api.solver;

import java.util.Optional;
import java.util.OptionalInt;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;

/** Solves the delay equation. Only {@link #solve} is required. A solver holds no run state and is shared by threads. */
@FunctionalInterface
public interface Solver {
    /**
     * Solves for one input in float64.
     *
     * @throws org.fitdnn.api.NumericalException if it cannot go on; see {@link DelayEquation#failureAt}
     */
    Solution solve(DelayEquation equation);

    /** Why this solver cannot handle the neuron, if it cannot. By default it handles first-order neurons only. */
    default Optional<String> objection(Neuron neuron) {
        return neuron instanceof Nonlinearity ? Optional.empty() : Optional.of("it solves first-order neurons only");
    }

    /** Whether it follows the equation's {@link Circuit}. If not, it is only given ideal equations. */
    default boolean marchesInTime() {
        return false;
    }

    /** The largest |M_d| that has an effect, to which training keeps. */
    default double gainLimit() {
        return Double.POSITIVE_INFINITY;
    }

    /** Whether its solutions implement {@link Solution#adjoint}. */
    default boolean hasAdjoint() {
        return false;
    }

    /** The order at which its error falls as its {@code substeps} parameter grows, if it has one. */
    default OptionalInt order() {
        return OptionalInt.empty();
    }

    /** The float32 form for training and scoring, with the adjoint as its backward pass. By default it calls {@link #solve}. */
    default Propagator propagator(Workload workload) {
        return Propagator.rowByRow(this, workload, Solution::adjoint);
    }
}
