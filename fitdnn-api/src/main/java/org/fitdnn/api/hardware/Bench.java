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
 * <p>Implement {@link ScheduleBench}.
 */
@FunctionalInterface
public interface Bench {
    /** @deprecated Call {@link #run}, and implement {@link ScheduleBench}. */
    @Deprecated
    double[] play(DelayEquation signals);

    /**
     * Plays J, b and each M_d through all periods, from rest, and measures x at the end of each slot.
     *
     * @return for each period, x in the nodes of the read-out ports; or in all its slots, one neuron after another
     */
    @SuppressWarnings("deprecation")
    default List<double[]> run(ScheduleEquation signals) {
        return List.of(play(signals.asDelayEquation()));
    }

    /** Why it cannot play the schedule, if it cannot. By default it plays the paper's case only. */
    default Optional<String> objectionTo(Schedule schedule) {
        return schedule.isPaper()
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
