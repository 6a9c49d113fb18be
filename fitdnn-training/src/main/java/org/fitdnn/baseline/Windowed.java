package org.fitdnn.baseline;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.training.Model;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Score;
import org.fitdnn.training.Stepping;
import org.fitdnn.training.internal.pieces.Episodes;

/**
 * The outputs that a network is scored on, each with the inputs that a filter sees for it.
 *
 * @param data in the user's units
 * @param outputs in the order of the data
 */
record Windowed(Dataset data, List<Output> outputs) {
    /**
     * One output. It is read from one row, or pooled over several.
     *
     * @param start the first row of its sequence
     * @param from the first row that it is read from
     * @param row the last one, which holds its target
     */
    record Output(int start, int from, int row) {}

    static Windowed of(Model model, Dataset samples) {
        Dataset data = samples.encoded(model.schema().encoding());
        Stepping stepping = model.stepping();
        Episodes episodes =
                new Episodes(data, model.schedule(), stepping.scansRows(), stepping.pools(), stepping::unscored);
        return new Windowed(
                data,
                episodes.wholes().stream()
                        .flatMap(whole -> episodes.scored(whole)
                                .map(step -> episodes.targetRow(whole, step))
                                .mapToObj(row -> {
                                    int start = episodes.row(whole, 0);
                                    return new Output(
                                            start,
                                            stepping.pools() ? Math.min(row, start + stepping.washout()) : row,
                                            row);
                                }))
                        .toList());
    }

    /** A fifth of the outputs, or the others: of a series the last ones, and otherwise every fifth. */
    Windowed part(boolean held, boolean inTime) {
        int size = outputs.size();
        return new Windowed(
                data,
                IntStream.range(0, size)
                        .filter(i -> (inTime ? 5L * (i + 1) > 4L * size : i % 5 == 4) == held)
                        .mapToObj(outputs::get)
                        .toList());
    }

    /** At most so many outputs, evenly spaced. */
    Windowed some(int most) {
        int count = Math.min(most, outputs.size());
        return new Windowed(
                data,
                IntStream.range(0, count)
                        .mapToObj(i -> outputs.get((int) ((long) i * outputs.size() / count)))
                        .toList());
    }

    double[] target(int output) {
        return data.target(outputs.get(output).row);
    }

    /** As a network's, from a function that gives each output: values in the targets' units, or the scores of classes. */
    Score score(Model model, Function<Output, double[]> answer) {
        Schema schema = model.schema();
        List<double[]> answers = outputs.stream().map(answer).toList();
        int size = answers.size();
        if (schema.goal() == Goal.CLASSIFICATION) {
            double[] losses = IntStream.range(0, size)
                    .mapToDouble(i -> OutputMap.SOFTMAX.loss(answers.get(i), target(i)))
                    .toArray();
            int[] labels =
                    outputs.stream().mapToInt(output -> data.label(output.row)).toArray();
            int[] decisions = answers.stream()
                    .map(model::className)
                    .mapToInt(schema.outputNames()::indexOf)
                    .toArray();
            return model.takesSteps() && !model.stepping().pools()
                    ? Score.ofSymbols(schema, losses, labels, decisions)
                    : new Score(schema, losses, labels, decisions);
        }
        double[][] squares = IntStream.range(0, size)
                .mapToObj(i -> {
                    double[] errors = target(i);
                    Arrays.setAll(errors, p -> Math.pow(errors[p] - answers.get(i)[p], 2));
                    return errors;
                })
                .toArray(double[][]::new);
        double[] losses = Stream.of(squares)
                .mapToDouble(own -> Arrays.stream(own).average().orElseThrow())
                .toArray();
        double[] spreads = Scaling.fit(size, this::target).spreads();
        double[] nmses = Scaling.fit(size, i -> squares[i]).means();
        Arrays.setAll(nmses, p -> spreads[p] > 0 ? nmses[p] / (spreads[p] * spreads[p]) : Double.NaN);
        return Score.ofSeries(schema, losses, model.schedule().carry() ? nmses : new double[0], new double[0]);
    }
}
