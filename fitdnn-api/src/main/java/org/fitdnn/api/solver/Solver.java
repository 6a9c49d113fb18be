package org.fitdnn.api.solver;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;

/**
 * Solves the delay equation. A solver holds no run state and is shared by threads.
 *
 * <p>Implement {@link ScheduleSolver}. One that has only the older {@link #solve} is refused for all but the paper's case.
 */
@FunctionalInterface
public interface Solver {
    /** @deprecated Call {@link #run}, and implement {@link ScheduleSolver}. */
    @Deprecated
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

    /** Whether an input of its batches meets what those before it left behind, so that they must be run in order. */
    default boolean remembersInputs() {
        return false;
    }

    /** Whether its solutions implement {@link ScheduleSolution#adjoint}. */
    default boolean hasAdjoint() {
        return false;
    }

    /**
     * This solver at a resolution that will do for derivatives, if its propagators give {@link Propagator#tangents} for a schedule
     * that carries its state. Gauss-Newton needs them.
     */
    default Optional<Solver> forTangents() {
        return Optional.empty();
    }

    /**
     * {@link #batches} for workloads that differ from this one only as copies of a device do. A solver that chooses its resolution
     * on the probes can do so once for all of them.
     */
    default Function<ScheduleWorkload, Propagator> batchesLike(ScheduleWorkload typical) {
        return this::batches;
    }

    /** The order at which its error falls as its {@code substeps} parameter grows, if it has one. */
    default OptionalInt order() {
        return OptionalInt.empty();
    }

    /** @deprecated Use {@link #batches}. */
    @Deprecated
    default Propagator propagator(Workload workload) {
        return Propagator.rowByRow(this, workload, Solution::adjoint);
    }

    /** Why this solver cannot handle the schedule, if it cannot. By default it handles the paper's case only. */
    default Optional<String> objectionTo(Schedule schedule) {
        return schedule.isPaper()
                ? Optional.empty()
                : Optional.of("it knows only the paper's network, and not this schedule");
    }

    /**
     * Solves in float64, for a schedule to which it has no objection.
     *
     * @throws org.fitdnn.api.NumericalException if it cannot go on; see {@link ScheduleEquation#failureAt}
     */
    @SuppressWarnings("deprecation")
    default ScheduleSolution run(ScheduleEquation equation) {
        return new LoweredSolution(equation, solve(equation.asDelayEquation()));
    }

    /** The float32 form for training and scoring, with the adjoint as its backward pass. */
    @SuppressWarnings("deprecation")
    default Propagator batches(ScheduleWorkload workload) {
        return propagator(workload.asWorkload());
    }
}
