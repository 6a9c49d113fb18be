package org.fitdnn.api.solver;

import java.util.Optional;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;

/** A solver for any {@link Schedule}. Only {@link #run} is required: the paper's case is handed to it as one schedule among others. */
public interface ScheduleSolver extends Solver {
    @Override
    ScheduleSolution run(ScheduleEquation equation);

    @Override
    default Optional<String> objectionTo(Schedule schedule) {
        return Optional.empty();
    }

    /** By default it calls {@link #run} for each stream of a batch. */
    @Override
    default Propagator batches(ScheduleWorkload workload) {
        return Propagator.streamByStream(this, workload, (solution, errors) -> solution.adjoint(errors.readouts()));
    }

    /** @deprecated Use {@link #run}. */
    @Deprecated
    @Override
    default Solution solve(DelayEquation equation) {
        return new RaisedSolution(equation, run(ScheduleEquation.of(equation)));
    }

    /** @deprecated Use {@link #batches}. */
    @Deprecated
    @Override
    default Propagator propagator(Workload workload) {
        return batches(ScheduleWorkload.of(workload));
    }
}
