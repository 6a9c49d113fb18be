package org.fitdnn.study;

import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.fitdnn.api.RandomStream;
import org.fitdnn.training.Settings;

/**
 * One training of a study.
 *
 * @param point its values of the settings in the grid
 * @param settings all its settings
 * @param cosineSamples as in {@link Study}
 */
public record Trial(Map<String, String> point, Settings settings, int cosineSamples) {
    private static final Set<String> WITHOUT_EFFECT = Set.of("threads", "download", "mirror", "timeout", "cache");

    public Trial {
        point = Collections.unmodifiableMap(new LinkedHashMap<>(point));
    }

    /** A hash of what decides its result. A study that is changed or extended thus keeps just the trials that still hold. */
    public String id() {
        long key = cosineSamples;
        for (Map.Entry<String, String> setting : settings.asMap().entrySet()) {
            if (!WITHOUT_EFFECT.contains(setting.getKey()) || point.containsKey(setting.getKey())) {
                key = RandomStream.key(RandomStream.key(key, setting.getKey()), setting.getValue());
            }
        }
        return HexFormat.of().toHexDigits(key);
    }
}
