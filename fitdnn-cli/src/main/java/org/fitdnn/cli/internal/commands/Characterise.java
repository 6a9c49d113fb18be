package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.fitdnn.analysis.Capacity;
import org.fitdnn.analysis.Characterisation;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.cli.internal.report.CharacterisationPage;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        aliases = "characterize",
        description =
                "Measures what a series model can compute, whether it is stable, and what its operating point is worth;"
                        + " with --data and --drive, the capacity of any recorded nodes.")
final class Characterise extends Action {
    private static final List<Parameter<?>> OF_A_RECORDING =
            List.of(DataOptions.DATA, DataOptions.FEATURES, DataOptions.HEADER, DataOptions.DECIMAL, DataOptions.SHEET);

    @Parameters(
            arity = "0..1",
            paramLabel = "MODEL",
            description = "a run folder, a .safetensors file or a .json model")
    private @Nullable Path model;

    @Option(
            names = "--drive",
            paramLabel = "COLUMN",
            description = "the random input of a recording; its other columns, or --features, are the nodes")
    private @Nullable String drive;

    @Option(
            names = "--steps",
            paramLabel = "N",
            description = "the steps of random input for a model's capacity (default: " + Characterisation.STEPS + ")")
    private @Nullable Integer steps;

    @Option(names = "--out", paramLabel = "DIR", description = "the folder for report.html")
    private @Nullable Path out;

    Characterise() {
        super(Stream.of(List.<Parameter<?>>of(Options.TASK), DataOptions.all(), SOLVING)
                .flatMap(List::stream)
                .filter(option -> !option.equals(Options.BENCH))
                .toList());
    }

    @Override
    public Integer call() {
        Path report = new Destinations(this)
                .reportIn(out == null ? Output.newFolder("characterise") : out, "characterisation");
        if ((model == null) == (drive == null)) {
            throw new BadInputException("name either a MODEL, or a recording with --data FILE --drive COLUMN");
        }
        CharacterisationPage page = model != null ? ofModel(model) : ofRecording(Objects.requireNonNull(drive));
        page.write(report);
        Map<String, Object> json = page.figures();
        json.put("report", report.toString());
        return print(json, page.text() + "report: " + report);
    }

    private CharacterisationPage ofModel(Path path) {
        Model stored = open(path);
        announceHardware(given());
        Characterisation found = Characterisation.measure(
                fitdnn(),
                stored,
                stored.takesSteps() ? dataOf(stored) : Optional.empty(),
                given().only(SOLVING),
                Objects.requireNonNullElse(steps, Characterisation.STEPS));
        found.warnings().forEach(warning -> err().println("warning: " + warning));
        return CharacterisationPage.of(path.toString(), found);
    }

    private Optional<Data> dataOf(Model stored) {
        try {
            return Optional.of(fitdnn().load(stored, given()));
        } catch (BadInputException e) {
            if (!given().only(joined(DataOptions.all(), Options.TASK)).asMap().isEmpty()) {
                throw e;
            }
            err().println("warning: there are no scores, and the exponent is that under random inputs, since "
                    + e.getMessage());
            return Optional.empty();
        }
    }

    private CharacterisationPage ofRecording(String column) {
        Settings given = given();
        if (!given.isGiven(DataOptions.DATA)) {
            throw new BadInputException("--drive names a column of a recording; name its file with --data");
        }
        Set<String> idle = new TreeSet<>(given.without(Options.THREADS)
                .without(DataOptions.SERIES)
                .asMap()
                .keySet());
        idle.removeAll(given.only(OF_A_RECORDING).asMap().keySet());
        if (steps != null || !idle.isEmpty()) {
            throw new BadInputException(
                    "--" + (steps != null ? "steps" : idle.iterator().next())
                            + " has no effect on a recording; leave it out");
        }
        Dataset recording;
        try {
            recording = fitdnn().load(given.only(OF_A_RECORDING)
                            .with(DataOptions.LABEL, column)
                            .with(DataOptions.GOAL, "regression")
                            .with(DataOptions.SERIES, true))
                    .train();
        } catch (BadInputException e) {
            throw new BadInputException(
                    String.valueOf(e.getMessage())
                            .replaceFirst(", or use --missing.*", "")
                            .replace("--label", "--drive"),
                    e);
        }
        return CharacterisationPage.of(given.get(DataOptions.DATA), Capacity.of(recording));
    }
}
