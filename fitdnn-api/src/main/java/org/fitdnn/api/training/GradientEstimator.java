package org.fitdnn.api.training;

import java.util.Optional;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Errors;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;

/**
 * Carries an error from the read-out back to the signals that drive the neuron. The two matrix products around that,
 * W_in and W_out, are differentiated exactly by the framework. Implement {@link ScheduleEstimator}.
 */
@FunctionalInterface
public interface GradientEstimator {
    /** @deprecated Call {@link #estimateRun}, and implement {@link ScheduleEstimator}. */
    @Deprecated
    Sensitivity estimate(Solver solver, Solution solution, double[] readoutError);

    /** Why this estimator cannot work with the solver or the neuron, if it cannot. */
    default Optional<String> objection(Solver solver, Neuron neuron) {
        return Optional.empty();
    }

    /** Whether it gives the true gradient of the solve, so that it can be held to finite differences. */
    default boolean isExact() {
        return false;
    }

    /** @deprecated Use {@link #batches}. */
    @Deprecated
    default Propagator propagator(Solver solver, Workload workload) {
        return Propagator.rowByRow(solver, workload, (solution, error) -> estimate(solver, solution, error));
    }

    /** Why this estimator cannot work on the schedule, if it cannot. By default it works on the paper's case only. */
    default Optional<String> objectionTo(Schedule schedule) {
        return schedule.isPaper()
                ? Optional.empty()
                : Optional.of("it knows only the paper's network, and not this schedule");
    }

    /** The gradient of a loss with these errors, on a schedule to which it has no objection. */
    @SuppressWarnings("deprecation")
    default ScheduleSensitivity estimateRun(Solver solver, ScheduleSolution solution, Errors errors) {
        return ScheduleSensitivity.of(
                solution.equation().schedule(),
                estimate(solver, solution.asSolution(), errors.readouts().get(0)));
    }

    /** The float32 form for training: the solver forward, this estimator back. */
    @SuppressWarnings("deprecation")
    default Propagator batches(Solver solver, ScheduleWorkload workload) {
        return propagator(solver, workload.asWorkload());
    }
}
