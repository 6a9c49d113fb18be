package org.fitdnn.training;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A finished training.
 *
 * @param model the result, with every setting resolved
 * @param epochs its history
 * @param validation the model's score on the validation part, if there is one
 * @param test its score on the test part, if there is one and it was scored
 */
public record Run(Model model, List<Epoch> epochs, Optional<Score> validation, Optional<Score> test) {
    public Run {
        epochs = List.copyOf(epochs);
    }

    /** The final scores under their {@link Score#key}s. */
    public Map<String, Double> scores() {
        Map<String, Double> scores = new LinkedHashMap<>();
        validation.ifPresent(score -> scores.putAll(score.asMap("validation")));
        test.ifPresent(score -> scores.putAll(score.asMap("test")));
        return scores;
    }
}
