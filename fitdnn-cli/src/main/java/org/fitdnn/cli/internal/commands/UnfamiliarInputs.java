package org.fitdnn.cli.internal.commands;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.training.Model;

/** Notices inputs that are unlike the training data. A bounded neuron would give a plausible answer to them all the same. */
final class UnfamiliarInputs {
    private static final int LOOKED_AT = 1000;
    private static final double FAR_BRIGHTNESS = 0.35;
    private static final double FAR_DEVIATIONS = 10;

    private UnfamiliarInputs() {}

    /** What is odd about the samples, in words that follow their file's name. */
    static Optional<String> of(Model model, Dataset samples, boolean inverted) {
        List<double[]> inputs = IntStream.range(0, Math.min(LOOKED_AT, samples.size()))
                .mapToObj(samples::input)
                .toList();
        if (inputs.isEmpty()) {
            return Optional.empty();
        }
        return model.brightness().isPresent()
                ? brightness(model.brightness().getAsDouble(), inputs, inverted)
                : column(model, inputs);
    }

    private static Optional<String> brightness(double trained, List<double[]> inputs, boolean inverted) {
        double mean = inputs.stream().flatMapToDouble(Arrays::stream).average().orElse(trained);
        return Math.abs(mean - trained) > FAR_BRIGHTNESS
                ? Optional.of(String.format(
                        Locale.ROOT,
                        "has a mean brightness of %.2f, and the training data had %.2f; if dark and light are swapped, add %s",
                        mean,
                        trained,
                        inverted ? "--no-invert" : "--invert"))
                : Optional.empty();
    }

    /** The first standardised column whose mean is far off. Those that encode words are left out, as a rare word is no fault. */
    private static Optional<String> column(Model model, List<double[]> inputs) {
        double[] means = model.inputScaling().means();
        double[] spreads = model.inputScaling().spreads();
        List<String> names = model.schema().featureNames();
        for (int i = 0; i < Math.min(means.length, inputs.get(0).length); i++) {
            int column = i;
            double mean = inputs.stream()
                    .mapToDouble(input -> input[column])
                    .average()
                    .orElseThrow();
            boolean word = inputs.stream().allMatch(input -> input[column] == 0 || input[column] == 1)
                    && means[i] > 0
                    && means[i] < 1;
            if (spreads[i] > 0 && !word && Math.abs(mean - means[i]) > FAR_DEVIATIONS * spreads[i]) {
                return Optional.of(String.format(
                        Locale.ROOT,
                        "has a mean of %.4g in %s, and the training data had %.4g +- %.2g; is it in another unit?",
                        mean,
                        names.isEmpty() ? "input " + (i + 1) : names.get(i),
                        means[i],
                        spreads[i]));
            }
        }
        return Optional.empty();
    }
}
