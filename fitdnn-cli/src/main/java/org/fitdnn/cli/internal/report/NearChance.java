package org.fitdnn.cli.internal.report;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Score;

/** Says when a run has learnt next to nothing. */
public final class NearChance {
    /** The least share of what guessing gets wrong that a model must get right. */
    private static final double LEAST_GAIN = 0.1;

    private static final int MOST_ROWS = 100_000;

    private NearChance() {}

    /** A warning with what to try, if always guessing the commonest class, or the mean, does nearly as well. */
    public static Optional<String> of(Score score, Dataset samples) {
        String guess;
        if (score.isClassification()) {
            double commonest = Stream.of(score.confusion())
                            .mapToInt(row -> Arrays.stream(row).sum())
                            .max()
                            .orElse(0)
                    / (double) score.samples();
            guess = score.value() < commonest + LEAST_GAIN * (1 - commonest)
                    ? "always naming the commonest class scores " + Output.value("Accuracy", commonest)
                    : "";
        } else {
            double variance = Arrays.stream(Scaling.fit(Math.min(MOST_ROWS, samples.size()), samples::target)
                            .spreads())
                    .map(spread -> spread * spread)
                    .average()
                    .orElse(0);
            guess = score.nmse().orElse(variance > 0 ? score.value() / variance : 0) > 1 - LEAST_GAIN
                    ? "always giving the mean has an MSE of " + Output.value("Mse", variance)
                    : "";
        }
        return Optional.of(guess)
                .filter(text -> !text.isEmpty())
                .map(
                        text -> "the score is near chance: " + text
                                + ". Check with `fitdnn data` that the label is the right column; try more --epochs or another --rate; for a device, see `fitdnn probe` and --operating-point auto");
    }
}
