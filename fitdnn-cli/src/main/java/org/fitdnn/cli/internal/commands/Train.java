package org.fitdnn.cli.internal.commands;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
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
                return train(settings, fitdnn().load(settings), folder)
                        .map(run -> show(run, folder.path()))
                        .orElse(INTERRUPTED);
            }
        }
        Path path = out == null
                ? Output.newFolder(
                        given.get(Options.TASK).isEmpty() ? "train" : Catalog.nameIn(given.get(Options.TASK)))
                : out;
        Data data = fitdnn().load(given);
        if (given.get(Options.FOLDS) > 1 && given.get(Options.FOLD) == 0) {
            return crossValidate(given, data, path);
        }
        try (RunFolder folder = RunFolder.create(path, overwrite)) {
            return train(given, data, folder).map(run -> show(run, path)).orElse(INTERRUPTED);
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

    /** Empty if the user stopped it. */
    private Optional<Run> train(Settings settings, Data data, RunFolder folder) {
        try (Interruption interruption = new Interruption();
                TrainingProgress progress = new TrainingProgress(err(), interruption::requested)) {
            try {
                announceHardware(settings);
                Run run = fitdnn().train(settings, data, progress, folder);
                comparison = RunReport.write(fitdnn(), run, progress.split(), folder);
                return Optional.of(run);
            } catch (CancellationException e) {
                err().println("\nStopped, and saved after the last whole epoch. Go on with: fitdnn train --resume "
                        + Output.quoted(folder.path()));
                return Optional.empty();
            }
        }
    }

    private int show(Run run, Path folder) {
        Map<String, Object> json = new LinkedHashMap<>(run.scores());
        json.put("impairments", fitdnn().hardware(run.model().settings()).impairments());
        comparison.ifPresent(found -> json.put("comparison", found));
        json.put("out", folder.toString());
        json.put("report", folder.resolve(RunFolder.REPORT).toString());
        json.put("epochs", run.epochs().stream().map(Epoch::asMap).toList());
        return print(
                json,
                Output.lines(run.scores()) + "model: " + folder.resolve(RunFolder.MODEL) + "\nreport: "
                        + folder.resolve(RunFolder.REPORT));
    }

    /** A run of an earlier release lacks the settings that have been added since. */
    private static boolean agrees(Settings stored, Settings resolved) {
        return resolved.asMap().entrySet().containsAll(stored.asMap().entrySet())
                && resolved.asMap().keySet().stream()
                        .allMatch(name -> !name.contains(".") || stored.asMap().containsKey(name));
    }

    private int crossValidate(Settings settings, Data data, Path path) {
        List<Map<String, Double>> scores = new ArrayList<>();
        for (int fold = 1; fold <= settings.get(Options.FOLDS); fold++) {
            Settings one = settings.with(Options.FOLD, fold);
            Path place = path.resolve("fold-" + fold);
            // The same command goes on where it was stopped.
            boolean same = !overwrite
                    && Files.exists(place.resolve(RunFolder.CONFIG))
                    && agrees(Settings.read(place.resolve(RunFolder.CONFIG)), fitdnn().resolve(one, data));
            err().println("Fold " + fold + " of " + settings.get(Options.FOLDS)
                    + (same ? ", from its checkpoint" : ""));
            try (RunFolder folder = same ? RunFolder.resume(place) : RunFolder.create(place, overwrite)) {
                Optional<Run> run = train(same ? folder.settings() : one, data, folder);
                if (run.isEmpty()) {
                    return INTERRUPTED;
                }
                scores.add(run.get().scores());
            }
        }
        Map<String, Object> json = new LinkedHashMap<>();
        StringBuilder text = new StringBuilder();
        // Only a fold that was fitted on some of its scored rows has their share.
        for (String key : scores.stream()
                .flatMap(fold -> fold.keySet().stream())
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
        json.put("folds", scores);
        AtomicFiles.write(path.resolve(RunFolder.METRICS), Output.json(json) + "\n");
        return print(json, text + "runs: " + path);
    }
}
