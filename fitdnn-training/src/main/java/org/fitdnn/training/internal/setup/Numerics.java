package org.fitdnn.training.internal.setup;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.hardware.Bench;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.engine.BackToBack;

/** Chooses a solver and an estimator that can do the job. What the user insists on is refused, and never replaced. */
public final class Numerics {
    /** What takes over when the solver or estimator that the user left to the preset cannot do the job. */
    private static final String SOLVER_IN_TIME = "trapezoid";

    private static final List<String> ESTIMATORS = List.of("adjoint", "backprop");
    private static final List<Parameter<? extends Number>> RESOLUTION = List.of(Options.SUBSTEPS, Options.TOLERANCE);

    /**
     * A plug-in that has been checked.
     *
     * @param plugin what runs
     * @param settings the settings, as changed to name it
     * @param <T> its kind
     */
    public record Choice<T>(T plugin, Settings settings) {}

    private final PluginResolver plugins;
    private final Schedule schedule;
    private final List<Neuron> neurons;
    private final Settings user;

    /** For a network, and for what the user gave in so many words. */
    public Numerics(PluginResolver plugins, Schedule schedule, List<Neuron> neurons, Settings user) {
        this.plugins = plugins;
        this.schedule = schedule;
        this.neurons = neurons;
        this.user = user;
    }

    /** A model's solver with its resolution, as far as the user names no other. */
    public static Settings inherited(Settings model, Settings user) {
        Settings own = model.only(List.of(Options.SOLVER, Options.SUBSTEPS, Options.TOLERANCE));
        if (user.isGiven(Options.SOLVER)) {
            return Settings.defaults();
        }
        return user.get(Options.TOLERANCE) > 0 ? own.without(Options.SUBSTEPS) : own;
    }

    /** The solver on ideal hardware, able to follow this profile. */
    public Choice<Solver> solver(Settings settings, Hardware hardware) {
        Solver solver = create(settings);
        Optional<String> objection = objection(solver, hardware);
        if (objection.isPresent()
                && !user.isGiven(Options.SOLVER)
                && !settings.get(Options.SOLVER).equals(SOLVER_IN_TIME)) {
            return solver(settings.without(Options.SOLVER).with(Options.SOLVER, SOLVER_IN_TIME), hardware);
        }
        String name = Catalog.nameIn(settings.get(Options.SOLVER));
        if (objection.isPresent()) {
            throw new BadInputException("the solver " + name + " cannot be used here: " + objection.get()
                    + ". Use --solver " + working(Solver.class, other -> objection(other, hardware)));
        }
        IdleSettings idle = new IdleSettings(user, option -> Settings.defaults());
        RESOLUTION.forEach(
                option -> idle.refuseIf(!takes(name, option), "the solver " + name + " has no such parameter", option));
        idle.refuseIf(
                takes(name, Options.SUBSTEPS)
                        && spec(settings).matches(".*[:,]\\s*(substeps\\s*=\\s*[1-9]|points\\s*=).*"),
                "a fixed resolution turns error control off",
                Options.TOLERANCE);
        return new Choice<>(solver, settings);
    }

    private Optional<String> objection(Solver solver, Hardware hardware) {
        return neurons.stream()
                .flatMap(neuron -> solver.objection(neuron).stream())
                .findFirst()
                .or(() -> solver.objectionTo(schedule))
                .or(() -> hardware.actsInTime() && !solver.marchesInTime()
                        ? Optional.of("the hardware profile needs a solver that marches in time")
                        : Optional.empty());
    }

    private Solver create(Settings settings) {
        return plugins.catalog().create(Solver.class, spec(settings));
    }

    private String spec(Settings settings) {
        return specOf(plugins.catalog(), settings);
    }

    /** One spec for the settings' solver, with its dotted settings and its resolution. */
    public static String specOf(Catalog catalog, Settings settings) {
        String spec = settings.get(Options.SOLVER);
        Map<String, String> arguments = settings.partsOf(Options.SOLVER.name());
        for (Parameter<? extends Number> option : RESOLUTION) {
            if (settings.get(option).doubleValue() > 0 && takes(catalog, Catalog.nameIn(spec), option)) {
                arguments.put(option.name(), settings.get(option).toString());
            }
        }
        catalog.create(Solver.class, spec, arguments);
        for (Map.Entry<String, String> argument : arguments.entrySet()) {
            spec = catalog.withArgument(Solver.class, spec, argument.getKey(), argument.getValue());
        }
        return spec;
    }

    private boolean takes(String solver, Parameter<?> option) {
        return takes(plugins.catalog(), solver, option);
    }

    private static boolean takes(Catalog catalog, String solver, Parameter<?> option) {
        return catalog.factory(Solver.class, solver).parameters().stream()
                .anyMatch(parameter -> parameter.name().equals(option.name()));
    }

    /** The estimator for a solver that has been chosen. */
    public Choice<GradientEstimator> estimator(Choice<Solver> chosen) {
        Settings settings = chosen.settings;
        Solver solver = chosen.plugin;
        GradientEstimator asked = plugins.create(GradientEstimator.class, Options.ESTIMATOR, settings);
        Optional<String> objection = objection(asked, solver);
        if (objection.isEmpty()) {
            return new Choice<>(asked, settings);
        }
        return ESTIMATORS.stream()
                .filter(name -> !user.isGiven(Options.ESTIMATOR))
                .map(name -> new Choice<>(
                        plugins.catalog().create(GradientEstimator.class, name),
                        settings.with(Options.ESTIMATOR, name)))
                .filter(other -> objection(other.plugin, solver).isEmpty())
                .findFirst()
                .orElseThrow(() -> new BadInputException("the estimator "
                        + Catalog.nameIn(settings.get(Options.ESTIMATOR)) + " cannot be used with the solver "
                        + Catalog.nameIn(settings.get(Options.SOLVER)) + " and this network: " + objection.get()
                        + ". Use --estimator "
                        + working(GradientEstimator.class, estimator -> objection(estimator, solver))
                        + (solver.hasAdjoint() ? "" : ", or --solver " + SOLVER_IN_TIME)));
    }

    private Optional<String> objection(GradientEstimator estimator, Solver solver) {
        return neurons.stream()
                .flatMap(neuron -> estimator.objection(solver, neuron).stream())
                .findFirst()
                .or(() -> estimator.objectionTo(schedule));
    }

    /** The solver on a device of this hardware, with the settings' bench in the loop and their inputs back to back, if they say so. */
    public Solver onSpecimen(Solver solver, Settings settings, Hardware hardware, int device) {
        Solver played = onBench(solver, settings, hardware, device);
        if (settings.pause().isEmpty()) {
            return played;
        }
        int pause = settings.pause().getAsInt();
        if (schedule.carry() && pause > 0 && !settings.get(Options.BENCH).isEmpty()) {
            throw new BadInputException(
                    "a bench is handed one sequence at a time, so it makes any pause between them itself; leave out --pause");
        }
        Solver queue = new BackToBack(played, pause, true);
        queue.objectionTo(schedule).ifPresent(reason -> {
            throw new BadInputException(
                    "the solver or the bench cannot run inputs back to back, which makes them a series: " + reason);
        });
        return queue;
    }

    private Solver onBench(Solver solver, Settings settings, Hardware hardware, int device) {
        Solver twin = hardware.device(solver, device, settings.get(Options.SEED));
        twin.objectionTo(schedule).ifPresent(reason -> {
            throw new BadInputException(
                    "the hardware " + settings.get(Options.HARDWARE) + " cannot be used here: " + reason);
        });
        if (settings.get(Options.BENCH).isEmpty()) {
            return twin;
        }
        Solver bench = plugins.create(Bench.class, Options.BENCH, settings).inTheLoop(twin);
        bench.objectionTo(schedule).ifPresent(reason -> {
            throw new BadInputException(
                    "the bench " + Catalog.nameIn(settings.get(Options.BENCH)) + " cannot be used here: " + reason);
        });
        return bench;
    }

    private <T> String working(Class<T> kind, Function<T, Optional<String>> objection) {
        return plugins.catalog().names(kind).stream()
                .filter(name ->
                        objection.apply(plugins.catalog().create(kind, name)).isEmpty())
                .collect(Collectors.joining(" or "));
    }
}
