package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.cli.internal.output.Csv;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Model;
import org.fitdnn.training.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Prints a CSV of predictions for tables, arrays or pictures.")
final class Predict extends ModelAction {
    /** Up to here, a float64 solve of each is over before the float32 path has warmed up. */
    private static final int FEW = 8;

    private static final double FAR_BRIGHTNESS = 0.35;

    @Parameters(index = "1..*", arity = "1..*", paramLabel = "FILE", description = "files or folders to predict")
    private List<Path> files = List.of();

    /** Where a sample came from. */
    private record Origin(String file, int row) {}

    Predict() {
        super(joined(SOLVING, DataOptions.LABEL, DataOptions.FEATURES, DataOptions.INVERT));
    }

    @Override
    public Integer call() {
        Model model = configured();
        List<Origin> origins = new ArrayList<>();
        List<double[]> outputs = new ArrayList<>();
        for (Path file : files) {
            Settings source = model.settings()
                    .only(List.of(DataOptions.LABEL))
                    .with(given().only(DataOptions.all()))
                    .with(DataOptions.DATA, file.toString());
            Data data = readOwnData(source, model.schema().withoutTargets());
            int row = 0;
            for (Dataset part :
                    Stream.concat(Stream.of(data.train()), data.test().stream()).toList()) {
                warnOfBrightness(model, part, file);
                outputs.addAll(
                        part.size() > FEW
                                ? List.of(fitdnn().predict(model, part))
                                : IntStream.range(0, part.size())
                                        .mapToObj(sample -> model.predict(part.input(sample), sample))
                                        .toList());
                for (int sample = 0; sample < part.size(); sample++) {
                    boolean ownFile = !part.name(sample).equals(Integer.toString(sample + 1));
                    origins.add(ownFile ? new Origin(part.name(sample), 1) : new Origin(file.toString(), ++row));
                }
            }
        }
        return show(model, origins, outputs);
    }

    private int show(Model model, List<Origin> origins, List<double[]> outputs) {
        boolean classes = model.schema().goal() == Goal.CLASSIFICATION;
        IntStream samples = IntStream.range(0, origins.size());
        if (wantsJson()) {
            return print(
                    samples.mapToObj(i -> Output.record(
                                    "file",
                                    origins.get(i).file,
                                    "row",
                                    origins.get(i).row,
                                    "prediction",
                                    classes ? model.className(outputs.get(i)) : outputs.get(i),
                                    "output",
                                    outputs.get(i)))
                            .toList(),
                    "");
        }
        Csv.write(out(), header(model.schema(), classes), samples.mapToObj(i -> {
            List<Object> cells = new ArrayList<>(List.of(origins.get(i).file, origins.get(i).row));
            if (classes) {
                cells.add(model.className(outputs.get(i)));
            }
            // Probabilities are good to float32; a target with a large offset needs more digits.
            Arrays.stream(outputs.get(i))
                    .forEach(value -> cells.add(classes ? (Object) (float) value : (Object) value));
            return cells;
        }));
        return 0;
    }

    private static List<String> header(Schema schema, boolean classes) {
        List<String> header = new ArrayList<>(List.of("file", "row"));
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
        return header;
    }

    private void warnOfBrightness(Model model, Dataset samples, Path file) {
        model.brightness().ifPresent(trained -> {
            double mean = IntStream.range(0, Math.min(1000, samples.size()))
                    .mapToDouble(sample ->
                            Arrays.stream(samples.input(sample)).average().orElse(0))
                    .average()
                    .orElse(trained);
            if (Math.abs(mean - trained) > FAR_BRIGHTNESS) {
                err().printf(
                                Locale.ROOT,
                                "warning: %s has a mean brightness of %.2f, and the training data had %.2f; if dark and light are swapped, %s --invert%n",
                                file,
                                mean,
                                trained,
                                given().get(DataOptions.INVERT) ? "leave out" : "add");
            }
        });
    }
}
