package org.fitdnn.hardware;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Spread;

/**
 * A model's scores on several manufactured devices, and its error budget.
 *
 * @param ideal the score without impairments, but for what has been measured: a calibration's loops, or a lab's twin. Beside a
 *     bench, it is simulated
 * @param devices the score on each device
 * @param alone for each impairment, the mean {@link Score#value} when it is the only one beside those
 */
public record HardwareScore(Score ideal, List<Score> devices, Map<String, Double> alone) {
    /** The budget takes a solve of all samples for each impairment and device, so it stops at this many devices. */
    private static final int BUDGET_DEVICES = 3;

    public HardwareScore {
        devices = List.copyOf(devices);
        alone = Collections.unmodifiableMap(new TreeMap<>(alone));
    }

    /** Scores on so many devices of the settings' hardware, with serial numbers from their {@link Options#DEVICE} on. */
    public static HardwareScore measure(Fitdnn fitdnn, Model model, Dataset samples, Settings settings, int devices) {
        return measure(
                fitdnn,
                model,
                samples,
                settings,
                devices,
                fitdnn.hardware(settings).impairments());
    }

    /** The same with a budget of only these impairments. With none it is much quicker. */
    public static HardwareScore measure(
            Fitdnn fitdnn, Model model, Dataset samples, Settings settings, int devices, List<String> budgeted) {
        if (devices < 1) {
            throw new BadInputException("devices must be at least 1, not " + devices);
        }
        int first = Math.max(1, settings.get(Options.DEVICE));
        Hardware hardware = fitdnn.hardware(model, settings);
        List<Score> onDevices = IntStream.range(first, first + devices)
                .mapToObj(serial ->
                        fitdnn.evaluate(fitdnn.configure(model, settings.with(Options.DEVICE, serial)), samples))
                .toList();
        // A bench cannot be rid of its impairments, so the other scores are its twin's, and it is not played again.
        boolean simulated = settings.get(Options.BENCH).isEmpty();
        Settings twin = settings.without(Options.BENCH);
        BiFunction<Hardware, Integer, List<Score>> scores = (profile, count) -> IntStream.range(first, first + count)
                .mapToObj(serial ->
                        fitdnn.evaluate(fitdnn.configure(model, twin.with(Options.DEVICE, serial), profile), samples))
                .toList();
        Hardware known = Profiles.known(fitdnn, model, hardware);
        Score ideal = simulated && hardware.impairments().isEmpty()
                ? onDevices.get(0)
                : scores.apply(known, 1).get(0);
        Map<String, Double> alone = new HashMap<>();
        for (String impairment : budgeted) {
            alone.put(
                    impairment,
                    Profiles.knownAnd(impairment, model, known, hardware)
                            .map(added -> mean(
                                    simulated && hardware.impairments().size() == 1
                                            ? onDevices
                                            : scores.apply(added, Math.min(devices, BUDGET_DEVICES))))
                            .orElse(ideal.value()));
        }
        return new HardwareScore(ideal, onDevices, alone);
    }

    public double mean() {
        return mean(devices);
    }

    /** The sample standard deviation over the devices; 0 for one. */
    public double spread() {
        return Spread.of(devices.stream().map(Score::value).toList()).deviation();
    }

    /** By how much an impairment alone lowers the accuracy, or raises the mean squared error. */
    public double cost(String impairment) {
        double change = Objects.requireNonNull(alone.get(impairment), impairment) - ideal.value();
        return ideal.isClassification() ? 0 - change : change;
    }

    private static double mean(List<Score> scores) {
        return Spread.of(scores.stream().map(Score::value).toList()).mean();
    }
}
