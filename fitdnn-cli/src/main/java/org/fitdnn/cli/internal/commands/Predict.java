package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.cli.internal.output.Csv;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Model;
import org.fitdnn.training.Predictor;
import org.fitdnn.training.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Prints a CSV of predictions for tables, arrays or pictures. A series model carries its state from row to row.")
final class Predict extends ModelAction {
    /** Up to here, a float64 solve of each is over before the float32 path has warmed up. */
    private static final int FEW = 8;

    private static final int BLOCK = 4096;
    /** Of memory for a line, as a map and as text. */
    private static final long LEAST_JSON_BYTES = 400;

    @Parameters(index = "1..*", arity = "1..*", paramLabel = "FILE", description = "files or folders to predict")
    private List<Path> files = List.of();

    @Option(
            names = "--forecast",
            paramLabel = "K",
            description = "after the last row of a series, feed the output back for so many more steps")
    private int forecast;

    /** One prediction, and where its sample came from. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Line(String file, long row, String sequence, double[] output) {}

    Predict() {
        super(joined(
                SOLVING,
                DataOptions.LABEL,
                DataOptions.FEATURES,
                DataOptions.INVERT,
                DataOptions.MISSING,
                DataOptions.HEADER,
                DataOptions.DECIMAL,
                DataOptions.SHEET,
                DataOptions.SEQUENCE));
    }

    @Override
    public Integer call() {
        Model model = configured();
        boolean series = model.takesSteps();
        if (forecast < 0
                || ((forecast > 0 || given().isGiven(DataOptions.SEQUENCE)) && !series)
                || (forecast > 0 && model.stepping().pools())) {
            throw new BadInputException(
                    "--forecast and --sequence are for a model of a series; a forecast needs one that predicts each step, and a number from 0");
        }
        Settings source = model.settings().only(List.of(DataOptions.SEQUENCE)).with(given());
        requireRoomForJson(model);
        // All but a long forecast is predicted before anything is printed, so that an error leaves no half table.
        List<Supplier<Stream<Line>>> lines = new ArrayList<>();
        for (Path file : files) {
            Data data = fitdnn().inputs(model, given().with(DataOptions.DATA, file.toString()));
            int before = 0;
            for (Dataset part :
                    Stream.concat(Stream.of(data.train()), data.test().stream()).toList()) {
                warnIfUnfamiliar(model, part, file.toString());
                lines.addAll(
                        series
                                ? sequences(model, part, file.toString(), before)
                                : List.of(samples(model, part, file.toString(), before)));
                before += part.size();
            }
        }
        return show(model, !source.get(DataOptions.SEQUENCE).isEmpty(), lines);
    }

    private Supplier<Stream<Line>> samples(Model model, Dataset part, String file, int before) {
        double[][] outputs = part.size() > FEW
                ? fitdnn().predict(model, part)
                : IntStream.range(0, part.size())
                        .mapToObj(sample -> model.predict(part.input(sample), sample))
                        .toArray(double[][]::new);
        return () -> IntStream.range(0, outputs.length)
                .mapToObj(sample -> isRow(part, sample)
                        ? new Line(file, before + rowOf(part, sample), "", outputs[sample])
                        : new Line(part.name(sample), 1, "", outputs[sample]));
    }

    private List<Supplier<Stream<Line>>> sequences(Model model, Dataset part, String file, int before) {
        int[] starts = part.sequenceStarts().length == 0 ? new int[1] : part.sequenceStarts();
        if (model.stepping().pools()) {
            double[][] outputs = fitdnn().predict(model, part);
            return List.of(() -> IntStream.range(0, starts.length)
                    .mapToObj(i -> isRow(part, starts[i])
                            ? new Line(file, before + rowOf(part, starts[i]), part.sequenceName(i), outputs[i])
                            : new Line(part.name(starts[i]), 1, "", outputs[i])));
        }
        Predictor predictor = fitdnn().predictor(model);
        List<Supplier<Stream<Line>>> lines = new ArrayList<>();
        for (int i = 0; i < starts.length; i++) {
            int start = starts[i];
            int length = (i + 1 < starts.length ? starts[i + 1] : part.size()) - start;
            String name = part.sequenceName(i);
            // A forecast goes on past the file's rows, also where the newest of them came first.
            long last = Math.max(rowOf(part, start), rowOf(part, start + length - 1));
            BiFunction<Long, double[], Line> line = (step, output) -> isRow(part, start)
                    ? new Line(
                            file,
                            before + (step < length ? rowOf(part, start + step.intValue()) : last + step - length + 1),
                            name,
                            output)
                    : new Line(part.name(start), step + 1, name, output);
            // A long forecast is made as it is printed, and the next sequence has to wait for the predictor.
            lines.add(
                    forecast > BLOCK && i > 0
                            ? () -> sequence(predictor, part, start, length, line)
                                    .get()
                            : sequence(predictor, part, start, length, line));
        }
        return lines;
    }

    /** Predicts the rows and the forecast's first block at once, and the further blocks when their lines are asked for. */
    private Supplier<Stream<Line>> sequence(
            Predictor predictor, Dataset part, int start, int length, BiFunction<Long, double[], Line> line) {
        predictor.reset();
        // One flat array, so that a long series takes little more memory than its numbers.
        DoubleStream.Builder values = DoubleStream.builder();
        for (int done = 0; done < length; done += BLOCK) {
            Stream.of(predictor.next(IntStream.range(start + done, start + Math.min(length, done + BLOCK))
                            .mapToObj(part::input)
                            .toArray(double[][]::new)))
                    .flatMapToDouble(Arrays::stream)
                    .forEach(values);
        }
        int first = Math.min(forecast, BLOCK);
        if (first > 0) {
            Stream.of(predictor.forecast(first)).flatMapToDouble(Arrays::stream).forEach(values);
        }
        double[] flat = values.build().toArray();
        int outputs = flat.length / (length + first);
        return () -> Stream.concat(
                IntStream.range(0, length + first)
                        .mapToObj(step -> line.apply(
                                (long) step, Arrays.copyOfRange(flat, step * outputs, (step + 1) * outputs))),
                LongStream.iterate(first, done -> done < forecast, done -> done + BLOCK)
                        .boxed()
                        .flatMap(done -> {
                            double[][] block = predictor.forecast((int) Math.min(BLOCK, forecast - done));
                            return IntStream.range(0, block.length)
                                    .mapToObj(step -> line.apply(length + done + step, block[step]));
                        }));
    }

    /** JSON is one value, or else one error, so it cannot be printed as it is made. */
    private void requireRoomForJson(Model model) {
        long bytes = forecast
                * (LEAST_JSON_BYTES + (long) Double.BYTES * model.schema().outputs());
        if (wantsJson() && bytes > Runtime.getRuntime().maxMemory()) {
            throw new BadInputException(
                    "--forecast " + forecast
                            + " does not fit into memory as JSON; lower it, or leave out --json, since CSV is printed as it is made");
        }
    }

    private int show(Model model, boolean named, List<Supplier<Stream<Line>>> parts) {
        boolean classes = model.schema().goal() == Goal.CLASSIFICATION;
        Stream<Line> lines = parts.stream().flatMap(Supplier::get);
        if (wantsJson()) {
            return print(
                    lines.map(line -> {
                                Map<String, Object> json = Output.record(
                                        "file",
                                        line.file,
                                        "row",
                                        line.row,
                                        "prediction",
                                        classes ? model.className(line.output) : line.output,
                                        "output",
                                        line.output);
                                json.putAll(named ? Map.of("sequence", line.sequence) : Map.of());
                                return json;
                            })
                            .toList(),
                    "");
        }
        Csv.write(out(), header(model.schema(), named), lines.map(line -> {
            List<Object> cells =
                    new ArrayList<>(named ? List.of(line.file, line.row, line.sequence) : List.of(line.file, line.row));
            outputCells(model, line.output).forEach(cells::add);
            return cells;
        }));
        return 0;
    }

    static Stream<Object> outputCells(Model model, double[] output) {
        // Probabilities are good to float32; a target with a large offset needs more digits.
        return model.schema().goal() == Goal.CLASSIFICATION
                ? Stream.concat(
                        Stream.of(model.className(output)),
                        Arrays.stream(output).mapToObj(value -> (float) value))
                : Arrays.stream(output).mapToObj(value -> value);
    }

    private static List<String> header(Schema schema, boolean named) {
        return Stream.concat(
                        named ? Stream.of("file", "row", "sequence") : Stream.of("file", "row"), outputColumns(schema))
                .toList();
    }

    static Stream<String> outputColumns(Schema schema) {
        boolean classes = schema.goal() == Goal.CLASSIFICATION;
        List<String> header = new ArrayList<>();
        if (classes || schema.outputs() == 1) {
            header.add("prediction");
        }
        for (int p = 0; (classes || schema.outputs() > 1) && p < schema.outputs(); p++) {
            header.add(
                    classes
                            ? "p(" + schema.outputNames().get(p) + ")"
                            : schema.outputNames().isEmpty()
                                    ? "y" + (p + 1)
                                    : schema.outputNames().get(p));
        }
        return header.stream();
    }
}
