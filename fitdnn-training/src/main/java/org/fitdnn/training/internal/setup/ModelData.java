package org.fitdnn.training.internal.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.fitdnn.training.TestPart;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads data as a model's training read it, and finds the part that the model has not seen. */
public final class ModelData {
    private static final Logger LOG = LoggerFactory.getLogger(ModelData.class);

    /** What may not hold for another file than the training's. Those that cannot change a value's place come first. */
    private static final List<Parameter<?>> LAYOUT =
            List.of(DataOptions.SHEET, DataOptions.HEADER, DataOptions.DECIMAL, DataOptions.FEATURES);

    private final PluginResolver plugins;
    private final Function<Path, Model> opener;

    /** The opener is for the models that another one started from. */
    public ModelData(PluginResolver plugins, Function<Path, Model> opener) {
        this.plugins = plugins;
        this.opener = opener;
    }

    /** With its targets. What is not given is as in the training. */
    public Data load(Model model, Settings given) {
        Settings source = Inheritance.withDataOf(model, given);
        if (!namesData(source)) {
            throw new BadInputException(
                    "the model does not say what it was trained on; name the data with --task or --data");
        }
        return read(source, given, model.schema());
    }

    private static boolean namesData(Settings source) {
        return source.isGiven(Options.TASK) || source.isGiven(DataOptions.DATA);
    }

    /** Every row of the given file, without targets. The schema is the model's, or a view of its inputs. */
    public Data inputs(Model model, Settings given, Schema schema) {
        Data data = read(
                Inheritance.reading(model)
                        .with(Options.TASK, Task.OWN_DATA)
                        .with(DataOptions.SERIES, model.takesSteps())
                        .with(given.only(DataOptions.all())),
                given,
                schema.withoutTargets());
        return new Data(
                data.train().encoded(schema.encoding()), data.test().map(part -> part.encoded(schema.encoding())));
    }

    /** A file that cannot be read with the training's layout, such as one of the inputs alone, is read with less of it. */
    private Data read(Settings source, Settings given, Schema schema) {
        try {
            return plugins.load(source, Optional.of(schema));
        } catch (BadInputException asTrained) {
            List<Parameter<?>> inherited = LAYOUT.stream()
                    .filter(option -> given.isGiven(DataOptions.DATA)
                            && !given.isGiven(option)
                            && !source.get(option).equals(option.defaultValue()))
                    .toList();
            for (int choice = 1; choice < 1 << inherited.size(); choice++) {
                int bits = choice;
                List<Parameter<?>> dropped = inherited.stream()
                        .filter(option -> (bits >> inherited.indexOf(option) & 1) == 1)
                        .toList();
                Settings less = source;
                for (Parameter<?> option : dropped) {
                    less = less.without(option);
                }
                Optional<Data> data = tryLoad(less, schema);
                if (data.isPresent()) {
                    LOG.info(
                            "{} is read without the training's {}, which does not fit it",
                            given.get(DataOptions.DATA),
                            dropped.stream()
                                    .map(option -> "--" + option.name() + " " + source.get(option))
                                    .collect(Collectors.joining(" ")));
                    return data.get();
                }
            }
            throw asTrained;
        }
    }

    private Optional<Data> tryLoad(Settings source, Schema schema) {
        try {
            return Optional.of(plugins.load(source, Optional.of(schema)));
        } catch (BadInputException e) {
            LOG.debug("cannot read with {}: {}", source, e.getMessage());
            return Optional.empty();
        }
    }

    /** The data's own test part; of the training's data, what was held out; and of other data, all. */
    public TestPart testPart(Model model, Settings given) {
        Data data = load(model, given);
        Settings source = Inheritance.withDataOf(model, given);
        boolean ownSource = Planner.absolute(source.get(DataOptions.DATA))
                        .equals(model.settings().get(DataOptions.DATA))
                && source.get(Options.TASK).equals(model.settings().get(Options.TASK));
        Model known = withRows(model, data, ownSource);
        if (data.test().isPresent()) {
            return judged(
                    known,
                    Splits.atMost(source.get(Options.SAMPLES), data.test().get()));
        }
        // The user's --samples replaces the training's, unless that came before the split.
        Optional<Split> trained = split(model.settings(), data)
                .filter(split -> ownSource || known.fittedRows().isTrainingPart(split.train()));
        Dataset held = trained.flatMap(split ->
                        given.isGiven(Options.SAMPLES) && !Splits.hasEarlyRules(model.settings())
                                ? split(model.settings().with(Options.SAMPLES, 0), data)
                                : Optional.of(split))
                .flatMap(split -> split.test().or(split::validation))
                .orElse(data.train());
        return judged(known, Splits.atMost(given.get(Options.SAMPLES), held));
    }

    /** These samples, with a warning if the model was fitted on them. */
    public TestPart testPart(Model model, Dataset samples) {
        return judged(withRows(model, Data.of(samples), false), samples);
    }

    private static TestPart judged(Model model, Dataset samples) {
        double share = model.fittedShare(samples);
        FittedRows.warning("test", share).ifPresent(LOG::warn);
        return new TestPart(samples, share);
    }

    /** Empty if the data is too small to be the training's. */
    private static Optional<Split> split(Settings trained, Data data) {
        try {
            return Optional.of(Splits.of(
                    Settings.defaults().with(Options.TASK, data.task()).with(trained), data));
        } catch (BadInputException e) {
            return Optional.empty();
        }
    }

    /** A model to start a run on this data from, with its fitted rows as far as they can be found. */
    public Model asParent(Model model, Data data) {
        return withRows(model, data, false);
    }

    /** A model from before {@link FittedRows} gets them from its data and its parents', if that is still as it was. */
    private Model withRows(Model model, Data atHand, boolean isOwn) {
        if (model.fittedRows().isKnown()) {
            return model;
        }
        if (!IdleSettings.isRecord(model.settings())) {
            LOG.info("The model does not say which rows it was fitted on, so they would go unnoticed in a test");
            return model;
        }
        List<FittedRows> found = new ArrayList<>(List.of(recalled(model, atHand, isOwn)));
        Set<String> visited = new HashSet<>();
        String path = model.settings().get(Options.INIT);
        while (!path.isEmpty() && visited.add(path)) {
            Optional<Model> parent = parent(path);
            Optional<Model> old = parent.filter(each -> !each.fittedRows().isKnown());
            found.add(old.map(each -> recalled(each, atHand, false))
                    .or(() -> parent.map(Model::fittedRows))
                    .orElse(FittedRows.UNKNOWN));
            path = old.map(each -> each.settings().get(Options.INIT)).orElse("");
        }
        if (!found.stream().allMatch(FittedRows::isKnown)) {
            LOG.warn("The model is too old to know its training rows, and its data is not at hand as it was."
                    + " Make sure yourself that none of them is scored as a test");
        }
        return model.withFittedRows(found.stream().reduce(FittedRows::and).orElseThrow());
    }

    private Optional<Model> parent(String path) {
        try {
            return Optional.of(Path.of(path)).filter(Files::exists).map(opener);
        } catch (BadInputException e) {
            return Optional.empty();
        }
    }

    /** The scaling is that of the training part, so it shows whether data is the training's. */
    private FittedRows recalled(Model model, Data atHand, boolean isOwn) {
        boolean checkable = !model.inputScaling().isNone()
                && model.settings().get(Options.INIT).isEmpty();
        Function<Data, Optional<Dataset>> trainingPart = data -> Stream.concat(
                        split(model.settings(), data).map(Split::train).stream(), Stream.of(data.train()))
                .filter(train -> !checkable
                        || (train.size() > 0
                                && Arrays.equals(
                                        Scaling.fit(train.size(), train::input).means(),
                                        model.inputScaling().means())))
                .findFirst();
        return Optional.of(atHand)
                .filter(data -> isOwn || checkable)
                .flatMap(trainingPart)
                .or(() -> Optional.of(Inheritance.withDataOf(model, Settings.defaults()))
                        .filter(source -> !isOwn && namesData(source))
                        .flatMap(source -> tryLoad(source, model.schema()))
                        .flatMap(trainingPart))
                .map(FittedRows::of)
                .orElse(FittedRows.UNKNOWN);
    }
}
