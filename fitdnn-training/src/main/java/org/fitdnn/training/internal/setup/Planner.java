package org.fitdnn.training.internal.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.DelayStrategy;
import org.fitdnn.api.training.Optimizer;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;

/** Resolves what the user gave into a {@link Plan}, and refuses what cannot work before any time is spent. */
public final class Planner {
    /** What says which samples a model was trained and tested on. */
    private static final List<Parameter<?>> DATA_SOURCE = Stream.concat(
                    DataOptions.all().stream().filter(option -> !option.equals(DataOptions.DOWNLOAD)),
                    Stream.<Parameter<?>>of(Options.TASK, Options.TEST_SHARE, Options.SAMPLES))
            .toList();

    private static final List<Parameter<?>> INHERITED = List.of(
            Options.NODES,
            Options.LAYERS,
            Options.LOOPS,
            Options.THETA,
            Options.ALPHA,
            Options.WHITEN_GAIN,
            Options.X0,
            Options.NEURON,
            Options.INPUT_MAP,
            Options.SOLVER,
            Options.SEED);

    private final Parts parts;

    public Planner(Parts parts) {
        this.parts = parts;
    }

    /** The settings of a model, to the extent that they say where its data is, unless the user names other data. */
    public static Settings withDataOf(Model model, Settings given) {
        Settings own = model.settings().only(DATA_SOURCE);
        boolean otherTask =
                given.isGiven(Options.TASK) && !given.get(Options.TASK).equals(own.get(Options.TASK));
        if (otherTask) {
            return given;
        }
        return given.isGiven(DataOptions.DATA)
                ? own.with(DataOptions.TEST_DATA, "").with(given)
                : own.with(given);
    }

    public Plan plan(Settings user, Data data, Optional<Model> init) {
        requireTrainable(data.train());
        Settings given = init.map(model -> model.settings().only(INHERITED).with(withDataOf(model, user)))
                .orElse(user);
        given = NeuronChoice.resolve(parts.catalog(), given);
        Settings settings = Presets.fill(
                given.get(Options.TASK).isEmpty() ? given.with(Options.TASK, data.task()) : given, data.train());
        if (settings.get(Options.PATIENCE) > 0
                && settings.get(Options.FOLDS) == 0
                && settings.get(Options.VALIDATION) == 0) {
            settings = settings.with(Options.VALIDATION, 0.1);
        }
        Neuron neuron = parts.neuron(settings);
        Hardware hardware = parts.hardware(settings);
        settings = parts.withWorkingSolver(settings, user.isGiven(Options.SOLVER), neuron, hardware);
        settings = parts.withWorkingEstimator(settings, user.isGiven(Options.ESTIMATOR), neuron);
        Optimizer optimizer = parts.create(Optimizer.class, Options.OPTIMIZER, settings);
        Split split = Splits.of(settings, data);
        Schema schema = split.train().schema();

        DelayStrategy strategy = parts.delays(settings);
        List<Integer> delays =
                init.isPresent() ? init.get().network().architecture().delays() : delays(strategy, settings);
        if (!strategy.choosesCandidates()) {
            settings = settings.with(Options.LOOPS, delays.size());
        } else if (settings.get(Options.EPOCHS) == 0) {
            throw new BadInputException("learned delays need at least one epoch");
        }
        MemoryCheck.require(settings, schema, delays.size(), optimizer.stateSize());
        settings = complete(settings);
        Architecture shape = architecture(settings, schema, delays);
        Solver solver = parts.solver(settings);
        Model start = init.isPresent()
                ? continued(init.get(), shape, neuron, solver, settings)
                : fresh(
                        split.train(),
                        new Network(shape, neuron, InitialWeights.draw(shape, settings, 0)),
                        solver,
                        settings);
        int device = settings.get(Options.DEVICE);
        Solver trainingSolver = parts.onDevice(solver, settings, hardware, device);
        boolean oneDevice = device > 0 || !settings.get(Options.BENCH).isEmpty();
        return new Plan(
                start,
                split,
                trainingSolver,
                oneDevice ? trainingSolver : parts.onDevice(solver, settings, hardware, 1),
                parts.estimator(settings),
                optimizer,
                parts.augmentations(settings, schema));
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

    private static List<Integer> delays(DelayStrategy strategy, Settings settings) {
        int fold = Math.max(0, settings.get(Options.FOLD) - 1);
        RandomStream random =
                new RandomStream(RandomStream.key(RandomStream.key(settings.get(Options.SEED), "delays"), fold));
        return strategy.choose(settings.get(Options.NODES), settings.get(Options.LOOPS), fold, random).stream()
                .sorted()
                .toList();
    }

    /** Writes out every default, and makes the settings independent of the working folder and of profile files. */
    private Settings complete(Settings settings) {
        Map<String, String> all = new HashMap<>(settings.asMap());
        Options.all()
                .forEach(option ->
                        all.putIfAbsent(option.name(), option.defaultValue().toString()));
        for (Parameter<String> path :
                List.of(DataOptions.DATA, DataOptions.TEST_DATA, DataOptions.CACHE, Options.INIT)) {
            all.put(path.name(), absolute(settings.get(path)));
        }
        all.put(DataOptions.DOWNLOAD.name(), "false");
        all.put(
                DataOptions.READING.name(),
                DataRequest.of(settings.only(DataOptions.all()).asMap()).reading());
        String delays = settings.get(Options.DELAYS);
        if (delays.matches("file:[^=,]*")) {
            all.put(Options.DELAYS.name(), "file:" + absolute(delays.substring("file:".length())));
        }
        if (Files.isRegularFile(Path.of(settings.get(Options.HARDWARE)))) {
            all.put(Options.HARDWARE.name(), "ideal");
            parts.hardware(settings).values().forEach((key, value) -> all.put("hardware." + key, value));
        }
        return Settings.of(all);
    }

    public static String absolute(String path) {
        return path.isEmpty()
                ? path
                : Path.of(path).toAbsolutePath().normalize().toString();
    }

    private static Architecture architecture(Settings settings, Schema schema, List<Integer> delays) {
        OutputMap output = switch (schema.goal()) {
            case CLASSIFICATION -> OutputMap.SOFTMAX;
            case RECONSTRUCTION -> OutputMap.CLIP;
            case REGRESSION, NONE -> OutputMap.LINEAR;
        };
        return new Architecture(
                schema.features(),
                settings.get(Options.NODES),
                settings.get(Options.LAYERS),
                schema.outputs(),
                delays,
                settings.get(Options.THETA),
                settings.get(Options.ALPHA),
                settings.get(Options.X0),
                InputMap.named(settings.get(Options.INPUT_MAP)),
                output);
    }

    private static Model fresh(Dataset train, Network network, Solver solver, Settings settings) {
        boolean standardise = settings.get(Options.STANDARDISE);
        if (standardise
                && train.schema().image() != null
                && !settings.get(Options.AUGMENT).equals("none")) {
            throw new BadInputException(
                    "standardised pixels cannot be augmented; use --centre in place of --standardise, or --augment none");
        }
        Scaling inputs = standardise ? Scaling.fit(train.size(), train::input) : Scaling.NONE;
        Scaling targets = standardise && train.schema().goal() == Goal.REGRESSION
                ? Scaling.fit(train.size(), train::target)
                : Scaling.NONE;
        return new Model(network, train.schema(), inputs, targets, brightness(train), solver, settings);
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

    private static Model continued(Model init, Architecture shape, Neuron neuron, Solver solver, Settings settings) {
        try {
            return new Model(
                    new Network(shape, neuron, init.network().weights()),
                    init.schema(),
                    init.inputScaling(),
                    init.targetScaling(),
                    init.brightness(),
                    solver,
                    settings);
        } catch (BadInputException e) {
            throw new BadInputException(
                    "the model of --init does not fit these settings and data: " + e.getMessage(), e);
        }
    }
}
