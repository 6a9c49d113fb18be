package org.fitdnn.training.internal.setup;

import java.util.stream.Stream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/** How a training begins in a lab, where the loops only attenuate, carry the whole output, and are never reset. */
final class LabStart {
    private static final int LONGEST_WINDOW = 1000;

    private LabStart() {}

    /**
     * The preset's settings, suited to the lab. An AC coupling takes out the mean of the drive, but slowly. Pieces that are shorter
     * than that would learn to rely on a mean that the bench does not keep.
     */
    static Settings suited(Settings settings, Settings given, GeneralNeuron neuron, Dataset samples) {
        Settings suited = Settings.defaults().with(Options.X0, LabChoice.restOf(neuron));
        boolean oneSeries = samples.sequenceStarts().length == 1
                && settings.get(Options.POOL).equals("none");
        if (oneSeries) {
            int period = settings.layerSizes().stream().mapToInt(size -> size).sum();
            double longestLoop =
                    numbers(settings.get(Options.DELAYS)).max(Double::compare).orElseThrow();
            double steps =
                    Math.max(Settling.slowestTime(neuron) / settings.get(Options.THETA), 3 * longestLoop) / period;
            int window = (int) Math.min(3 * steps, Math.min(LONGEST_WINDOW, samples.size() / 4.0));
            suited = suited.with(Options.WINDOW, Math.max(settings.get(Options.WINDOW), window))
                    .with(
                            Options.WASHOUT,
                            Math.max(settings.get(Options.WASHOUT), Math.min(window / 3, samples.size() / 40)));
        } else if (given.get(Options.POLISH) == 0 && !given.isGiven(Options.ESTIMATOR)) {
            suited = suited.with(Options.BACK_TO_BACK, true).with(Options.POLISH, 0);
        }
        return settings.with(suited).with(given.without(Options.X0));
    }

    /**
     * Turns random gains into settings of the modulators. Each open loop then adds its share of the output at rest, which b takes
     * out again.
     */
    static void adapt(Parameters weights, Schedule schedule, Settings settings) {
        Double[] factors = numbers(settings.partsOf(Options.HARDWARE.name()).getOrDefault("loops.gain-factors", ""))
                .toArray(Double[]::new);
        double rest = schedule.neurons().get(0).x0();
        schedule.forEachOpenSpan((loop, slots, link) -> {
            for (int i = 0; i < slots.length(); i++) {
                double setting = Math.min(1, Math.abs(weights.modulations().get(link + i) / factors[loop]));
                weights.modulations().set(link + i, setting);
                weights.biases().add(0, slots.start() + i, -factors[loop] * setting * rest);
            }
        });
    }

    private static Stream<Double> numbers(String list) {
        return Stream.of(list.split(",", -1)).map(Double::valueOf);
    }
}
