package org.fitdnn.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Predictor;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.engine.StreamPredictor;

/**
 * How well forecasts hold: free runs from many starts in a series, each after some of its true steps.
 *
 * @param runs all of the same length
 */
public record ForecastScore(List<FreeRun> runs) {
    private static final int MOST_STARTS = 50;

    /** Very long runs get fewer starts, which bounds the time and the memory. */
    private static final int MOST_VALUES = 1_000_000;

    public ForecastScore {
        runs = List.copyOf(runs);
        if (runs.stream().map(run -> run.errors().length).distinct().count() != 1) {
            throw new BadInputException("a forecast's score needs one or more free runs of the same length");
        }
    }

    /** The runs on so many devices of the settings' hardware together, with serial numbers from their {@link Options#DEVICE} on. */
    public static ForecastScore measure(
            Fitdnn fitdnn, Model model, Dataset series, Settings settings, int devices, int steps) {
        if (devices < 1) {
            throw new BadInputException("devices must be at least 1, not " + devices);
        }
        if (!settings.get(Options.BENCH).isEmpty() || settings.pause().isPresent()) {
            throw new BadInputException("--forecast simulates each free run from rest, one step at a time;"
                    + " leave out --bench, --back-to-back and --pause");
        }
        int horizon = Math.max(1, model.settings().get(DataOptions.HORIZON));
        if (settings.isGiven(DataOptions.HORIZON) && settings.get(DataOptions.HORIZON) != horizon) {
            throw new BadInputException(
                    "a free run goes by the model's own horizon of " + horizon + "; leave out --horizon");
        }
        int first = Math.max(1, settings.get(Options.DEVICE));
        return new ForecastScore(IntStream.range(first, first + devices)
                .mapToObj(serial -> fitdnn.configure(model, settings.with(Options.DEVICE, serial)))
                .flatMap(onDevice -> measure(onDevice, series, steps).runs.stream())
                .toList());
    }

    /**
     * Free runs of so many steps, on the solver and the device that the model is configured with.
     *
     * @throws BadInputException if the model does not predict its inputs, or the series is too short
     */
    public static ForecastScore measure(Model model, Dataset series, int steps) {
        return measure(model, series, steps, MOST_STARTS);
    }

    /** The same from at most so many starts. */
    public static ForecastScore measure(Model model, Dataset series, int steps, int mostStarts) {
        StreamPredictor predictor = new StreamPredictor(model, warning -> {});
        predictor.requireForecasts();
        return measure(predictor, series, predictor.horizon(), model.stepping().washout(), steps, mostStarts);
    }

    /**
     * The same for any forecaster. It is reset before each run, and may say by a {@link NumericalException} that one diverges.
     *
     * @param horizon by how many rows the series' targets, and so the predictor's outputs, are ahead of its inputs
     * @param washout how many outputs after a reset are not to be trusted
     */
    public static ForecastScore measure(Predictor predictor, Dataset series, int horizon, int washout, int steps) {
        return measure(predictor, series, horizon, washout, steps, MOST_STARTS);
    }

    private static ForecastScore measure(
            Predictor predictor, Dataset series, int horizon, int washout, int steps, int mostStarts) {
        if (series.schema().goal() != Goal.REGRESSION || horizon < 1 || washout < 0) {
            throw new BadInputException(
                    "free runs need a series whose targets are numbers, a horizon from 1, and a washout from 0");
        }
        Starts starts = new Starts(series, horizon, washout);
        if (steps < 1) {
            throw new BadInputException("a free run needs at least 1 step, not " + steps);
        }
        if (steps > starts.mostSteps()) {
            throw new BadInputException("after a washout of " + washout + ", the series has room for a free run of "
                    + starts.mostSteps() + " steps, but not of " + steps
                    + "; lower --forecast, or score on a longer series");
        }
        int[] known =
                IntStream.range(0, series.size()).filter(series::hasTarget).toArray();
        double[] spreads = known.length == 0
                ? new double[0]
                : Scaling.fit(known.length, i -> series.target(known[i])).spreads();
        if (Arrays.stream(spreads).noneMatch(spread -> spread > 0)) {
            throw new BadInputException("the series never changes, so a forecast's error has no scale");
        }
        Predicate<double[]> tame = nearData(series, known, spreads);
        int count = Math.max(1, Math.min(mostStarts, MOST_VALUES / steps / spreads.length));
        return new ForecastScore(starts.spaced(steps, count).stream()
                .map(start -> FreeRun.of(
                        run(predictor, series, start, horizon, steps, tame),
                        truth(series, start.to() - horizon, steps),
                        spreads))
                .toList());
    }

    /** The longest free run that a series has room for. */
    public static int mostSteps(Model model, Dataset series) {
        return new Starts(
                        series,
                        new StreamPredictor(model).horizon(),
                        model.stepping().washout())
                .mostSteps();
    }

    private static Predicate<double[]> nearData(Dataset series, int[] rows, double[] spreads) {
        List<DoubleSummaryStatistics> ranges = Stream.generate(DoubleSummaryStatistics::new)
                .limit(spreads.length)
                .toList();
        for (int row : rows) {
            double[] target = series.target(row);
            IntStream.range(0, target.length).forEach(p -> ranges.get(p).accept(target[p]));
        }
        return output -> IntStream.range(0, spreads.length)
                .filter(p -> spreads[p] > 0)
                .allMatch(p -> output[p] >= ranges.get(p).getMin() - FreeRun.DIVERGED_ERROR * spreads[p]
                        && output[p] <= ranges.get(p).getMax() + FreeRun.DIVERGED_ERROR * spreads[p]);
    }

    /** The outputs of the last known rows already lie ahead of the data, so they are the first steps. */
    private static double[][] run(
            Predictor predictor, Dataset series, Starts.Start start, int horizon, int steps, Predicate<double[]> tame) {
        List<double[]> outputs = new ArrayList<>();
        predictor.reset();
        try {
            double[][] fed = predictor.next(IntStream.range(start.from(), start.to())
                    .mapToObj(series::input)
                    .toArray(double[][]::new));
            for (int step = 0; step < steps; step++) {
                double[] output = step < horizon
                        ? fed[fed.length - horizon + step]
                        : predictor.forecast(1)[0];
                if (!tame.test(output)) {
                    break;
                }
                outputs.add(output);
            }
            return outputs.toArray(double[][]::new);
        } catch (NumericalException diverged) {
            return outputs.toArray(double[][]::new);
        }
    }

    private static double[][] truth(Dataset series, int firstRow, int steps) {
        double[] gap = new double[series.schema().outputs()];
        Arrays.fill(gap, Double.NaN);
        return IntStream.range(firstRow, firstRow + steps)
                .mapToObj(row -> series.hasTarget(row) ? series.target(row) : gap)
                .toArray(double[][]::new);
    }

    public int steps() {
        return runs.get(0).errors().length;
    }

    /** For each step, the root mean square of the runs' {@link FreeRun#errors}; NaN if all of them meet a gap there. */
    public double[] nrmse() {
        return IntStream.range(0, steps())
                .mapToDouble(step -> Math.sqrt(runs.stream()
                        .mapToDouble(run -> run.errors()[step] * run.errors()[step])
                        .filter(square -> !Double.isNaN(square))
                        .average()
                        .orElse(Double.NaN)))
                .toArray();
    }

    /** The median of the runs' {@link FreeRun#validSteps}. It cannot pass their length. */
    public double validSteps() {
        int[] sorted = runs.stream().mapToInt(FreeRun::validSteps).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2.0;
    }

    /** The run in the middle, by its valid steps and then by its error. */
    public FreeRun typicalRun() {
        return runs.stream()
                .sorted(Comparator.comparingInt(FreeRun::validSteps)
                        .thenComparingDouble(run -> -Arrays.stream(run.errors())
                                .filter(Double::isFinite)
                                .sum()))
                .toList()
                .get((runs.size() - 1) / 2);
    }

    public int divergedRuns() {
        return (int) runs.stream().filter(FreeRun::diverged).count();
    }

    /** What has to be said if some runs diverge. */
    public Optional<String> warning() {
        return Optional.of(String.format(
                        Locale.ROOT,
                        "%d of %d free runs diverge. From there on each counts with an error of %.0f, so the NRMSE is a lower bound",
                        divergedRuns(),
                        runs.size(),
                        FreeRun.DIVERGED_ERROR))
                .filter(text -> divergedRuns() > 0);
    }
}
