package org.fitdnn.training;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;

/**
 * One pass through the training part.
 *
 * @param epoch its number, from 1
 * @param trainLoss the mean loss of its samples, each as it was met
 * @param scores the {@link Score#value} of each part that was scored after it, under its {@link Score#key}
 * @param trainSeconds the time for the updates
 * @param scoreSeconds the time for the scores
 */
public record Epoch(int epoch, double trainLoss, Map<String, Double> scores, double trainSeconds, double scoreSeconds) {
    public Epoch {
        scores = Collections.unmodifiableMap(new TreeMap<>(scores));
    }

    /** For a Gauss-Newton step on a series, the loss on the training steps that it held out. Empty for a true epoch. */
    public OptionalDouble heldOutLoss() {
        Double loss = scores.get("heldOutLoss");
        return loss == null ? OptionalDouble.empty() : OptionalDouble.of(loss);
    }

    /** The components and the scores under their keys in {@code metrics.json}. */
    public Map<String, Number> asMap() {
        Map<String, Number> fields = new LinkedHashMap<>();
        fields.put("epoch", epoch);
        fields.put("trainLoss", trainLoss);
        fields.putAll(scores);
        fields.put("trainSeconds", trainSeconds);
        fields.put("scoreSeconds", scoreSeconds);
        return fields;
    }
}
