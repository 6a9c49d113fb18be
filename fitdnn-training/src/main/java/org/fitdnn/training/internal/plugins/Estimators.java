package org.fitdnn.training.internal.plugins;

import java.util.Optional;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.solver.Errors;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.api.training.ScheduleEstimator;

/** The built-in gradient estimators. */
public final class Estimators {
    private Estimators() {}

    /** The exact gradient of the solve that was run. */
    public static GradientEstimator adjoint() {
        return new ScheduleEstimator() {
            @Override
            public ScheduleSensitivity estimateRun(Solver solver, ScheduleSolution solution, Errors errors) {
                return solution.adjoint(errors.readouts());
            }

            @Override
            public Optional<String> objection(Solver solver, Neuron neuron) {
                return solver.hasAdjoint() ? Optional.empty() : Optional.of("the solver has no adjoint");
            }

            @Override
            public boolean isExact() {
                return true;
            }

            @Override
            public Propagator batches(Solver solver, ScheduleWorkload workload) {
                return solver.batches(workload);
            }
        };
    }

    /** The paper's back-propagation: exact for its network equations, and an approximation for the delay equation. */
    public static GradientEstimator backprop() {
        return new Backprop(true);
    }

    /** Back-propagation as in a multilayer perceptron, which is right in the map limit only. */
    public static GradientEstimator classical() {
        return new Backprop(false);
    }

    /** Central differences with the given step. */
    public static GradientEstimator finiteDifference(double step) {
        return new FiniteDifference(step);
    }
}
