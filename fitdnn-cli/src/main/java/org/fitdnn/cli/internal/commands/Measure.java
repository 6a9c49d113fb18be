package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.data.Task;
import org.fitdnn.cli.internal.output.Csv;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.cli.internal.report.MeasurePage;
import org.fitdnn.hardware.Capture;
import org.fitdnn.hardware.Measurement;
import org.fitdnn.hardware.Playback;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.internal.io.Draft;
import org.fitdnn.internal.io.Sources;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.RunFolder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Takes an oscilloscope's recording of an export in volts: scores its nodes, refits the read-out, and fits the twin.")
final class Measure extends Action {
    private static final String NODES = "nodes.csv";
    private static final String PREDICTIONS = "predictions.csv";
    private static final String LAB = "lab.toml";
    private static final List<String> FILES = List.of(NODES, PREDICTIONS, LAB, RunFolder.MODEL);

    @Parameters(paramLabel = "DIR", description = "the folder that export --format volts wrote")
    private Path export = Path.of("");

    @Option(
            names = "--trace",
            required = true,
            paramLabel = "FILE",
            description = "a table or an oscilloscope's export")
    private Path trace = Path.of("");

    @Option(
            names = "--response",
            paramLabel = "COLUMN",
            description = "the device's output, unless it is the only column beside the time")
    private String response = "";

    @Mixin
    private TraceFormat format = new TraceFormat();

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "the folder for the nodes, the predictions, lab.toml, the model and report.html")
    private @Nullable Path out;

    @Option(names = "--overwrite", description = "replace a measurement that is there")
    private boolean overwrite;

    Measure() {
        super(List.of(Options.THREADS));
    }

    static void requireExportSpared(Path export, List<Path> results) {
        Sources sources = new Sources();
        Playback.FILES.forEach(name -> sources.add(export.resolve(name)));
        sources.requireSpared(results);
    }

    @Override
    public Integer call() {
        Path folder = out == null ? Output.newFolder("measure") : out;
        List<Path> files = FILES.stream().map(folder::resolve).toList();
        Playback playback = Playback.open(fitdnn(), export);
        requireExportSpared(export, files);
        Path report = new Destinations(this).reportIn(folder, "measure");
        new Destinations(this).requireFree(files, overwrite);
        Capture capture = format.capture(fitdnn().catalog().create(Task.class, Task.OWN_DATA), trace, response);

        Measurement found = Measurement.of(fitdnn(), playback, capture, given());
        found.warnings().forEach(warning -> err().println("warning: " + warning));
        boolean refitted = found.refittedScore().isPresent();
        Draft.write(folder, files, draft -> {
            writeNodes(draft.resolve(NODES), found);
            writePredictions(draft.resolve(PREDICTIONS), found);
            AtomicFiles.write(draft.resolve(LAB), found.lab().toToml());
            if (refitted) {
                fitdnn().save(found.model(), draft.resolve(RunFolder.MODEL));
            }
            MeasurePage.write(draft.resolve(RunFolder.REPORT), String.valueOf(trace.getFileName()), found, List.of());
        });

        Map<String, Object> json = new LinkedHashMap<>(found.scores());
        json.putAll(Output.record(
                "rows", playback.rows().size(),
                "start", found.start(),
                "clockError", found.clockError(),
                "estimates", estimates(found),
                "warnings", found.warnings(),
                "lab", folder.resolve(LAB).toString(),
                "report", report.toString()));
        if (refitted) {
            json.put("model", folder.resolve(RunFolder.MODEL).toString());
        }
        return print(
                json,
                summary(found) + "lab: " + folder.resolve(LAB)
                        + (refitted ? "\nmodel: " + folder.resolve(RunFolder.MODEL) : "") + "\nreport: " + report);
    }

    private static void writeNodes(Path file, Measurement found) {
        Csv.write(
                file,
                IntStream.rangeClosed(1, found.playback().model().schedule().readoutNodes())
                        .mapToObj(node -> "node_" + node)
                        .toList(),
                found.nodes()
                        .map(nodes -> Arrays.stream(nodes)
                                .mapToObj(volts -> (float) volts)
                                .toList()));
    }

    private static void writePredictions(Path file, Measurement found) {
        Model model = found.playback().model();
        int[] rows = found.predictedRows();
        double[][] predictions = found.predictions();
        Csv.write(
                file,
                Stream.concat(Stream.of("row"), Predict.outputColumns(model.schema()))
                        .toList(),
                IntStream.range(0, rows.length)
                        .mapToObj(i -> Stream.concat(Stream.of(rows[i] + 1), Predict.outputCells(model, predictions[i]))
                                .toList()));
    }

    private static Map<String, Object> estimates(Measurement found) {
        Map<String, Object> estimates = new LinkedHashMap<>();
        found.estimates()
                .forEach(each -> estimates.put(
                        each.key(),
                        Output.record(
                                "value",
                                each.fitted().value(),
                                "error",
                                each.fitted().error(),
                                "unit",
                                each.unit())));
        return estimates;
    }

    private static String summary(Measurement found) {
        StringBuilder text = new StringBuilder(String.format(
                Locale.ROOT,
                "found: %d rows, from %.4g s after the first sample, on a clock that is off by %.1f ppm%n",
                found.playback().rows().size(),
                found.start(),
                1e6 * found.clockError()));
        found.estimates()
                .forEach(each -> text.append(each.label())
                        .append(" = ")
                        .append(MeasurePage.written(each.fitted(), each.unit()))
                        .append('\n'));
        text.append(String.format(
                Locale.ROOT,
                "misfit: %.1f %% of the nodes' spread, and %.1f %% before the fit%n",
                100 * found.misfit(),
                100 * found.misfitBefore()));
        Map<String, Double> scores = new LinkedHashMap<>(found.scores());
        scores.keySet().removeIf(key -> key.startsWith("misfit") || key.equals(FittedRows.key("test")));
        return text + Output.lines(scores);
    }
}
