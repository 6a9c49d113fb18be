package org.fitdnn.training.internal.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.text.Toml;
import org.jspecify.annotations.Nullable;

/** Spots values that were typed in seconds, hertz or amperes where another unit is meant. */
final class UnitWarnings {
    /** No sensible setting is this many times too large or too small, and an SI prefix that was left out often is. */
    private static final double FAR = 1e4;

    private final List<String> warnings = new ArrayList<>();

    private UnitWarnings() {}

    /** The rate is the neuron's own, or else α. */
    static List<String> of(Catalog catalog, String neuron, Settings given, double rate) {
        UnitWarnings found = new UnitWarnings();
        found.checkNeuron(catalog, neuron);
        double theta = given.get(Options.THETA);
        if (theta * rate < 1 / FAR) {
            found.add(
                    "theta = %s looks like seconds, but it is in units of model time, in which the neuron takes %.3g to"
                            + " respond. Divide it by the time unit",
                    theta, 1 / rate);
        } else if (theta * rate > FAR) {
            found.add(
                    "the neuron's rate (alpha) of %.3g looks like hertz, but theta = %s is in the same units of time."
                            + " Give both in one unit, or try --operating-point auto",
                    rate, theta);
        }
        found.checkHardware(profile(given), Math.max(rate, 1 / theta));
        return found.warnings;
    }

    private static Map<String, String> profile(Settings given) {
        Path file = Path.of(given.get(Options.HARDWARE));
        Map<String, String> values =
                new HashMap<>(Files.isRegularFile(file) ? Toml.flatten(Toml.read(file)) : Map.of());
        values.putAll(given.partsOf(Options.HARDWARE.name()));
        return values;
    }

    private void checkHardware(Map<String, String> profile, double fastest) {
        number(profile.get("drive.bandwidth"))
                .filter(bandwidth -> bandwidth > FAR * fastest)
                .ifPresent(bandwidth -> add(
                        "drive.bandwidth = %s looks like hertz, but it is a rate in units of model time."
                                + " Multiply it by 2 pi and by the time unit",
                        bandwidth));
        for (String key : List.of("readout.jitter", "loops.delay-error")) {
            number(profile.get(key))
                    .filter(time -> time > 0 && time < 1 / (FAR * FAR))
                    .ifPresent(time -> add("%s = %s looks like seconds, but it is in slots", key, time));
        }
    }

    private void checkNeuron(Catalog catalog, String spec) {
        Map<String, String> typed = catalog.argumentsIn(Neuron.class, spec);
        for (Parameter<?> parameter :
                catalog.factory(Neuron.class, Catalog.nameIn(spec)).parameters()) {
            if (parameter.defaultValue() instanceof Double usual) {
                number(typed.get(parameter.name()))
                        .ifPresent(value -> check(parameter, value, Math.abs(value / usual)));
            }
        }
    }

    private void check(Parameter<?> parameter, double value, double ratio) {
        String unit = parameter.unit();
        if (unit.equals("model time") && ratio > 0 && ratio < 1 / FAR) {
            add("the neuron's %s = %s looks like seconds, but it is in units of model time", parameter.name(), value);
        } else if (unit.matches("m[AVW]") && ratio > 0 && ratio < 0.01) {
            add(
                    "the neuron's %s = %s looks like %s, but it is in %s",
                    parameter.name(),
                    value,
                    Map.of("mA", "amperes", "mV", "volts", "mW", "watts").getOrDefault(unit, ""),
                    unit);
        }
    }

    /** What is no number is refused elsewhere. */
    private static Optional<Double> number(@Nullable String text) {
        return Optional.ofNullable(text)
                .map(String::strip)
                .filter(digits -> digits.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?"))
                .map(Double::valueOf);
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private void add(String format, Object... values) {
        warnings.add(String.format(Locale.ROOT, format, values));
    }
}
