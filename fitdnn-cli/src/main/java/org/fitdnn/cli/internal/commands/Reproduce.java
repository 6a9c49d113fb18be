package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.fitdnn.api.data.MissingDataException;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.cli.internal.report.Exhibits;
import org.fitdnn.cli.internal.studies.Published;
import org.fitdnn.cli.internal.studies.Reproduction;
import org.fitdnn.cli.internal.studies.Results;
import org.fitdnn.cli.internal.studies.TimeEstimate;
import org.fitdnn.study.Study;
import org.fitdnn.study.StudyFolder;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Repeats a result of the paper, and shows our figures beside the published ones.")
final class Reproduce extends StudyAction {
    private static final Settings QUICK = Settings.of(Map.of("samples", 300, "epochs", 1, "seed", 1));

    @Parameters(arity = "0..1", paramLabel = "NAME", description = "which result; without a name, they are listed")
    private @Nullable String name;

    @Option(names = "--quick", description = "one epoch on 300 samples, to see that it runs")
    private boolean quick;

    @Option(names = "--estimate", description = "only estimate the running time")
    private boolean estimateOnly;

    @Override
    public Integer call() {
        if (name == null) {
            return print(
                    Reproduction.ALL.stream()
                            .map(each -> Output.record("name", each.name(), "title", each.title()))
                            .toList(),
                    Reproduction.ALL.stream()
                            .map(each -> String.format("%-12s %s%n", each.name(), each.title()))
                            .collect(Collectors.joining()));
        }
        Reproduction reproduction = Reproduction.named(name);
        Study study = withAvailableTasks(reproduction.study().with(quick ? QUICK.with(given()) : given()))
                .orElse(null);
        if (study == null) {
            return print(Output.record("trials", List.of()), "Nothing to run: none of its data sets is here.");
        }
        try (StudyFolder folder = openFolder(Path.of("runs", name + (quick ? "-quick" : "")))) {
            double seconds = TimeEstimate.seconds(
                    fitdnn(), runner(), folder.pending(study), jobs(), Duration.ofMillis(quick ? 500 : 8000));
            String estimate = "Estimated running time: "
                    + (seconds < 120 ? Math.round(seconds + 1) + " s" : Math.round(seconds / 60) + " min");
            if (estimateOnly) {
                return print(Map.of("estimatedSeconds", seconds), estimate);
            }
            err().println(estimate);
            run(study, folder);
            Results results = new Results(
                    reproduction.title() + (quick ? " (quick: not comparable with the paper)" : ""),
                    study,
                    folder,
                    Published.of(reproduction.name()));
            return finish(
                    results,
                    folder,
                    () -> reproduction.showsModels()
                            ? Map.of("models", Exhibits.ofTrials(fitdnn(), runner(), study, folder))
                            : Map.of());
        }
    }

    private Optional<Study> withAvailableTasks(Study study) {
        List<String> tasks = new ArrayList<>();
        for (String task : Objects.requireNonNull(study.grid().get(Options.TASK.name()))) {
            try {
                runner().data(study.base().with(Options.TASK, task));
                tasks.add(task);
            } catch (MissingDataException e) {
                boolean standIn = quick && task.equals("fashion-mnist");
                err().println("Skipping " + task + (standIn ? ", with the built-in sample in its place" : "") + ": "
                        + e.getMessage());
                if (standIn) {
                    tasks.add("fashion-mnist-sample");
                }
            }
        }
        Map<String, List<String>> grid = new LinkedHashMap<>(study.grid());
        grid.put(Options.TASK.name(), tasks);
        return tasks.isEmpty() ? Optional.empty() : Optional.of(new Study(study.base(), grid, study.cosineSamples()));
    }
}
