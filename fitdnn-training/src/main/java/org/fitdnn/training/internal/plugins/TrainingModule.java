package org.fitdnn.training.internal.plugins;

import java.nio.file.Path;
import java.util.function.Supplier;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.training.DelayStrategy;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.api.training.Optimizer;

/** Registers the built-in gradient estimators, delay strategies and optimisers. */
public final class TrainingModule extends FitdnnModule {
    private static final Parameter<Double> STEP =
            Parameter.real("step", 1e-4, "the change made to each weight").positive();
    private static final Parameter<Integer> LEAST_SPACING = Parameter.integer(
                    "spacing", 1, "the least distance between two delays")
            .in("slots")
            .atLeast(1);
    private static final Parameter<Integer> SPACING = Parameter.integer(
                    "spacing", 0, "the distance between delays; 0 for the widest that fits")
            .in("slots")
            .atLeast(0);
    private static final Parameter<String> VALUES =
            Parameter.text("values", "", "the delays, separated by commas").in("slots");
    private static final Parameter<String> PATH =
            Parameter.text("path", "", "a text file with one set of delays per line, and one line per fold");
    private static final Parameter<String> FORMAT = Parameter.text(
                    "format", "auto", "whether the file holds n_d or, as the authors' do, n_d - N")
            .oneOf("auto", "delays", "offsets");
    private static final Parameter<Integer> CANDIDATES = Parameter.integer(
                    "candidates", 0, "how many loops to start with; 0 for all 2N-1")
            .atLeast(0);
    private static final Parameter<Double> MOMENTUM = Parameter.real(
                    "momentum", 0.9, "how much of the last change carries on")
            .between(0, 0.9999);
    private static final Parameter<Double> BETA1 =
            Parameter.real("beta1", 0.9, "the memory of the mean gradient").between(0, 0.9999);
    private static final Parameter<Double> BETA2 =
            Parameter.real("beta2", 0.999, "the memory of its mean square").between(0, 0.999999);
    private static final Parameter<Double> EPSILON =
            Parameter.real("epsilon", 1e-8, "what keeps the quotient finite").between(1e-12, 1);

    @Override
    protected void configure() {
        registerEstimators();
        registerDelays();
        registerOptimizers();
    }

    private void registerEstimators() {
        register(
                GradientEstimator.class,
                "adjoint",
                "the exact gradient of the solve that was run",
                arguments -> Estimators.adjoint());
        register(
                GradientEstimator.class,
                "backprop",
                "the paper's back-propagation, with local links",
                arguments -> new Backprop(true));
        register(
                GradientEstimator.class,
                "classical",
                "back-propagation that ignores the local links",
                arguments -> new Backprop(false));
        register(
                GradientEstimator.class,
                "finite-difference",
                "central differences: two solves per weight, for checking",
                arguments -> Estimators.finiteDifference(arguments.get(STEP)),
                STEP);

        Supplier<Catalog> catalog = getProvider(Catalog.class)::get;
        Parameter<String> slope =
                Parameter.text("slope", "", "a nonlinearity to use in place of f', such as expr:cos(a+0.3)");
        Parameter<Integer> seed = Parameter.integer("seed", 1, "the seed of the random matrix");
        register(
                GradientEstimator.class,
                "alignment",
                "feedback alignment: the output error reaches each node through a fixed random matrix",
                arguments -> new Alignment(
                        arguments.get(seed),
                        arguments.get(slope).isEmpty() ? null : nonlinearity(catalog.get(), arguments.get(slope))),
                slope,
                seed);
    }

    private static Nonlinearity nonlinearity(Catalog catalog, String spec) {
        if (catalog.create(Neuron.class, spec) instanceof Nonlinearity f) {
            return f;
        }
        throw new BadInputException(
                "slope must be a function of a, and " + Catalog.nameIn(spec) + " has dynamics of its own");
    }

    private void registerDelays() {
        Parameter<Double> reach = Parameter.real("reach", 14, "about the longest delay")
                .in("periods")
                .between(1, 10_000);
        register(
                DelayStrategy.class,
                "spread",
                "for series: one loop of N+1 slots, and longer ones spread evenly in their logarithm",
                arguments -> Delays.spread(arguments.get(reach)),
                reach);
        register(
                DelayStrategy.class,
                "uniform",
                "drawn uniformly from 1 to 2N-1",
                arguments -> Delays.uniform(arguments.get(LEAST_SPACING)),
                LEAST_SPACING);
        register(
                DelayStrategy.class,
                "equidistant",
                "evenly spaced around N",
                arguments -> Delays.equidistant(arguments.get(SPACING)),
                SPACING);
        register(DelayStrategy.class, "full", "all 2N-1 delays: fully connected layers", arguments -> Delays.full());
        register(
                DelayStrategy.class,
                "list",
                "the given delays",
                arguments -> Delays.of(DelayFile.numbers(arguments.get(VALUES))),
                VALUES);
        register(
                DelayStrategy.class,
                "file",
                "read from a file",
                arguments -> new DelayFile(Path.of(arguments.get(PATH)), arguments.get(FORMAT)),
                PATH,
                FORMAT);
        register(
                DelayStrategy.class,
                "learned",
                "start with many loops, and fade out all but the strongest",
                arguments -> Delays.learned(arguments.get(CANDIDATES)),
                CANDIDATES);
    }

    private void registerOptimizers() {
        register(Optimizer.class, "sgd", "plain gradient descent", arguments -> Optimizers.sgd());
        register(
                Optimizer.class,
                "momentum",
                "gradient descent with momentum",
                arguments -> Optimizers.momentum(arguments.get(MOMENTUM)),
                MOMENTUM);
        register(
                Optimizer.class,
                "adamw",
                "Adam with decoupled weight decay",
                arguments -> Optimizers.adamW(arguments.get(BETA1), arguments.get(BETA2), arguments.get(EPSILON)),
                BETA1,
                BETA2,
                EPSILON);
    }
}
