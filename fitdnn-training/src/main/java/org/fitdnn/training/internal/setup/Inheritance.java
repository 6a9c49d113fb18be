package org.fitdnn.training.internal.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/** What a model hands on to a run that starts from it, and to a command that scores it. */
public final class Inheritance {
    /** What says which samples a model was trained and tested on. */
    private static final List<Parameter<?>> DATA_SOURCE = Stream.concat(
                    DataOptions.all().stream().filter(option -> !option.equals(DataOptions.DOWNLOAD)),
                    Stream.<Parameter<?>>of(Options.TASK, Options.TEST_SHARE, Options.SAMPLES))
            .toList();

    /** What says how any file is read. {@code missing} is not among them, since a row that is predicted is never skipped. */
    private static final List<Parameter<?>> READING = DataOptions.all().stream()
            .filter(option -> !List.of(
                            DataOptions.DATA,
                            DataOptions.TEST_DATA,
                            DataOptions.TEST_LABEL,
                            DataOptions.GOAL,
                            DataOptions.MISSING,
                            DataOptions.DOWNLOAD,
                            DataOptions.MIRROR,
                            DataOptions.TIMEOUT,
                            DataOptions.CACHE)
                    .contains(option))
            .toList();

    /** What {@link #portable} may hold. */
    public static final List<Parameter<?>> PORTABLE = Stream.of(
                    READING, List.<Parameter<?>>of(DataOptions.MISSING), Splits.OPTIONS)
            .flatMap(List::stream)
            .toList();

    /** These make the schedule, and cannot change. */
    private static final List<Parameter<?>> SHAPE =
            List.of(Options.NODES, Options.LAYERS, Options.LINKS, Options.NEURONS, Options.SCAN);

    private static final List<Parameter<?>> DEFAULTS = List.of(
            Options.LOOPS,
            Options.THETA,
            Options.ALPHA,
            Options.WHITEN_GAIN,
            Options.X0,
            Options.NEURON,
            Options.LAB,
            Options.INPUT_MAP,
            Options.SEED,
            Options.WASHOUT,
            Options.WINDOW,
            Options.POOL);

    private Inheritance() {}

    /** How a model reads the files that it predicts. */
    static Settings reading(Model model) {
        Settings own = model.settings();
        return own.only(READING)
                .with(
                        DataOptions.READING,
                        DataRequest.of(own.only(DataOptions.all()).asMap()).reading());
    }

    /** How a model reads and splits data, without any path, and without what holds by default. */
    public static Settings portable(Model model) {
        Settings own = reading(model)
                .with(model.settings().only(List.of(DataOptions.MISSING)))
                .with(Splits.settingsOf(model.settings()));
        return own.only(PORTABLE.stream()
                .filter(option -> !own.get(option).equals(option.defaultValue()))
                .filter(option -> !option.equals(DataOptions.LABEL) || !hasTargetFile(model))
                .toList());
    }

    /** The settings of a model, to the extent that they say where its data is, unless the user names other data. */
    public static Settings withDataOf(Model model, Settings given) {
        Settings own = model.settings().only(DATA_SOURCE);
        if (given.isGiven(Options.TASK) && !given.get(Options.TASK).equals(own.get(Options.TASK))) {
            return given;
        }
        if (!given.isGiven(DataOptions.DATA)) {
            return own.with(given);
        }
        own = own.with(DataOptions.TEST_DATA, "").with(DataOptions.TEST_LABEL, "");
        if (hasTargetFile(model)) {
            own = own.with(DataOptions.LABEL, targetFileOf(given.get(DataOptions.DATA), own));
        }
        if (model.schedule().carry() && !model.stepping().scansRows()) {
            // A generated series has no files, and its settings do not say how to read one.
            boolean forecasts = !model.schema().featureNames().isEmpty()
                    && model.schema().outputNames().containsAll(model.schema().featureNames());
            own = own.without(Options.TASK)
                    .with(Options.TASK, Task.OWN_DATA)
                    .with(DataOptions.SERIES, true)
                    .with(DataOptions.HORIZON, Math.max(own.get(DataOptions.HORIZON), forecasts ? 1 : 0));
        }
        return own.with(given);
    }

    private static boolean hasTargetFile(Model model) {
        String label = model.settings().get(DataOptions.LABEL);
        return DataOptions.namesFile(label) && !label.equals(model.schema().labelColumn());
    }

    /** The training's targets go with its inputs alone. In another folder, a file of the same name stands for them. */
    private static String targetFileOf(String data, Settings trained) {
        Path now = Path.of(data).toAbsolutePath().normalize();
        Path before = Path.of(trained.get(DataOptions.DATA));
        Path name = Path.of(trained.get(DataOptions.LABEL)).getFileName();
        if (now.equals(before)) {
            return trained.get(DataOptions.LABEL);
        }
        boolean another =
                !now.resolveSibling(name).equals(before.resolveSibling(name)) && Files.exists(now.resolveSibling(name));
        return another ? now.resolveSibling(name).toString() : "";
    }

    /** What the user gave for a run with {@code --init}, on top of what its model hands on. */
    static Settings from(Model parent, Settings user) {
        Settings own = parent.settings();
        Settings asked = own.only(SHAPE).with(user);
        boolean sameSizes = asked.layerSizes().equals(own.layerSizes())
                && asked.get(Options.LAYERS).equals(own.get(Options.LAYERS));
        for (Parameter<?> option : SHAPE) {
            if (option.equals(Options.NODES) ? !sameSizes : !asked.get(option).equals(own.get(option))) {
                throw new BadInputException("the model of --init does not fit these settings: it has the layers "
                        + own.layerSizes() + ", links = " + own.get(Options.LINKS) + ", neurons = "
                        + own.get(Options.NEURONS) + " and scan = " + own.get(Options.SCAN) + ", which cannot change");
            }
        }
        return own.only(SHAPE)
                .with(own.only(DEFAULTS))
                .with(Numerics.inherited(own, user))
                .with(split(parent, user))
                .with(withDataOf(parent, user));
    }

    /** What the parent held out stays so. Its fold goes with its data, and gives way to any split that the user names. */
    private static Settings split(Model parent, Settings user) {
        Settings own = Splits.settingsOf(parent.settings());
        Settings source = withDataOf(parent, user);
        String task = parent.settings().get(Options.TASK);
        boolean sameData = source.get(Options.TASK).equals(task)
                && Planner.absolute(source.get(DataOptions.DATA))
                        .equals(parent.settings().get(DataOptions.DATA))
                && !(source.get(DataOptions.DATA).isEmpty() && (task.isEmpty() || task.equals(Task.OWN_DATA)));
        boolean keepsFold = sameData
                && Stream.of(Options.TEST_SHARE, Options.VALIDATION, Options.FOLDS)
                        .noneMatch(user::isGiven);
        return own.only(
                keepsFold
                        ? List.of(Options.VALIDATION, Options.SPLITTING, Options.FOLDS, Options.FOLD)
                        : List.of(Options.VALIDATION, Options.SPLITTING));
    }
}
