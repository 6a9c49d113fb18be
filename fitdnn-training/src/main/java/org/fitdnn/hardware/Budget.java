package org.fitdnn.hardware;

import java.util.DoubleSummaryStatistics;
import java.util.stream.Collectors;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;

/**
 * What a network asks of a bench with one fibre for each loop.
 *
 * @param slotSeconds θ
 * @param latencySeconds LNθ
 * @param inferencesPerSecond with inputs back to back, leaving the neuron no time to settle between them
 * @param longestFibreMetres the longest loop
 * @param fibreMetres all loops together
 * @param splittingLossDb the least loss of a passive split into D loops, 10 log₁₀ D
 * @param fibreLossDb the loss along the longest loop
 */
public record Budget(
        double slotSeconds,
        double latencySeconds,
        double inferencesPerSecond,
        double longestFibreMetres,
        double fibreMetres,
        double splittingLossDb,
        double fibreLossDb) {
    /** The group delay of standard single-mode fibre (ITU-T G.652.D) at 1550 nm. */
    public static final double FIBRE_SECONDS_PER_METRE = 4.893e-9;

    private static final double FIBRE_DB_PER_METRE = 0.2e-3;

    /** With so many seconds to a unit of model time. */
    public static Budget of(Architecture shape, double timeUnit) {
        return ofSchedule(Schedule.of(shape), timeUnit);
    }

    /** The same for any schedule. For a series, an inference is one step. The split is that of the neuron with the most loops. */
    public static Budget ofSchedule(Schedule shape, double timeUnit) {
        long ways =
                shape.loops().stream()
                        .collect(Collectors.groupingBy(Loop::from, Collectors.counting()))
                        .values()
                        .stream()
                        .max(Long::compare)
                        .orElse(1L);
        double slot = shape.theta() * timeUnit;
        DoubleSummaryStatistics metres = shape.loops().stream()
                .mapToDouble(loop -> loop.delay() * slot / FIBRE_SECONDS_PER_METRE)
                .summaryStatistics();
        return new Budget(
                slot,
                shape.period() * slot,
                1 / (shape.period() * slot),
                Math.max(0, metres.getMax()),
                metres.getSum(),
                10 * Math.log10((double) ways),
                FIBRE_DB_PER_METRE * Math.max(0, metres.getMax()));
    }
}
