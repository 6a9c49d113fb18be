package org.fitdnn.training;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A finished training.
 *
 * @param model the result, with every setting resolved
 * @param epochs its history
 * @param validation the model's score on the validation part, if there is one
 * @param test its score on the test part, if there is one and it was scored
 * @param fittedShares for {@code validation} or {@code test}, if the model was fitted on some of that part, their {@link
 *     FittedRows#shareOf share}
 */
public record Run(
        Model model,
        List<Epoch> epochs,
        Optional<Score> validation,
        Optional<Score> test,
        Map<String, Double> fittedShares) {
    public Run {
        epochs = List.copyOf(epochs);
        fittedShares = Collections.unmodifiableMap(new TreeMap<>(fittedShares));
    }

    /** A run whose scored parts are new to its model. */
    public Run(Model model, List<Epoch> epochs, Optional<Score> validation, Optional<Score> test) {
        this(model, epochs, validation, test, Map.of());
    }

    /** What has to be said beside the scores. */
    public List<String> warnings() {
        return Stream.concat(
                        fittedShares.entrySet().stream()
                                .flatMap(part -> FittedRows.warning(part.getKey(), part.getValue()).stream()),
                        test.or(this::validation).flatMap(Score::warning).stream())
                .toList();
    }

    /** The scores that there are, under the names of their parts: {@code validation}, then {@code test}. */
    public Map<String, Score> parts() {
        Map<String, Score> parts = new LinkedHashMap<>();
        validation.ifPresent(score -> parts.put("validation", score));
        test.ifPresent(score -> parts.put("test", score));
        return parts;
    }

    /**
     * The final scores under their {@link Score#key}s, and any fitted shares under their {@link FittedRows#key}s. A forecast
     * also has its {@link Score#lastValueNmse}: on the test part, or else on the validation part.
     */
    public Map<String, Double> scores() {
        Map<String, Double> scores = new LinkedHashMap<>();
        parts().forEach((part, score) -> {
            scores.putAll(score.asMap(part));
            scores.putAll(score.details(part));
        });
        test.or(this::validation)
                .ifPresent(score -> score.lastValueNmse().ifPresent(nmse -> scores.put(Score.LAST_VALUE_KEY, nmse)));
        fittedShares.forEach((part, share) -> scores.put(FittedRows.key(part), share));
        return scores;
    }
}
