package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.Schema;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Options;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Says what is read from a task or a file. It makes no split of its own.")
final class ShowData extends Action {
    @Parameters(arity = "0..1", paramLabel = "PATH", description = "a file or folder; the same as --data")
    private @Nullable Path path;

    ShowData() {
        super(joined(DataOptions.all(), Options.TASK));
    }

    @Override
    public Integer call() {
        Data data = fitdnn().load(path == null ? given() : given().with(DataOptions.DATA, path.toString()));
        Schema schema = data.train().schema();
        Map<String, Object> json = new LinkedHashMap<>();
        StringBuilder text = new StringBuilder("goal: " + schema.goal().label()
                + (schema.labelColumn().isEmpty() ? "" : ", of the column " + schema.labelColumn()) + "\n");
        ImageShape image = schema.image();
        text.append("inputs: ")
                .append(schema.features())
                .append(
                        image == null
                                ? schema.featureNames().isEmpty()
                                        ? ""
                                        : " (" + few(schema.featureNames().stream()) + ")"
                                : " (pictures of " + image.height() + " x " + image.width() + " x " + image.channels()
                                        + ")")
                .append('\n');
        json.put("train", describe("train", data.train(), text));
        data.test().ifPresent(test -> json.put("test", describe("test", test, text)));
        json.put(
                "notes",
                Stream.concat(Stream.of(data.train()), data.test().stream())
                        .flatMap(part -> part.notes().stream())
                        .distinct()
                        .toList());
        return print(json, text.toString());
    }

    private static Map<String, Object> describe(String part, Dataset samples, StringBuilder text) {
        Schema schema = samples.schema();
        Map<String, Integer> counts = new LinkedHashMap<>();
        if (schema.goal() == Goal.CLASSIFICATION) {
            schema.outputNames().forEach(name -> counts.put(name, 0));
            IntStream.range(0, samples.size())
                    .forEach(sample -> counts.merge(schema.outputNames().get(samples.label(sample)), 1, Integer::sum));
        }
        double sum = 0;
        for (int sample = 0; sample < samples.size(); sample++) {
            double rowSum = 0;
            for (double value : samples.input(sample)) {
                rowSum += value;
            }
            sum += rowSum;
        }
        double mean = sum / samples.size() / schema.features();
        int sequences = samples.sequenceStarts().length;
        String unit = sequences == 0
                ? "samples"
                : sequences == 1 ? "steps" : String.format(Locale.ROOT, "steps in %,d sequences", sequences);
        text.append(String.format(Locale.ROOT, "%s: %,d %s, mean %.6g%n", part, samples.size(), unit, mean));
        samples.timeStep().ifPresent(step -> text.append(String.format(Locale.ROOT, "  time step: %.6g s%n", step)));
        if (!counts.isEmpty()) {
            text.append("  classes: ")
                    .append(few(
                            counts.entrySet().stream().map(count -> count.getKey() + " (" + count.getValue() + ")")))
                    .append('\n');
        }
        Map<String, Object> json = new LinkedHashMap<>(Output.record(
                "samples",
                samples.size(),
                "features",
                schema.features(),
                "goal",
                schema.goal().label(),
                "classCounts",
                counts,
                "mean",
                mean,
                "featureNames",
                schema.featureNames(),
                "firstSample",
                samples.input(0)));
        json.put("outputNames", schema.outputNames());
        json.put("sequences", sequences);
        samples.timeStep().ifPresent(step -> json.put("timeStep", step));
        return json;
    }

    private static String few(Stream<String> items) {
        List<String> all = items.toList();
        return String.join(", ", all.subList(0, Math.min(20, all.size()))) + (all.size() > 20 ? ", ..." : "");
    }
}
