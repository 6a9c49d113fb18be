package org.fitdnn.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Solver;

/** The loss of a network on some samples, in float64: which of them make one solve, and what is read from it. */
final class Objective {
    /**
     * One solve.
     *
     * @param inputs one for each period
     * @param targets one for each period, or a single one for the pooled read-out
     */
    record Episode(List<double[]> inputs, List<double[]> targets, long firstSample) {}

    private final Stepping stepping;
    private final List<Episode> episodes = new ArrayList<>();
    private int terms;

    /** If the schedule carries its state, samples that are no series are taken as one sequence. */
    Objective(Schedule schedule, Stepping stepping, Dataset samples) {
        this.stepping = stepping;
        int[] starts = !schedule.carry() || stepping.scansRows()
                ? IntStream.range(0, samples.size()).toArray()
                : samples.sequenceStarts().length == 0 ? new int[1] : samples.sequenceStarts();
        long periods = 0;
        for (int i = 0; i < starts.length; i++) {
            int end = i + 1 < starts.length ? starts[i + 1] : samples.size();
            List<double[]> inputs = IntStream.range(starts[i], end)
                    .mapToObj(samples::input)
                    .flatMap(input -> Stepping.periodsOf(schedule, input).stream())
                    .toList();
            List<double[]> targets = IntStream.range(stepping.pools() ? end - 1 : starts[i], end)
                    .mapToObj(samples::target)
                    .toList();
            episodes.add(new Episode(inputs, targets, periods));
            periods += inputs.size();
            terms += targets.size();
        }
    }

    List<Episode> episodes() {
        return episodes;
    }

    /** The number of targets, over which the loss is the mean. */
    int terms() {
        return terms;
    }

    static ScheduleSolution solve(ScheduledNetwork network, Solver solver, Episode episode) {
        return solver.run(network.equation(episode.inputs, episode.firstSample));
    }

    /** One read-out for each target. */
    List<double[]> readouts(ScheduleSolution solution) {
        return stepping.pools()
                ? List.of(stepping.pooledReadout(solution))
                : IntStream.range(0, solution.equation().periods())
                        .mapToObj(solution::readout)
                        .toList();
    }

    /** The transpose of {@link #readouts}: from one error for each target to one for each period. */
    List<double[]> spread(List<double[]> errors, int periods) {
        return !stepping.pools()
                ? errors
                : IntStream.range(0, periods)
                        .mapToObj(period -> Arrays.stream(errors.get(0))
                                .map(error -> error * stepping.share(period, periods))
                                .toArray())
                        .toList();
    }

    /** An episode's share of the loss. */
    double loss(ScheduledNetwork network, List<double[]> readouts, Episode episode) {
        return IntStream.range(0, readouts.size())
                        .mapToDouble(i -> network.schedule()
                                .outputMap()
                                .loss(network.scores(readouts.get(i)), episode.targets.get(i)))
                        .sum()
                / terms;
    }
}
