package org.fitdnn.cli.internal.report;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Model;

/** What a model does on a series, step by step: its prediction over the target, and its error in time. */
final class SeriesExhibit {
    private static final int SHOWN_STEPS = 1000;
    private static final int MOST_STEPS = 100_000;
    private static final int BINS = 200;

    private SeriesExhibit() {}

    static Map<String, Object> of(Fitdnn fitdnn, Model model, Dataset series) {
        int washout = model.stepping().washout();
        Dataset head = series.steps(IntStream.range(0, Math.min(series.size(), washout + MOST_STEPS)));
        double[][] outputs = fitdnn.predict(model, head);
        int[] starts = head.sequenceStarts().length == 0 ? new int[1] : head.sequenceStarts();
        int[] scored = IntStream.range(0, starts.length)
                .flatMap(i -> IntStream.range(starts[i] + washout, i + 1 < starts.length ? starts[i + 1] : head.size()))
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
