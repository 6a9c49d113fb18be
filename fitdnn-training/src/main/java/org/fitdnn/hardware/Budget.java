package org.fitdnn.hardware;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.Collectors;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.Model;

/**
 * What a network asks of a bench with one fibre for each loop.
 *
 * @param slotSeconds θ
 * @param latencySeconds LNθ
 * @param inferencesPerSecond with inputs back to back, and with the pause
 * @param longestFibreMetres the longest loop
 * @param fibreMetres all loops together
 * @param splittingLossDb the least loss of a passive split into D loops, 10 log₁₀ D
 * @param fibreLossDb the loss along the longest loop
 * @param pauseSeconds the pause, for each inference
 * @param amplifierGainDb the least gain that makes up for both losses and leaves the largest |M_d|, a ratio of powers
 */
public record Budget(
        double slotSeconds,
        double latencySeconds,
        double inferencesPerSecond,
        double longestFibreMetres,
        double fibreMetres,
        double splittingLossDb,
        double fibreLossDb,
        double pauseSeconds,
        double amplifierGainDb) {
    /** The group delay of standard single-mode fibre (ITU-T G.652.D) at 1550 nm. */
    public static final double FIBRE_SECONDS_PER_METRE = 4.893e-9;

    private static final double FIBRE_DB_PER_METRE = 0.2e-3;

    /** With no pause, and for |M_d| up to 1. */
    public Budget(
            double slotSeconds,
            double latencySeconds,
            double inferencesPerSecond,
            double longestFibreMetres,
            double fibreMetres,
            double splittingLossDb,
            double fibreLossDb) {
        this(
                slotSeconds,
                latencySeconds,
                inferencesPerSecond,
                longestFibreMetres,
                fibreMetres,
                splittingLossDb,
                fibreLossDb,
                0,
                splittingLossDb + fibreLossDb);
    }

    /**
     * For a model that is played on these inputs. An inference is a sample, a picture, a step, or a sequence that is pooled.
     *
     * @param pause the slots after each sample, picture or sequence
     * @param gainLimit the largest |M_d| that the bench is to reach; if it is infinite, the model's own
     */
    public static Budget ofModel(Model model, Dataset inputs, int pause, double timeUnit, double gainLimit) {
        Budget period = ofSchedule(model.schedule(), timeUnit);
        double runs = Playlist.runStarts(model, inputs).length;
        double inferences = model.stepping().pools() ? runs : inputs.size();
        double latency = period.latencySeconds * model.periodsPerSample() * (inputs.size() / inferences);
        double waiting = period.slotSeconds * pause * (runs / inferences);
        double gain = Double.isFinite(gainLimit)
                ? gainLimit
                : Arrays.stream(model.scheduled().parameters().modulations().data)
                        .map(Math::abs)
                        .max()
                        .orElse(0);
        return new Budget(
                period.slotSeconds,
                latency,
                1 / (latency + waiting),
                period.longestFibreMetres,
                period.fibreMetres,
                period.splittingLossDb,
                period.fibreLossDb,
                waiting,
                period.amplifierGainDb + (gain > 0 ? 10 * Math.log10(gain) : 0));
    }

    /** @deprecated Use {@link #ofSchedule}. */
    @Deprecated
    public static Budget of(Architecture shape, double timeUnit) {
        return ofSchedule(Schedule.of(shape), timeUnit);
    }

    /**
     * The same for loops that delay a voltage. They have no fibre, and buffers split the signal without loss. A gain of M is then
     * 20 log₁₀ M decibels.
     */
    public Budget withoutFibre() {
        double decibels = 2 * (amplifierGainDb - splittingLossDb - fibreLossDb);
        return new Budget(slotSeconds, latencySeconds, inferencesPerSecond, 0, 0, 0, 0, pauseSeconds, decibels);
    }

    /** With so many seconds to a unit of model time. For a series, an inference is one step. The split is that of the neuron with the most loops. */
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
