package org.fitdnn.training.internal.setup;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.fitdnn.training.internal.engine.Feed;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Chooses between the epochs and Gauss-Newton for a series. The preset's {@code polish} stays only where it pays. */
final class SeriesMethod {
    private static final Logger LOG = LoggerFactory.getLogger(SeriesMethod.class);

    /** Whoever gives one of these wants epochs. */
    private static final List<Parameter<?>> OF_THE_EPOCHS = List.of(
            Options.EPOCHS,
            Options.BATCH_SIZE,
            Options.OPTIMIZER,
            Options.RATE,
            Options.SCHEDULE,
            Options.RATE_SCALE,
            Options.WARMUP,
            Options.DECAY,
            Options.CLIP,
            Options.SPARSITY,
            Options.DROPOUT,
            Options.CENTRE,
            Options.WHITEN,
            Options.WHITEN_GAIN,
            Options.PATIENCE,
            Options.ESTIMATOR,
            Options.WINDOW,
            Options.REFIT);

    /** The normal equations have the square of the weights for each output, and a step's time grows with them. */
    private static final double ENTRIES_THAT_PAY = 1e6;

    private static final double MOST_ENTRIES = 2e7;

    /** With fewer target values, the held-out ones cannot choose among so many weights. */
    private static final int FEWEST_TARGETS = 300;

    /** Gauss-Newton finds its way sooner from loops that forget quickly, and from an input that reaches the neuron's bends. */
    private static final Map<Parameter<Double>, Double> START_FACTORS =
            Map.of(Options.LOOP_GAIN, 0.5, Options.INPUT_GAIN, 1.75);

    /** A forecast can be right to six digits, but only once the loops have forgotten their start to as many. */
    private static final int FORECAST_WASHOUT = 100;

    private SeriesMethod() {}

    /** The settings with {@code epochs}, {@code polish} and the refit as they will run. The solver is the one to train on. */
    static Settings choose(
            Settings settings, Settings user, Schedule schedule, Split split, Solver solver, boolean learnsDelays) {
        Settings epochs = settings.with(Options.POLISH, 0);
        boolean wantsEpochs = learnsDelays
                || OF_THE_EPOCHS.stream().anyMatch(user::isGiven)
                || settings.get(Options.BASELINE).equals("reservoir")
                || (user.isGiven(Options.RIDGE) && user.get(Options.RIDGE) == 0 && !user.isGiven(Options.POLISH));
        if (settings.get(Options.POLISH) == 0 || (wantsEpochs && !user.isGiven(Options.POLISH))) {
            return epochs;
        }
        if (user.isGiven(Options.POLISH)) {
            obstacle(settings, schedule, solver, MOST_ENTRIES).ifPresent(reason -> {
                throw new BadInputException(
                        "--polish cannot be used on this series, since " + reason + "; use --polish 0");
            });
        } else {
            Optional<String> reason = obstacle(settings, schedule, solver, ENTRIES_THAT_PAY)
                    .or(() -> whyItWouldNotPay(settings, split.train()));
            if (reason.isPresent()) {
                LOG.info("Training by epochs and not by Gauss-Newton, since {}", reason.get());
                return epochs;
            }
        }
        if (user.get(Options.REFIT)) {
            throw new IdleSettingException(Options.REFIT, "--polish fits the read-out itself");
        }
        Settings polished = settings.with(Options.REFIT, false);
        if (wantsEpochs) {
            return polished;
        }
        polished = polished.with(Options.EPOCHS, 0);
        if (!settings.get(Options.INIT).isEmpty()) {
            return polished;
        }
        for (Map.Entry<Parameter<Double>, Double> factor : START_FACTORS.entrySet()) {
            polished = user.isGiven(factor.getKey())
                    ? polished
                    : polished.with(factor.getKey(), settings.get(factor.getKey()) * factor.getValue());
        }
        return !user.isGiven(Options.WASHOUT) && isLongForecast(settings, split)
                ? polished.with(Options.WASHOUT, Math.max(FORECAST_WASHOUT, settings.get(Options.WASHOUT)))
                : polished;
    }

    private static boolean isLongForecast(Settings settings, Split split) {
        return Feed.horizon(split.train().schema(), settings) > 0
                && Stream.of(Optional.of(split.train()), split.validation(), split.test())
                        .flatMap(Optional::stream)
                        .flatMapToInt(SeriesChecks::lengths)
                        .allMatch(length -> length >= 4 * FORECAST_WASHOUT);
    }

    private static Optional<String> obstacle(Settings settings, Schedule schedule, Solver solver, double mostEntries) {
        int weights = schedule.inputNodes() * (schedule.inputs() + 1)
                + schedule.links()
                + schedule.neurons().size() * schedule.period()
                + schedule.readoutNodes()
                + 1;
        if (!settings.get(Options.BENCH).isEmpty() || settings.pause().isPresent()) {
            return Optional.of("its pieces cannot be played on a bench or back to back");
        }
        if (solver.forTangents().isEmpty()) {
            return Optional.of("the solver " + Catalog.nameIn(settings.get(Options.SOLVER)) + " gives no tangents");
        }
        if (schedule.outputMap() == OutputMap.CLIP) {
            return Optional.of("its outputs are clipped");
        }
        return (double) weights * weights * schedule.outputs() <= mostEntries
                ? Optional.empty()
                : Optional.of(String.format(
                        Locale.ROOT, "%,d weights for each of %d outputs are too many", weights, schedule.outputs()));
    }

    private static Optional<String> whyItWouldNotPay(Settings settings, Dataset train) {
        int steps = SeriesChecks.lengths(train)
                .map(length -> Math.max(0, length - settings.get(Options.WASHOUT)))
                .sum();
        if (train.schema().goal() == Goal.CLASSIFICATION && train.schema().outputs() > 2) {
            return Optional.of("a squared error suits no more than two classes");
        }
        return steps >= FEWEST_TARGETS
                ? Optional.empty()
                : Optional.of(steps + " scored steps are too few to hold some out");
    }
}
