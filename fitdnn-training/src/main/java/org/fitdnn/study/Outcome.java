package org.fitdnn.study;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What came of a trial.
 *
 * @param metrics its final scores, and {@code trainLoss}, the least {@code heldOutLoss} and {@code gradientCosine} where they apply
 * @param seconds how long it took
 * @param error why it failed, or an empty string
 */
public record Outcome(Map<String, Double> metrics, double seconds, String error) implements Serializable {
    public Outcome {
        metrics = Collections.unmodifiableMap(new LinkedHashMap<>(metrics));
    }

    public boolean failed() {
        return !error.isEmpty();
    }
}
