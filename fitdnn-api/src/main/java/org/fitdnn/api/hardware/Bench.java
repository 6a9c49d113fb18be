package org.fitdnn.api.hardware;

import java.util.List;
import java.util.Optional;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Solver;

/**
 * An experiment in the loop. Training plays each sample on it, takes the loss from what was measured, and takes the
 * gradient through the simulated network as its twin. Calls never overlap.
 *
 * <p>{@link #play} serves the paper's network. For series and other schedules, implement {@link ScheduleBench}.
 */
@FunctionalInterface
public interface Bench {
    /**
     * Plays J, b and each M_d, slot by slot, and measures x at the end of each slot.
     *
     * @return the N values of the last layer, or those of all L·N slots
     */
    double[] play(DelayEquation signals);

    /**
     * Plays all periods in one go, from rest, for a schedule to which it has no objection.
     *
     * @return for each period, x in the nodes of the read-out ports; or in all its slots, one neuron after another
     */
    default List<double[]> run(ScheduleEquation signals) {
        return List.of(play(signals.asDelayEquation()));
    }

    /** Why it cannot play the schedule, if it cannot. By default it plays the paper's case only. */
    default Optional<String> objectionTo(Schedule schedule) {
        return schedule.architecture().isPresent()
                ? Optional.empty()
                : Optional.of("it knows only the paper's network, and not this schedule");
    }

    /** So many periods after its longest loop has emptied, it has forgotten its past. A long series is played in parts, each after such a lead. */
    default int memory() {
        return 100;
    }

    /** A solver whose read-out is measured on this bench. All that cannot be measured comes from the simulated twin. */
    default Solver inTheLoop(Solver twin) {
        return new BenchSolver(this, twin);
    }
}
