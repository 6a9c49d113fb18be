package org.fitdnn.training.internal.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.hardware.Bench;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.plugin.PluginId;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.DelayStrategy;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.text.Toml;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds the plug-ins that settings name, and refuses pairings that cannot work. */
public final class Parts {
    private static final Logger LOG = LoggerFactory.getLogger(Parts.class);

    /** What takes over when the solver or estimator that the user left to the preset cannot do the job. */
    private static final String SOLVER_IN_TIME = "trapezoid";

    private static final List<String> ESTIMATORS = List.of("adjoint", "backprop");

    private final Catalog catalog;

    public Parts(Catalog catalog) {
        this.catalog = catalog;
    }

    public <T> T create(Class<T> kind, Parameter<String> option, Settings settings) {
        return catalog.create(kind, settings.get(option), settings.partsOf(option.name()));
    }

    public void requireInstalled(Class<?> kind, String spec) {
        if (!catalog.names(kind).contains(Catalog.nameIn(spec))) {
            throw new BadInputException("it needs the " + PluginId.kindName(kind) + " '" + Catalog.nameIn(spec)
                    + "', which is not installed; add its jar with --plugins");
        }
    }

    public Neuron neuron(Settings settings) {
        return create(Neuron.class, Options.NEURON, settings);
    }

    public Catalog catalog() {
        return catalog;
    }

    public Data load(Settings settings, Optional<Schema> schema) {
        DataRequest request = DataRequest.of(settings.only(DataOptions.all()).asMap());
        String task = taskOf(settings);
        Data data = catalog.create(Task.class, task, settings.partsOf(Options.TASK.name()))
                .load(schema.map(request::forModel).orElse(request));
        return new Data(data.train(), data.test(), task);
    }

    private static String taskOf(Settings settings) {
        if (!settings.get(Options.TASK).isEmpty()) {
            return settings.get(Options.TASK);
        }
        return settings.get(DataOptions.DATA).isEmpty() ? "fashion-mnist-sample" : Task.OWN_DATA;
    }

    public DelayStrategy delays(Settings settings) {
        String spec = settings.get(Options.DELAYS);
        return catalog.create(
                DelayStrategy.class,
                spec.matches("\\s*[-+\\d].*") ? "list:" + spec : spec,
                settings.partsOf(Options.DELAYS.name()));
    }

    public List<Augmentation> augmentations(Settings settings, Schema schema) {
        List<String> specs = Stream.of(settings.get(Options.AUGMENT).strip().split("\\s+"))
                .filter(spec -> !spec.isEmpty() && !spec.equals("none"))
                .toList();
        for (String part : settings.partsOf(Options.AUGMENT.name()).keySet()) {
            if (specs.stream().noneMatch(spec -> part.startsWith(Catalog.nameIn(spec) + "."))) {
                throw new BadInputException("augment." + part + " belongs to none of the augmentations in use ("
                        + settings.get(Options.AUGMENT) + ")");
            }
        }
        List<Augmentation> augmentations = new ArrayList<>();
        for (String spec : specs) {
            Augmentation augmentation =
                    catalog.create(Augmentation.class, spec, settings.partsOf("augment." + Catalog.nameIn(spec)));
            augmentation.objection(schema).ifPresent(reason -> {
                throw new BadInputException("the augmentation " + Catalog.nameIn(spec) + " does not suit this data: "
                        + reason + ". Change --augment");
            });
            augmentations.add(augmentation);
        }
        return augmentations;
    }

    public Hardware hardware(Settings settings) {
        String profile = settings.get(Options.HARDWARE);
        Map<String, String> changes = settings.partsOf(Options.HARDWARE.name());
        if (catalog.names(Hardware.class).contains(profile)
                || !(profile.matches(".*[./\\\\].*") || Files.exists(Path.of(profile)))) {
            return catalog.create(Hardware.class, profile).with(changes);
        }
        Map<String, String> values = Toml.flatten(Toml.read(Path.of(profile)));
        values.putAll(changes);
        try {
            return catalog.create(Hardware.class, "ideal").with(values);
        } catch (BadInputException e) {
            throw new BadInputException(profile + ": " + e.getMessage(), e);
        }
    }

    /** Settings whose solver can handle the neuron and the hardware. A solver that the user insists on is not replaced. */
    public Settings withWorkingSolver(Settings settings, boolean insisted, Neuron neuron, Hardware hardware) {
        Optional<String> objection = objection(solver(settings), neuron, hardware);
        if (objection.isEmpty()) {
            return settings;
        }
        if (insisted) {
            throw new BadInputException("the solver " + Catalog.nameIn(settings.get(Options.SOLVER))
                    + " cannot be used here: " + objection.get() + ". Use --solver "
                    + working(Solver.class, solver -> objection(solver, neuron, hardware)));
        }
        return withWorkingSolver(settings.with(Options.SOLVER, SOLVER_IN_TIME), true, neuron, hardware);
    }

    private static Optional<String> objection(Solver solver, Neuron neuron, Hardware hardware) {
        return solver.objection(neuron)
                .or(() -> hardware.actsInTime() && !solver.marchesInTime()
                        ? Optional.of("the hardware profile needs a solver that marches in time")
                        : Optional.empty());
    }

    /** The solver on ideal hardware. */
    public Solver solver(Settings settings) {
        String spec = settings.get(Options.SOLVER);
        Map<String, String> arguments = settings.partsOf(Options.SOLVER.name());
        List<Parameter<?>> parameters =
                catalog.factory(Solver.class, Catalog.nameIn(spec)).parameters();
        for (Parameter<? extends Number> option : List.of(Options.SUBSTEPS, Options.TOLERANCE)) {
            if (settings.get(option).doubleValue() > 0) {
                if (parameters.stream().anyMatch(parameter -> parameter.name().equals(option.name()))) {
                    arguments.put(option.name(), settings.get(option).toString());
                } else {
                    LOG.debug("the solver {} has no {}", spec, option.name());
                }
            }
        }
        return catalog.create(Solver.class, spec, arguments);
    }

    /** The solver on a device of the settings' hardware, with their bench in the loop if they name one. */
    public Solver onDevice(Solver solver, Settings settings, Hardware hardware, int device) {
        Solver twin = hardware.device(solver, device, settings.get(Options.SEED));
        return settings.get(Options.BENCH).isEmpty()
                ? twin
                : create(Bench.class, Options.BENCH, settings).inTheLoop(twin);
    }

    /** As {@link #withWorkingSolver}, for the estimator. */
    public Settings withWorkingEstimator(Settings settings, boolean insisted, Neuron neuron) {
        Solver solver = solver(settings);
        Optional<String> objection = estimator(settings).objection(solver, neuron);
        if (objection.isEmpty()) {
            return settings;
        }
        return ESTIMATORS.stream()
                .map(name -> settings.with(Options.ESTIMATOR, name))
                .filter(other ->
                        !insisted && estimator(other).objection(solver, neuron).isEmpty())
                .findFirst()
                .orElseThrow(() -> new BadInputException("the estimator "
                        + Catalog.nameIn(settings.get(Options.ESTIMATOR)) + " cannot be used with the solver "
                        + Catalog.nameIn(settings.get(Options.SOLVER)) + " and this neuron: " + objection.get()
                        + ". Use --estimator "
                        + working(GradientEstimator.class, estimator -> estimator.objection(solver, neuron))
                        + (solver.hasAdjoint() ? "" : ", or --solver " + SOLVER_IN_TIME)));
    }

    public GradientEstimator estimator(Settings settings) {
        return create(GradientEstimator.class, Options.ESTIMATOR, settings);
    }

    private <T> String working(Class<T> kind, Function<T, Optional<String>> objection) {
        return catalog.names(kind).stream()
                .filter(name -> objection.apply(catalog.create(kind, name)).isEmpty())
                .collect(Collectors.joining(" or "));
    }
}
