package org.fitdnn.hardware;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.text.Json;
import org.fitdnn.training.internal.text.Toml;

/** Makes profiles from others, and writes them. */
public final class Profiles {
    static final String DELAY_ERROR = "loops.delay-error";
    static final String DELAY_OFFSETS = "loops.delay-offsets";

    private Profiles() {}

    static Hardware without(Fitdnn fitdnn, Hardware hardware, String... keys) {
        Map<String, String> values = new HashMap<>(hardware.values());
        values.keySet().removeAll(Set.of(keys));
        return fitdnn.hardware(Settings.defaults()).with(values);
    }

    /** With known gains and delays in place of random ones. */
    static Hardware withLoops(Fitdnn fitdnn, Hardware hardware, double[] gainFactors, double[] delayOffsets) {
        return without(fitdnn, hardware, "loops.gain-error", DELAY_ERROR)
                .with(Map.of("loops.gain-factors", list(gainFactors), DELAY_OFFSETS, list(delayOffsets)));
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
