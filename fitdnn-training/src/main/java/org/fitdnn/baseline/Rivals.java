package org.fitdnn.baseline;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.forecast.ForecastScore;
import org.fitdnn.study.Study;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Spread;

/**
 * Trained networks beside simpler models. Each rival is tuned on a held-out fifth of a network's training part, then fitted on the
 * whole of it, and scored on the same outputs as the network.
 *
 * @param key the name of the scores: {@code testAccuracy}, for a series {@code testNmse}, and otherwise {@code testMse}
 * @param rows {@code network}, {@code reservoir}, {@code polynomial}, {@code linear}, and for a forecast {@code last-value}
 * @param warnings what has to be said beside the table
 */
public record Rivals(String key, List<Row> rows, List<String> warnings) {
    /**
     * One kind of model.
     *
     * @param name as in {@link Rivals#rows}
     * @param results one for each network
     */
    public record Row(String name, List<Result> results) {
        public Row {
            results = List.copyOf(results);
        }

        /** The mean and the standard deviation over the seeds. */
        public Spread score() {
            return Spread.of(results.stream().map(Result::score).toList());
        }
    }

    /**
     * One model's figures.
     *
     * @param score as {@link Rivals#key} names it
     * @param details any {@link org.fitdnn.training.Score#details}, under keys such as {@code BitErrorRate}
     * @param forecast its free runs, if it predicts its own inputs
     * @param weights how many were fitted
     * @param multiplyAdds those that a computer does for one sample or step
     * @param loopMultiplyAdds those that the loops do in the same time
     * @param choice what its tuning chose, in words
     */
    public record Result(
            double score,
            Map<String, Double> details,
            Optional<ForecastScore> forecast,
            long weights,
            long multiplyAdds,
            long loopMultiplyAdds,
            String choice) {}

    public Rivals {
        rows = List.copyOf(rows);
        warnings = List.copyOf(warnings);
    }

    /** Trains a network for each of so many seeds, and tunes its rivals. A forecast also gets free runs of up to 1,000 steps. */
    public static Rivals compare(Fitdnn fitdnn, Settings settings, Data data, int seeds) {
        return of(
                fitdnn,
                study(fitdnn, settings, data, seeds).trials().stream()
                        .map(trial -> fitdnn.train(trial.settings(), data).model())
                        .toList(),
                data,
                OptionalInt.empty());
    }

    /**
     * The trainings of a comparison: one for each seed from the settings' own on, and for each fold.
     *
     * @throws BadInputException if they could not be trained or compared
     */
    public static Study study(Fitdnn fitdnn, Settings settings, Data data, int seeds) {
        if (seeds < 1 || seeds > Contest.MOST_SEEDS) {
            throw new BadInputException("--seeds must be from 1 to " + Contest.MOST_SEEDS + ", not " + seeds);
        }
        List<String> all = IntStream.range(0, seeds)
                .mapToObj(i -> Integer.toString(settings.get(Options.SEED) + i))
                .toList();
        Study study = new Study(settings, Map.of(Options.SEED.name(), all), 0);
        Contest.scoredPart(fitdnn.resolve(study.trials().get(0).settings(), data), data);
        return study;
    }

    /**
     * The rivals of networks that have been trained on this data, with the same settings but for their seeds and folds.
     *
     * @param freeSteps the length of the free runs, or 0 for none; by default as in {@link #compare}
     */
    public static Rivals of(Fitdnn fitdnn, List<Model> networks, Data data, OptionalInt freeSteps) {
        if (networks.isEmpty()) {
            throw new BadInputException("a comparison needs at least one network");
        }
        return new Contest(fitdnn, data, freeSteps).among(networks);
    }

    public Optional<Row> row(String name) {
        return rows.stream().filter(row -> row.name.equals(name)).findFirst();
    }

    /** The rivals whose mean score is better than the network's. */
    public List<Row> winners() {
        double sign = key.endsWith("Accuracy") ? 1 : -1;
        return rows.stream()
                .filter(row ->
                        sign * row.score().mean() > sign * rows.get(0).score().mean())
                .toList();
    }
}
