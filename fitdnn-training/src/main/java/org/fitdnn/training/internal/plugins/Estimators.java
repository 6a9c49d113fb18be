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

/** The two exact gradient estimators, which other code uses too. */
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

    /** Central differences with the given step. */
    public static GradientEstimator finiteDifference(double step) {
        return new FiniteDifference(step);
    }
}
