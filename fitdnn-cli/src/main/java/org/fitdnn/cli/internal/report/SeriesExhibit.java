package org.fitdnn.cli.internal.report;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.forecast.ForecastScore;
import org.fitdnn.forecast.FreeRun;
import org.fitdnn.training.Model;
import org.fitdnn.training.Score;
import org.jspecify.annotations.Nullable;

/** What a model does on a series, step by step: its prediction over the target, and its error in time. */
final class SeriesExhibit {
    private static final int SHOWN_STEPS = 1000;
    private static final int MOST_STEPS = 100_000;
    private static final int BINS = 200;
    private static final int FREE_STEPS = 500;
    private static final int FREE_STARTS = 9;
    private static final int FREE_OUTPUTS = 3;

    private SeriesExhibit() {}

    /** A typical free run over its truth, and the error of several. Empty unless the model can feed its outputs back. */
    static Optional<Map<String, Object>> freeRuns(Model model, Dataset series, Score score) {
        if (score.lastValueNmse().isEmpty()) {
            return Optional.empty();
        }
        ForecastScore runs;
        try {
            // Half of the room is left for the starts to differ.
            int steps = Math.min(FREE_STEPS, ForecastScore.mostSteps(model, series) / 2);
            runs = ForecastScore.measure(model, series, steps, FREE_STARTS);
        } catch (BadInputException cannotRunFreely) {
            return Optional.empty();
        }
        FreeRun shown = runs.typicalRun();
        List<String> names = List.copyOf(score.nmseByName().keySet());
        return Optional.of(Output.record(
                "runs", runs.runs().size(),
                "validSteps", runs.validSteps(),
                "limit", FreeRun.MOST_VALID_ERROR,
                "nrmse", Output.numbers(runs.nrmse()),
                "errors", Output.numbers(shown.errors()),
                "warnings", runs.warning().stream().toList(),
                "signals",
                        IntStream.range(0, Math.min(FREE_OUTPUTS, names.size()))
                                .mapToObj(p -> Output.record(
                                        "name", names.get(p),
                                        "truth", column(shown.truth(), p),
                                        "forecast", column(shown.outputs(), p)))
                                .toList()));
    }

    private static List<@Nullable Double> column(double[][] rows, int column) {
        return Output.numbers(
                Arrays.stream(rows).mapToDouble(row -> row[column]).toArray());
    }

    static Map<String, Object> of(Fitdnn fitdnn, Model model, Dataset series) {
        int washout = model.stepping().washout();
        Dataset head = series.steps(IntStream.range(0, Math.min(series.size(), washout + MOST_STEPS)));
        double[][] outputs = fitdnn.predict(model, head);
        int[] starts = head.sequenceStarts().length == 0 ? new int[1] : head.sequenceStarts();
        int[] scored = IntStream.range(0, starts.length)
                .flatMap(i -> IntStream.range(starts[i] + washout, i + 1 < starts.length ? starts[i + 1] : head.size()))
                .filter(head::hasTarget)
                .toArray();
        Schema schema = model.schema();
        boolean classes = schema.goal() == Goal.CLASSIFICATION;
        IntToDoubleFunction predicted =
                row -> classes ? schema.outputNames().indexOf(model.className(outputs[row])) : outputs[row][0];
        IntToDoubleFunction loss = row -> {
            double[] target = head.target(row);
            return classes
                    ? (predicted.applyAsDouble(row) == head.label(row) ? 0 : 1)
                    : IntStream.range(0, target.length)
                            .mapToDouble(p -> Math.pow(outputs[row][p] - target[p], 2))
                            .average()
                            .orElseThrow();
        };
        int bin = (scored.length + BINS - 1) / BINS;
        return Output.record(
                "name",
                classes
                        ? "class"
                        : schema.outputNames().isEmpty()
                                ? "output"
                                : schema.outputNames().get(0),
                "classes",
                classes ? schema.outputNames() : List.of(),
                "steps",
                Arrays.stream(scored)
                        .limit(SHOWN_STEPS)
                        .mapToObj(row -> new double[] {
                            row + 1, classes ? head.label(row) : head.target(row)[0], predicted.applyAsDouble(row)
                        })
                        .toList(),
                "bin",
                bin,
                "errors",
                IntStream.iterate(0, from -> from < scored.length, from -> from + bin)
                        .mapToObj(from -> {
                            double mean = Arrays.stream(scored, from, Math.min(scored.length, from + bin))
                                    .mapToDouble(loss)
                                    .average()
                                    .orElseThrow();
                            return new double[] {scored[from] + 1, classes ? mean : Math.sqrt(mean)};
                        })
                        .toList());
    }
}
