package org.fitdnn.baseline;

import java.util.function.Function;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;

/**
 * What the loops add: a model's score beside simpler ones, and where its arithmetic is done. A score is the accuracy, or the
 * NMSE of a series, or else the mean squared error.
 *
 * @param key the name of the scores, such as {@code Accuracy}
 * @param network the model as it was trained
 * @param linear a linear model of the same inputs
 * @param linearSteps how many steps of a series that model sees; 1 for other data, and for the mean of a whole sequence
 * @param refitted the model with its read-out fitted by ridge regression, which is the fair rival of the next. If a series'
 *     training ended with such a fit, this is {@code network}
 * @param shut the same with every loop shut first
 * @param digitalMultiplyAdds those of W_in and W_out, for one sample or one step of a series
 * @param loopMultiplyAdds those that the loops do in the same time
 */
public record Comparison(
        String key,
        double network,
        double linear,
        int linearSteps,
        double refitted,
        double shut,
        long digitalMultiplyAdds,
        long loopMultiplyAdds) {
    /** A refit takes at most so many samples or steps, so that it costs a small part of a training. */
    private static final int MOST_SAMPLES = 10_000;

    /** A series is scored on at most so many steps. Pooled sequences need as many for a refit, having one target each. */
    private static final int MOST_STEPS = 100_000;

    private static final double PENALTY = 1e-6;

    /** Fits on {@code train} and scores on {@code scored}, on the simulated hardware of the model's settings. */
    public static Comparison measure(Fitdnn fitdnn, Model model, Dataset train, Dataset scored) {
        Settings settings = model.settings().with(Options.BENCH, "");
        Schedule schedule = model.schedule();
        Dataset fitted = some(train, model, model.stepping().pools() ? MOST_STEPS : MOST_SAMPLES);
        Dataset held = schedule.carry() ? some(scored, model, MOST_STEPS) : scored;
        Parameters open = model.scheduled().parameters();
        Model shut = model.withScheduled(model.scheduled()
                .withParameters(
                        new Parameters(open.input(), open.modulations().createLike(), open.biases(), open.output())));
        Function<Model, Score> score = each -> fitdnn.evaluate(fitdnn.configure(each, settings), held);
        Score own = score.apply(model);
        LinearModel linear = new LinearModel(model);
        long periods = model.schema().features() / schedule.inputs();
        return new Comparison(
                own.nmse().isPresent() ? "Nmse" : Score.key("", model.schema()),
                value(own),
                linear.score(fitdnn, schedule.carry() ? fitted : train, held)
                        * (own.nmse().isPresent() && own.value() > 0 ? value(own) / own.value() : 1),
                linear.steps(),
                value(endsWithRidge(model) ? own : score.apply(fitdnn.refit(model, fitted, PENALTY, settings))),
                value(score.apply(fitdnn.refit(shut, fitted, PENALTY, settings))),
                periods * schedule.inputNodes() * schedule.inputs()
                        + (long) schedule.outputs() * schedule.readoutNodes(),
                periods * schedule.links());
    }

    /** Such a read-out has met all the data with a penalty that suits it, so a second refit could only harm it. */
    private static boolean endsWithRidge(Model model) {
        Settings settings = model.settings();
        return model.schedule().carry()
                && (settings.get(Options.POLISH) > 0 || settings.get(Options.RIDGE) > 0 || settings.get(Options.REFIT));
    }

    private static double value(Score score) {
        return score.nmse().orElse(score.value());
    }

    private static Dataset some(Dataset samples, Model model, int most) {
        int[] starts = samples.sequenceStarts();
        if (starts.length > 0 && model.stepping().pools()) {
            int every = 1 + samples.size() / most;
            return samples.steps(IntStream.range(0, starts.length)
                    .filter(i -> i % every == 0)
                    .flatMap(i -> IntStream.range(starts[i], i + 1 < starts.length ? starts[i + 1] : samples.size())));
        }
        if (starts.length > 0) {
            return samples.steps(IntStream.range(
                    0, Math.min(samples.size(), most + model.stepping().washout())));
        }
        int count = Math.min(samples.size(), most);
        return samples.subset(IntStream.range(0, count)
                .map(i -> (int) ((long) i * samples.size() / count))
                .toArray());
    }
}
