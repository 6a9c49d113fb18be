package org.fitdnn.baseline;

import java.util.function.Function;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.fit.Refit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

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

    /** A series is scored on at most so many steps. */
    private static final int MOST_STEPS = 100_000;

    private static final int LINEAR_STEPS = 30;
    private static final double PENALTY = 1e-6;
    private static final Logger LOG = LoggerFactory.getLogger(Comparison.class);

    /** Fits on {@code train} and scores on {@code scored}, on the simulated hardware of the model's settings. */
    public static Comparison measure(Fitdnn fitdnn, Model model, Dataset train, Dataset scored) {
        long started = System.nanoTime();
        Settings settings = model.settings().with(Options.BENCH, "");
        Schedule schedule = model.schedule();
        Dataset fitted = Refit.some(train, model, MOST_SAMPLES);
        Dataset held = schedule.carry() ? Refit.some(scored, model, MOST_STEPS) : scored;
        Parameters open = model.scheduled().parameters();
        Model shut = model.withScheduled(model.scheduled()
                .withParameters(
                        new Parameters(open.input(), open.modulations().createLike(), open.biases(), open.output())));
        Function<Model, Score> score = each -> fitdnn.evaluate(fitdnn.configure(each, settings), held);
        Score own = score.apply(model);
        int steps = Polynomial.stepsFor(model, model.stepping().pools() ? 1 : LINEAR_STEPS);
        Dataset known = schedule.carry() ? fitted : train;
        Score linear = WideLinear.suits(model)
                ? WideLinear.score(fitdnn, model, known, held)
                : new Polynomial(model, known, steps, true).score(held);
        Comparison found = new Comparison(
                own.nmse().isPresent() ? "Nmse" : Score.key("", model.schema()),
                Figures.value(own),
                Figures.value(linear),
                steps,
                Figures.value(endsWithRidge(model) ? own : score.apply(refit(fitdnn, model, fitted, settings))),
                Figures.value(score.apply(refit(fitdnn, shut, fitted, settings))),
                Figures.digitalMultiplyAdds(model),
                Figures.loopMultiplyAdds(model));
        LOG.debug("the comparison took {} ms", (System.nanoTime() - started) / 1_000_000);
        return found;
    }

    /** Such a read-out has met all the data with a penalty that suits it, so a second refit could only harm it. */
    private static boolean endsWithRidge(Model model) {
        Settings settings = model.settings();
        return model.schedule().carry()
                && (settings.get(Options.POLISH) > 0 || settings.get(Options.RIDGE) > 0 || settings.get(Options.REFIT));
    }

    /** Without noise, a series can be fitted to so many digits that a fixed penalty would decide its score. */
    private static Model refit(Fitdnn fitdnn, Model model, Dataset train, Settings settings) {
        if (!model.takesSteps()
                || model.stepping().pools()
                || model.schema().goal() != Goal.REGRESSION
                || settings.pause().isPresent()
                || !fitdnn.hardware(model, settings).impairments().isEmpty()) {
            return fitdnn.refit(model, train, PENALTY, settings);
        }
        try (ThreadTeam team = new ThreadTeam(settings.get(Options.THREADS))) {
            return new Refit(model, train, MOST_SAMPLES, team).apply(model);
        }
    }
}
