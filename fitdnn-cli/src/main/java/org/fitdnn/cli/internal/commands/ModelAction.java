package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.List;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.training.Model;
import picocli.CommandLine.Parameters;

/** A command that works on a trained model. */
abstract class ModelAction extends Action {
    @Parameters(index = "0", paramLabel = "MODEL", description = "a run folder, a .safetensors file or a .json model")
    private Path path = Path.of("");

    ModelAction(List<Parameter<?>> options) {
        super(options);
    }

    final Model stored() {
        return open(path);
    }

    /** Whether a sample is a row of its file, and not a file of its own. */
    static boolean isRow(Dataset part, int sample) {
        return part.name(sample).chars().allMatch(Character::isDigit);
    }

    /** Its row in the file, from 1. */
    static long rowOf(Dataset part, int sample) {
        return isRow(part, sample) ? Long.parseLong(part.name(sample)) : sample + 1;
    }

    /** Says if the samples of a file are unlike those that the model was trained on. */
    final void warnIfUnfamiliar(Model model, Dataset samples, String file) {
        UnfamiliarInputs.of(model, samples, model.settings().with(given()).get(DataOptions.INVERT))
                .ifPresent(what -> err().println("warning: " + file + " " + what));
    }

    /** The model with the solver and the hardware that the options name. */
    final Model configured() {
        Model model = fitdnn().configure(stored(), given());
        announceHardware(given());
        return model;
    }
}
