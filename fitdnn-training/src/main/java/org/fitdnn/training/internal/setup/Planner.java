package org.fitdnn.training.internal.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.api.training.Optimizer;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.fitdnn.training.internal.engine.BackToBack;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Resolves what the user gave into a {@link Plan}, and refuses what cannot work before any time is spent. It goes one way:
 * the given, inherited and preset values; then the schedule and the checked plug-ins; then the record of what will run.
 */
public final class Planner {
    private static final Logger LOG = LoggerFactory.getLogger(Planner.class);

    private final PluginResolver plugins;
    private final Settings user;
    private final Data data;
    private final Optional<Model> init;
    private final Optional<Schedule> givenSchedule;

    /** The schedule is that of the settings, unless a model to start from or a schedule is given. */
    public Planner(
            PluginResolver plugins, Settings user, Data data, Optional<Model> init, Optional<Schedule> schedule) {
        this.plugins = plugins;
        this.user = Splits.withRules(user);
        this.init = init;
        givenSchedule = schedule.or(() -> init.map(Model::schedule));
        boolean carries = givenSchedule.filter(Schedule::carry).isPresent()
                && init.map(model -> !model.stepping().scansRows())
                        .orElse(user.get(Options.SCAN).equals("none"));
        this.data = carries ? new Data(asSeries(data.train()), data.test().map(Planner::asSeries), data.task()) : data;
    }

    private static Dataset asSeries(Dataset samples) {
        return samples.sequenceStarts().length > 0 || samples.size() == 0 ? samples : samples.asSeries(0);
    }

    public Plan plan() {
        requireTrainable(data.train());
        NeuronChoice neuron = NeuronChoice.resolve(plugins.catalog(), inLab(given()));
        Settings given = neuron.settings();
        Settings settings = atRest(fill(given, neuron), neuron.neuron());
        IdleSettings idle = new IdleSettings(user, option -> fill(given.without(option), neuron));
        boolean series = Presets.isSeries(settings, data.train());
        if (givenSchedule.isPresent() && givenSchedule.get().carry() != series) {
            throw new BadInputException(
                    "the model of --init, or the schedule, does not fit the data: it carries no state, and the data is a series");
        }
        Split split = Splits.of(settings, data);
        Optimizer optimizer = plugins.create(Optimizer.class, Options.OPTIMIZER, settings);
        ScheduleChoice choice = new ScheduleChoice(plugins, settings, series);
        Schedule schedule = schedule(choice, settings, split.train().schema(), optimizer, idle);
        if (series) {
            SeriesChecks.require(settings, split);
        }

        List<Neuron> neurons = neuron.neurons(schedule, init);
        Hardware hardware = plugins.hardware(settings);
        Numerics numerics = new Numerics(plugins, schedule, neurons, user);
        Numerics.Choice<Solver> solver = numerics.solver(settings, hardware);
        Numerics.Choice<GradientEstimator> estimator = numerics.estimator(solver);
        idle.check(
                estimator.settings(),
                data,
                series,
                choice.learnsDelays(),
                !hardware.impairments().isEmpty(),
                neurons);

        if (user.isGiven(Options.STANDARDISE)
                && init.filter(model -> model.inputScaling().isNone() == user.get(Options.STANDARDISE))
                        .isPresent()) {
            idle.refuse(Options.STANDARDISE, "the model of --init keeps its scaling");
        }

        Settings method = series
                ? SeriesMethod.choose(
                        estimator.settings(), user, schedule, split, solver.plugin(), choice.learnsDelays())
                : estimator.settings();
        Settings recorded = record(method, schedule, choice.learnsDelays(), hardware);
        Model start = start(
                split.train(),
                ScheduledNetwork.of(
                        schedule,
                        neurons,
                        init.map(model -> model.scheduled().parameters())
                                .orElseGet(() -> InitialWeights.draw(schedule, recorded, 0))),
                plugins.twin(recorded).device(solver.plugin(), 1, 0),
                recorded);
        int device = recorded.get(Options.DEVICE);
        requireBackToBackWorks(recorded, start);
        Solver onSpecimen = numerics.onSpecimen(solver.plugin(), recorded, hardware, device);
        boolean onBench = !recorded.get(Options.BENCH).isEmpty();
        return new Plan(
                start,
                split,
                onBench ? onSpecimen : BackToBack.sideBySide(onSpecimen),
                device > 0 || onBench ? onSpecimen : numerics.onSpecimen(solver.plugin(), recorded, hardware, 1),
                estimator.plugin(),
                optimizer,
                plugins.augmentations(recorded, split.train().schema()),
                choice.learnsDelays());
    }

    private Settings inLab(Settings given) {
        if (LabChoice.hasLab(given) && init.isEmpty() && givenSchedule.isPresent()) {
            throw new BadInputException("a lab has loops of its own, so it cannot take another schedule");
        }
        return LabChoice.lower(plugins.catalog(), given, user, init, Presets.isSeries(given, data.train()));
    }

    private Settings fill(Settings given, NeuronChoice neuron) {
        Settings preset = Presets.fill(given, data.train());
        Settings settings = LabChoice.hasLab(given)
                ? LabStart.suited(preset, given, (GeneralNeuron) neuron.neuron(), data.train())
                : preset;
        return Presets.isSeries(settings, data.train()) && !given.isGiven(Options.LOOP_GAIN)
                ? neuron.withQuietLoops(settings)
                : settings;
    }

    /** A schedule of the user's own says where it starts. */
    private Settings atRest(Settings settings, Neuron neuron) {
        return init.isEmpty() && givenSchedule.isPresent() ? settings : Rest.asStart(settings, neuron, user, init);
    }

    private static void requireBackToBackWorks(Settings settings, Model start) {
        if (settings.pause().isEmpty()) {
            return;
        }
        start.requireRoomForPause(settings.get(Options.PAUSE));
        if (start.isOneSeries()) {
            throw new BadInputException(
                    "the steps of a series already follow each other with the state carried; leave out --back-to-back and --pause");
        }
        if (!Catalog.nameIn(settings.get(Options.ESTIMATOR)).equals("adjoint") || settings.get(Options.POLISH) > 0) {
            throw new BadInputException(
                    "training back to back needs --estimator adjoint, a solver that has one, and --polish 0");
        }
    }

    /** What the user gave, and what follows from it before the preset has a say. */
    private Settings given() {
        Settings given = init.map(model -> Inheritance.from(model, user))
                .orElseGet(() -> givenSchedule
                        .map(schedule -> ScheduleSettings.describe(schedule, Settings.defaults())
                                .with(user))
                        .orElse(user));
        if (init.isEmpty()
                && givenSchedule.isPresent()
                && Stream.of(Options.NODES, Options.LAYERS, Options.NEURONS, Options.LINKS)
                        .anyMatch(user::isGiven)) {
            throw new BadInputException(
                    "the schedule sets the nodes, layers, neurons and links, so leave those settings out");
        }
        if (given.listsSizes()) {
            if (user.isGiven(Options.LAYERS)
                    && user.get(Options.LAYERS) != given.layerSizes().size()) {
                throw new BadInputException(
                        "--nodes lists " + given.layerSizes().size() + " layers, but --layers is "
                                + user.get(Options.LAYERS) + "; leave that out");
            }
            given = ScheduleSettings.withSizes(given, given.layerSizes());
        }
        if (given.get(Options.PATIENCE) > 0 && given.get(Options.FOLDS) == 0 && given.get(Options.VALIDATION) == 0) {
            given = given.with(Options.VALIDATION, 0.1);
        }
        return given.get(Options.TASK).isEmpty() ? given.with(Options.TASK, data.task()) : given;
    }

    private static void requireTrainable(Dataset samples) {
        if (samples.size() == 0) {
            throw new BadInputException("there are no samples to train on");
        }
        if (samples.schema().goal() == Goal.NONE) {
            throw new BadInputException(
                    "training needs labels, and the data has none; name their column or array with --label");
        }
        if (samples.schema().goal() == Goal.CLASSIFICATION && samples.schema().outputs() < 2) {
            throw new BadInputException("all samples belong to one class, so there is nothing to learn; check --label");
        }
    }

    private Schedule schedule(
            ScheduleChoice choice, Settings settings, Schema schema, Optimizer optimizer, IdleSettings idle) {
        if (choice.learnsDelays() && settings.get(Options.EPOCHS) == 0) {
            throw new BadInputException("learned delays need at least one epoch");
        }
        if (givenSchedule.isEmpty()) {
            List<Double> delays = choice.delays();
            MemoryCheck.require(
                    settings, schema, Presets.isSeries(settings, data.train()), delays.size(), optimizer.stateSize());
            if (user.isGiven(Options.LOOPS) && !choice.learnsDelays() && delays.size() != user.get(Options.LOOPS)) {
                LOG.warn(
                        "The delays set the number of loops, so there are {}, not {}",
                        delays.size(),
                        user.get(Options.LOOPS));
            }
            return choice.fresh(schema, delays);
        }
        List<Double> own = ScheduleSettings.delays(givenSchedule.get()).stream()
                .map(Number::doubleValue)
                .toList();
        String reason = "the model of --init, or the schedule, keeps its " + own.size()
                + " delays. To drop some, use --delays learned with --loops";
        if (user.isGiven(Options.DELAYS)
                && !choice.learnsDelays()
                && !choice.delays().stream().sorted().toList().equals(own)) {
            idle.refuse(Options.DELAYS, reason);
        }
        if (user.isGiven(Options.LOOPS)
                && (choice.learnsDelays()
                        ? user.get(Options.LOOPS) > own.size()
                        : user.get(Options.LOOPS) != Math.max(1, own.size()))) {
            idle.refuse(Options.LOOPS, reason);
        }
        MemoryCheck.require(
                settings, schema, Presets.isSeries(settings, data.train()), own.size(), optimizer.stateSize());
        return ScheduleChoice.adjusted(givenSchedule.get(), settings, schema);
    }

    /** What will run, with every default written out, and independent of the working folder and of profile files. */
    private Settings record(Settings settings, Schedule schedule, boolean learnsDelays, Hardware hardware) {
        Map<String, String> all = new HashMap<>(settings.asMap());
        Options.all()
                .forEach(option ->
                        all.putIfAbsent(option.name(), option.defaultValue().toString()));
        for (Parameter<String> path :
                List.of(DataOptions.DATA, DataOptions.TEST_DATA, DataOptions.CACHE, Options.INIT)) {
            all.put(path.name(), absolute(settings.get(path)));
        }
        for (Parameter<String> label : List.of(DataOptions.LABEL, DataOptions.TEST_LABEL)) {
            if (DataOptions.namesFile(settings.get(label)) && Files.exists(Path.of(settings.get(label)))) {
                all.put(label.name(), absolute(settings.get(label)));
            }
        }
        all.put(DataOptions.DOWNLOAD.name(), "false");
        all.put(Options.BACK_TO_BACK.name(), Boolean.toString(settings.pause().isPresent()));
        all.put(
                DataOptions.READING.name(),
                DataRequest.of(settings.only(DataOptions.all()).asMap()).reading());
        List<Number> delays = ScheduleSettings.delays(schedule);
        if (!learnsDelays && !delays.isEmpty() && !LabChoice.hasLab(settings)) {
            all.put(Options.LOOPS.name(), Integer.toString(delays.size()));
            // A file may move or change, and a model's delays were drawn by another run.
            if (givenSchedule.isPresent()
                    || (Catalog.nameIn(settings.get(Options.DELAYS)).equals("file")
                            && settings.get(Options.FOLDS) == 0)) {
                all.keySet().removeIf(name -> name.startsWith("delays."));
                all.put(
                        Options.DELAYS.name(),
                        delays.stream().map(String::valueOf).collect(Collectors.joining(",")));
            }
        }
        all.computeIfPresent(
                Options.DELAYS.name(),
                (name, spec) ->
                        spec.matches("file:[^=,]*") ? "file:" + absolute(spec.substring("file:".length())) : spec);
        if (Files.isRegularFile(Path.of(settings.get(Options.HARDWARE)))) {
            all.put(Options.HARDWARE.name(), "ideal");
            hardware.values().forEach((key, value) -> all.put("hardware." + key, value));
        }
        init.ifPresent(model -> all.put(
                Options.STANDARDISE.name(),
                Boolean.toString(!model.inputScaling().isNone())));
        return Settings.of(all);
    }

    public static String absolute(String path) {
        return path.isEmpty()
                ? path
                : Path.of(path).toAbsolutePath().normalize().toString();
    }

    private Model start(Dataset train, ScheduledNetwork network, Solver solver, Settings settings) {
        if (init.isPresent()) {
            Model parent = init.get();
            boolean fits = settings.get(Options.EPOCHS) > 0
                    || settings.get(Options.RIDGE) > 0
                    || settings.get(Options.REFIT)
                    || settings.get(Options.POLISH) > 0;
            return new Model(
                    network,
                    parent.schema(),
                    parent.inputScaling(),
                    parent.targetScaling(),
                    parent.brightness(),
                    solver,
                    settings,
                    fits ? FittedRows.of(train).and(parent.fittedRows()) : parent.fittedRows());
        }
        boolean standardise = settings.get(Options.STANDARDISE);
        if (standardise
                && train.schema().image() != null
                && !(settings.get(Options.AUGMENT).equals("none")
                        && settings.get(Options.SCAN).equals("none"))) {
            throw new BadInputException(
                    "standardised pixels cannot be augmented or scanned; use --centre in place of --standardise, or --augment none");
        }
        Scaling inputs = standardise ? Scaling.fit(train.size(), train::input) : Scaling.NONE;
        Scaling targets = standardise && train.schema().goal() == Goal.REGRESSION
                ? Scaling.fit(train.size(), train::target)
                : Scaling.NONE;
        return new Model(
                network, train.schema(), inputs, targets, brightness(train), solver, settings, FittedRows.of(train));
    }

    private static OptionalDouble brightness(Dataset train) {
        return IntStream.iterate(
                        0,
                        sample -> train.schema().image() != null && sample < train.size(),
                        sample -> sample + 1 + train.size() / 500)
                .mapToDouble(
                        sample -> Arrays.stream(train.input(sample)).average().orElseThrow())
                .average();
    }
}
