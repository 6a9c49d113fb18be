package org.fitdnn.hardware;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.training.Model;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.LabChoice;
import org.fitdnn.training.internal.text.Json;
import org.fitdnn.training.internal.text.Toml;

/** Makes profiles from others, and writes them. */
public final class Profiles {
    static final String DELAY_ERROR = "loops.delay-error";
    static final String DELAY_OFFSETS = "loops.delay-offsets";

    static final String MEASURED_FOR = "loops.measured-for";
    private static final String GAIN_FACTORS = "loops.gain-factors";

    private Profiles() {}

    /** What is left of a profile on a perfect bench of its kind: the twin of a model's lab, or else any measured loops. */
    static Hardware known(Fitdnn fitdnn, Model model, Hardware hardware) {
        Set<String> measured = new HashSet<>(hardware.impairments());
        measured.retainAll(Set.of(GAIN_FACTORS, DELAY_OFFSETS));
        return LabChoice.hasLab(model.settings()) || measured.isEmpty()
                ? fitdnn.hardware(model, Settings.defaults())
                : hardware.onlyThese(measured);
    }

    /** The {@link #known} part with one more impairment of the whole profile; empty if that adds nothing. */
    static Optional<Hardware> knownAnd(String impairment, Model model, Hardware known, Hardware whole) {
        if (LabChoice.hasLab(model.settings())) {
            // The keys of its errors begin as its own does, as in modulator.leaks and modulator.leak-errors.
            Map<String, String> keys = new HashMap<>(whole.values());
            keys.keySet().removeIf(key -> !key.startsWith(impairment.replaceFirst("s$", "")));
            return Optional.of(known.with(keys)).filter(added -> !added.values().equals(known.values()));
        }
        Set<String> names = new HashSet<>(known.impairments());
        return !names.add(impairment)
                ? Optional.empty()
                : Optional.of(names.size() == 1 ? whole.only(impairment) : whole.onlyThese(names));
    }

    static Hardware without(Fitdnn fitdnn, Hardware hardware, String... keys) {
        Map<String, String> values = new HashMap<>(hardware.values());
        values.keySet().removeAll(Set.of(keys));
        return fitdnn.hardware(Settings.defaults()).with(values);
    }

    /** With known gains and delays in place of random ones. */
    static Hardware withLoops(Fitdnn fitdnn, Hardware hardware, double[] gainFactors, double[] delayOffsets) {
        return without(
                        fitdnn,
                        hardware,
                        "loops.gain-error",
                        DELAY_ERROR,
                        "loops.gain-errors",
                        "loops.delay-errors",
                        MEASURED_FOR)
                .with(Map.of(GAIN_FACTORS, list(gainFactors), DELAY_OFFSETS, list(delayOffsets)));
    }

    private static String list(double[] values) {
        return Arrays.stream(values).mapToObj(Double::toString).collect(Collectors.joining(","));
    }

    /** A profile as a file for {@code --hardware}. */
    public static String toToml(Hardware profile) {
        ObjectNode root = Json.object();
        profile.values().forEach((key, text) -> {
            int dot = key.indexOf('.');
            ObjectNode table = dot < 0 ? root : root.withObjectProperty(key.substring(0, dot));
            String name = key.substring(dot + 1);
            try {
                List<BigDecimal> numbers =
                        Stream.of(text.split(",", -1)).map(BigDecimal::new).toList();
                if (numbers.size() == 1) {
                    table.put(name, numbers.get(0));
                } else {
                    numbers.forEach(table.putArray(name)::add);
                }
            } catch (NumberFormatException e) {
                table.put(name, text);
            }
        });
        return Toml.write(root);
    }
}
