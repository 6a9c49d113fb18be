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
 * W_in and W_out, are differentiated exactly by the framework. For the paper's network only {@link #estimate} is
 * required. To serve any schedule, implement {@link ScheduleEstimator}.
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

    /** Why this estimator cannot work on the schedule, if it cannot. By default it works on the paper's case only. */
    default Optional<String> objectionTo(Schedule schedule) {
        return schedule.architecture().isPresent()
                ? Optional.empty()
                : Optional.of("it knows only the paper's network, and not this schedule");
    }

    /** {@link #estimate} for a schedule to which it has no objection. */
    default ScheduleSensitivity estimateRun(Solver solver, ScheduleSolution solution, Errors errors) {
        return ScheduleSensitivity.of(
                solution.equation().schedule(),
                estimate(solver, solution.asSolution(), errors.readouts().get(0)));
    }

    /** {@link #propagator} for a schedule to which it has no objection. */
    default Propagator batches(Solver solver, ScheduleWorkload workload) {
        return propagator(solver, workload.asWorkload());
    }
}
