package org.fitdnn.api.training;

import java.util.List;
import java.util.Optional;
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

/** An estimator for any {@link Schedule}. Only {@link #estimateRun} is required. */
public interface ScheduleEstimator extends GradientEstimator {
    @Override
    ScheduleSensitivity estimateRun(Solver solver, ScheduleSolution solution, Errors errors);

    @Override
    default Optional<String> objectionTo(Schedule schedule) {
        return Optional.empty();
    }

    /** By default it calls {@link #estimateRun} for each stream of a batch. */
    @Override
    default Propagator batches(Solver solver, ScheduleWorkload workload) {
        return Propagator.streamByStream(solver, workload, (solution, errors) -> estimateRun(solver, solution, errors));
    }

    /** @deprecated Use {@link #estimateRun}. Here the output error is not given, so it is passed on as zeros. */
    @Deprecated
    @Override
    default Sensitivity estimate(Solver solver, Solution solution, double[] readoutError) {
        ScheduleSolution general = ScheduleSolution.of(solution);
        Schedule schedule = general.equation().schedule();
        return estimateRun(solver, general, new Errors(List.of(new double[schedule.outputs()]), List.of(readoutError)))
                .asSensitivity(schedule);
    }

    /** @deprecated Use {@link #batches}. */
    @Deprecated
    @Override
    default Propagator propagator(Solver solver, Workload workload) {
        return batches(solver, ScheduleWorkload.of(workload));
    }
}
