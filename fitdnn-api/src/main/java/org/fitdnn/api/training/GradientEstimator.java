package org.fitdnn.api.training;

import java.util.Optional;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;

/**
 * Carries an error from the read-out back to the signals that drive the neuron. The two matrix products around that,
 * W_in and W_out, are differentiated exactly by the framework. Only {@link #estimate} is required.
 */
@FunctionalInterface
public interface GradientEstimator {
    /** The gradient of a loss whose gradient in the read-out of {@code solution} is {@code readoutError}. */
    Sensitivity estimate(Solver solver, Solution solution, double[] readoutError);

    /** Why this estimator cannot work with the solver or the neuron, if it cannot. */
    default Optional<String> objection(Solver solver, Neuron neuron) {
        return Optional.empty();
    }

    /** Whether it gives the true gradient of the solve, so that it can be held to finite differences. */
    default boolean isExact() {
        return false;
    }

    /** The float32 form for training: the solver forward, this estimator back. By default it calls {@link #estimate}. */
    default Propagator propagator(Solver solver, Workload workload) {
        return Propagator.rowByRow(solver, workload, (solution, error) -> estimate(solver, solution, error));
    }
}
