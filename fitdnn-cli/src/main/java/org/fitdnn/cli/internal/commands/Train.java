package org.fitdnn.cli.internal.commands;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.baseline.Comparison;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.cli.internal.output.OutputScores;
import org.fitdnn.cli.internal.report.RunReport;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Options;
import org.fitdnn.training.Run;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Spread;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description =
                "Trains a network; with no arguments, on the built-in sample of Fashion-MNIST. The preset fills in what you leave out.")
final class Train extends Action {
    private static final int INTERRUPTED = 130;

    @Option(names = "--out", paramLabel = "DIR", description = "the run folder; by default a new one under runs/")
    private @Nullable Path out;

    @Option(names = "--overwrite", description = "replace a run that is already in that folder")
    private boolean overwrite;

    @Option(names = "--resume", paramLabel = "DIR", description = "go on with the run in this folder")
    private @Nullable Path resume;

    private Optional<Comparison> comparison = Optional.empty();

    Train() {
        super(Options.all());
    }

    @Override
    public Integer call() {
        Settings given = given();
        if (resume != null && overwrite) {
            throw new BadInputException("--overwrite has no effect on a run that is resumed; leave out one of the two");
        }
        if (resume != null) {
            try (RunFolder folder = RunFolder.resume(resume)) {
                Settings settings = resumed(folder, given);
                return single(settings, fitdnn().load(settings), folder);
            }
        }
        Path path = out == null
                ? Output.newFolder(
                        given.get(Options.TASK).isEmpty() ? "train" : Catalog.nameIn(given.get(Options.TASK)))
                : out;
        Data data = fitdnn().load(given);
        boolean folds = given.get(Options.FOLDS) > 1 && given.get(Options.FOLD) == 0;
        try (RunFolder folder = folds
                ? RunFolder.ofFolds(path, overwrite, stored -> isFoldOf(stored, given, data))
                : RunFolder.create(path, overwrite)) {
            new Destinations(this)
                    .requireNotRead(folder.replacedFiles().stream()
                            .filter(file -> !isRepeatedConfig(file, given))
                            .toList());
            return folds ? crossValidate(given, data, folder) : single(given, data, folder);
        }
    }

    /** A run may be repeated in place from its own config, which it then writes again. */
    private static boolean isRepeatedConfig(Path file, Settings given) {
        try {
            return file.endsWith(RunFolder.CONFIG)
                    && Arrays.equals(Files.readAllBytes(file), given.toToml().getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            return false;
        }
    }

    private Settings resumed(RunFolder folder, Settings given) {
        Settings stored = folder.settings();
        if (out != null
                && !out.toAbsolutePath()
                        .normalize()
                        .equals(folder.path().toAbsolutePath().normalize())) {
            throw new BadInputException("--resume goes on in its own folder; leave out --out");
        }
        given.asMap().forEach((name, value) -> {
            if (!name.equals(Options.THREADS.name())
                    && !value.equals(stored.asMap().get(name))) {
                throw new BadInputException("a resumed run keeps its settings, so " + name
                        + " cannot change; to train on with other settings, use --init " + folder.path());
            }
        });
        return stored.with(given);
    }

    private int single(Settings settings, Data data, RunFolder folder) {
        try (Interruption interruption = new Interruption()) {
            try {
                return show(train(settings, data, folder, interruption), folder.path());
            } catch (CancellationException e) {
                return stopped("fitdnn train --resume " + Output.quoted(folder.path()));
            }
        }
    }

    private Run train(Settings settings, Data data, RunFolder folder, Interruption interruption) {
        try (TrainingProgress progress = new TrainingProgress(err(), interruption::requested)) {
            announceHardware(settings);
            return folder.complete(() -> {
                Run run = fitdnn().train(settings, data, progress, folder);
                comparison = RunReport.write(fitdnn(), run, progress.split(), folder);
                return run;
            });
        }
    }

    private int stopped(String wayOn) {
        err().println("\nStopped, and saved after the last whole epoch. Go on with: " + wayOn);
        return INTERRUPTED;
    }

    private int show(Run run, Path folder) {
        Map<String, Object> json = new LinkedHashMap<>(run.scores());
        OutputScores outputs = OutputScores.of(List.of(run));
        json.putAll(outputs.json());
        json.put("impairments", fitdnn().hardware(run.model().settings()).impairments());
        comparison.ifPresent(found -> json.put("comparison", found));
        json.put("out", folder.toString());
        json.put("report", folder.resolve(RunFolder.REPORT).toString());
        json.put("epochs", run.epochs().stream().map(Epoch::asMap).toList());
        return print(
                json,
                Output.lines(run.scores()) + outputs.lines() + "model: " + folder.resolve(RunFolder.MODEL)
                        + "\nreport: " + folder.resolve(RunFolder.REPORT));
    }

    /** A run of an earlier release lacks the settings that have been added since. */
    private static boolean agrees(Settings stored, Settings resolved) {
        return resolved.asMap().entrySet().containsAll(stored.asMap().entrySet())
                && resolved.asMap().keySet().stream()
                        .allMatch(name -> !name.contains(".") || stored.asMap().containsKey(name));
    }

    private boolean isFoldOf(Settings stored, Settings given, Data data) {
        return stored.get(Options.FOLDS).equals(given.get(Options.FOLDS))
                && stored.get(Options.FOLD) > 0
                && agrees(stored, fitdnn().resolve(given.with(Options.FOLD, stored.get(Options.FOLD)), data));
    }

    private int crossValidate(Settings settings, Data data, RunFolder folder) {
        try (Interruption interruption = new Interruption()) {
            try {
                Summary summary = folder.complete(() -> {
                    List<Run> runs = new ArrayList<>();
                    for (int fold = 1; fold <= settings.get(Options.FOLDS); fold++) {
                        runs.add(trainFold(settings.with(Options.FOLD, fold), data, folder, interruption));
                    }
                    Summary found = summary(runs);
                    AtomicFiles.write(folder.file(RunFolder.METRICS), Output.json(found.json) + "\n");
                    return found;
                });
                return print(summary.json, summary.text + "runs: " + folder.path());
            } catch (CancellationException e) {
                return stopped("the same command, with --out " + Output.quoted(folder.path())
                        + (overwrite ? " and without --overwrite" : ""));
            }
        }
    }

    private Run trainFold(Settings settings, Data data, RunFolder all, Interruption interruption) {
        try (RunFolder folder = all.fold(settings.get(Options.FOLD))) {
            boolean started = Files.exists(folder.file(RunFolder.CONFIG));
            err().println("Fold " + settings.get(Options.FOLD) + " of " + settings.get(Options.FOLDS)
                    + (started ? ", from its checkpoint" : ""));
            return train(started ? folder.settings() : settings, data, folder, interruption);
        }
    }

    private record Summary(Map<String, Object> json, String text) {}

    private static Summary summary(List<Run> runs) {
        List<Map<String, Double>> scores = runs.stream().map(Run::scores).toList();
        Map<String, Object> json = new LinkedHashMap<>();
        StringBuilder text = new StringBuilder();
        // Only a fold that was fitted on some of its scored rows has their share.
        for (String key : scores.stream()
                .flatMap(fold -> fold.keySet().stream())
                .filter(name -> !Output.isBound(name))
                .distinct()
                .toList()) {
            Spread spread = Spread.of(
                    scores.stream().map(fold -> fold.getOrDefault(key, 0.0)).toList());
            json.put(key, spread.mean());
            json.put(key + "Spread", spread.deviation());
            text.append(Output.words(key))
                    .append(": ")
                    .append(Output.spread(key, spread))
                    .append(" over ")
                    .append(spread.count())
                    .append(" folds\n");
        }
        OutputScores outputs = OutputScores.of(runs);
        json.putAll(outputs.json());
        json.put("folds", scores);
        return new Summary(json, text + outputs.lines());
    }
}
