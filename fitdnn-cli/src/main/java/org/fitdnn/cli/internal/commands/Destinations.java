package org.fitdnn.cli.internal.commands;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.cli.internal.report.Page;
import org.fitdnn.internal.io.Sources;
import org.fitdnn.training.RunFolder;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Where a command may write: never over what it reads, and over other results only when told to. */
record Destinations(Action action) {
    /** Asked before every command. One that fills a folder must still ask for the files in it. */
    void requireResultNotRead() {
        OptionSpec option = action.spec().findOption(resultOption());
        if (option != null && option.getValue() instanceof Path result) {
            requireNotRead(List.of(result));
        }
    }

    /** Every other path on the command line is read. */
    private String resultOption() {
        return action.spec().findOption("--out") == null ? "--trace" : "--out";
    }

    /** Refuses to replace a file that the arguments or the settings name, or the data of the model. */
    void requireNotRead(Collection<Path> targets) {
        if (targets.stream().noneMatch(Files::isRegularFile)) {
            return;
        }
        Sources sources = new Sources().addNamedIn(action.given().asMap());
        for (ArgSpec argument : action.spec().commandLine().getParseResult().matchedArgs()) {
            Object value = argument.getValue();
            if (value instanceof Path model && argument.paramLabel().equals("MODEL")) {
                sources.addModel(model)
                        .addNamedIn(action.fitdnn()
                                .open(model)
                                .settings()
                                .only(DataOptions.all())
                                .asMap());
            } else if (!argument.equals(action.spec().findOption(resultOption()))) {
                for (Object each : value instanceof List<?> several ? several : List.of(value)) {
                    if (each instanceof Path path) {
                        sources.add(path);
                    } else if (argument.isPositional()) {
                        sources.addNamedIn(each.toString());
                    }
                }
            }
        }
        sources.requireSpared(targets);
    }

    /** Refuses files for a result that are read, or that exist and may not be overwritten. */
    void requireFree(Collection<Path> files, boolean overwrite) {
        requireNotRead(files);
        for (Path file : files) {
            if (Files.isDirectory(file) || (!overwrite && Files.exists(file))) {
                throw new BadInputException(file + " already exists; choose another --out"
                        + (Files.isDirectory(file) ? "" : ", or add --overwrite to replace it"));
            }
        }
    }

    /** The place for a report of this kind. One of its own kind may be replaced, but not that of other work. */
    Path reportIn(Path folder, String kind) {
        Path report = folder.resolve(RunFolder.REPORT);
        requireFree(List.of(report), true);
        // A study's own file may be called config.toml.
        boolean run = Files.exists(folder.resolve(kind.equals("study") ? RunFolder.METRICS : RunFolder.CONFIG));
        String there = run ? "run" : Page.kindOf(report).orElse(kind);
        if (!there.equals(kind) && !there.equals("probe")) {
            throw new BadInputException(
                    folder + " holds a " + there + ", whose report would be replaced; name another folder");
        }
        return report;
    }
}
