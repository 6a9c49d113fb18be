package org.fitdnn.api.solver;

import java.util.Optional;
import java.util.OptionalInt;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;

/**
 * Solves the delay equation. A solver holds no run state and is shared by threads.
 *
 * <p>For the paper's network only {@link #solve} is required, and such a solver is refused for any other schedule. To
 * solve them all, implement {@link ScheduleSolver}.
 */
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

    /** All limits to which training keeps. By default, only the {@link #gainLimit}. */
    default SignalLimits limits() {
        return SignalLimits.ofGain(gainLimit());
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

    /** Why this solver cannot handle the schedule, if it cannot. By default it handles the paper's case only. */
    default Optional<String> objectionTo(Schedule schedule) {
        return schedule.architecture().isPresent()
                ? Optional.empty()
                : Optional.of("it knows only the paper's network, and not this schedule");
    }

    /** {@link #solve} for a schedule to which it has no objection. */
    default ScheduleSolution run(ScheduleEquation equation) {
        return new LoweredSolution(equation, solve(equation.asDelayEquation()));
    }

    /** {@link #propagator} for a schedule to which it has no objection. */
    default Propagator batches(ScheduleWorkload workload) {
        return propagator(workload.asWorkload());
    }
}
