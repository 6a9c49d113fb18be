package org.fitdnn.training;

import java.util.ArrayList;
import java.util.List;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.plugin.Parameter;

/**
 * Every setting of a run. Command-line options, TOML keys and help all follow from this list. A preset overrides the
 * defaults given here.
 */
public final class Options {
    private static final List<Parameter<?>> ALL = new ArrayList<>();

    public static final Parameter<String> TASK =
            add(Parameter.text("task", "", "a named data set; without one, --data is your own"));

    static {
        ALL.addAll(DataOptions.all());
    }

    public static final Parameter<Double> TEST_SHARE =
            add(Parameter.real("test-share", 0.2, "the share set aside for testing, if the data has no test part")
                    .between(0, 0.9));
    public static final Parameter<Double> VALIDATION =
            add(Parameter.real("validation", 0, "the share of the training part set aside for validation")
                    .between(0, 0.9));
    public static final Parameter<Integer> FOLDS = add(
            Parameter.integer("folds", 0, "cross-validate over this many folds").atLeast(0));
    public static final Parameter<Integer> FOLD = add(
            Parameter.integer("fold", 0, "run only this fold, counted from 1").atLeast(0));
    public static final Parameter<Integer> SAMPLES =
            add(Parameter.integer("samples", 0, "use at most this many samples of each part; 0 for all")
                    .atLeast(0));
    public static final Parameter<String> SPLITTING = add(Parameter.text(
                    "splitting",
                    "current",
                    "whose rules to split data by; a run that was stored without this keeps the early ones")
            .oneOf("current", "early"));
    public static final Parameter<String> PRESET =
            add(Parameter.text("preset", "tuned", "the recipe that fills in what you leave out")
                    .oneOf("tuned", "paper"));
    public static final Parameter<String> BASELINE = add(Parameter.text(
                    "baseline",
                    "none",
                    "train a baseline: the map limit, or fixed random weights with a ridge read-out")
            .oneOf("none", "map", "reservoir"));

    public static final Parameter<Integer> NODES =
            add(Parameter.integer("nodes", 100, "N, the nodes in a layer; or one size for each layer, as in 200,50,50")
                    .between(1, 10_000_000));
    public static final Parameter<Integer> LAYERS =
            add(Parameter.integer("layers", 2, "L, the hidden layers").between(1, 100_000));
    public static final Parameter<Integer> LOOPS =
            add(Parameter.integer("loops", 100, "D, the delay loops into each neuron")
                    .atLeast(1));
    public static final Parameter<String> DELAYS =
            add(Parameter.text("delays", "uniform", "a delay strategy, or a list of delays in slots such as 15,20,25"));
    public static final Parameter<String> LINKS = add(Parameter.text(
                    "links",
                    "previous",
                    "where a loop's source may lie: in the layer before, in any earlier one, or anywhere in the input's past")
            .oneOf("previous", "earlier", "all"));
    public static final Parameter<Integer> NEURONS =
            add(Parameter.integer("neurons", 1, "K, the coupled neurons that share each layer's nodes")
                    .between(1, 1000));
    public static final Parameter<String> SCAN =
            add(Parameter.text("scan", "none", "feed a picture one row in each period")
                    .oneOf("none", "rows"));
    public static final Parameter<Integer> WASHOUT =
            add(Parameter.integer("washout", 0, "the steps of a series that are left unscored after a start")
                    .between(0, 1_000_000));
    public static final Parameter<Integer> WINDOW =
            add(Parameter.integer("window", 80, "the steps of a series that a gradient runs back")
                    .between(1, 1_000_000));
    public static final Parameter<String> POOL = add(
            Parameter.text("pool", "none", "give one output for a whole sequence, from its mean or its last read-out")
                    .oneOf("none", "mean", "last"));
    public static final Parameter<Double> THETA =
            add(Parameter.real("theta", 0.5, "the length of a slot").positive());
    public static final Parameter<Double> ALPHA =
            add(Parameter.real("alpha", 1, "the neuron's relaxation rate").positive());
    public static final Parameter<Double> X0 =
            add(Parameter.real("x0", 0, "the neuron's state at t = 0; a new run takes its rest, f(0) / alpha"));
    public static final Parameter<String> NEURON =
            add(Parameter.text("neuron", "sin", "f, a device model, or a formula such as expr:sin(a)^2"));
    public static final Parameter<String> OPERATING_POINT = add(Parameter.text(
                    "operating-point",
                    "none",
                    "choose the neuron's bias and scales; auto is the default for device files and measured curves")
            .oneOf("auto", "none"));
    public static final Parameter<String> INPUT_MAP =
            add(Parameter.text("input-map", "tanh", "g, applied to the weighted input")
                    .oneOf("identity", "tanh", "half-pi-tanh"));

    public static final Parameter<String> SOLVER =
            add(Parameter.text("solver", "collocation", "how the delay equation is solved"));
    public static final Parameter<Integer> SUBSTEPS =
            add(Parameter.integer("substeps", 0, "the solver's steps per slot; 0 leaves it to the solver")
                    .atLeast(0));
    public static final Parameter<Double> TOLERANCE =
            add(Parameter.real("tolerance", 0, "the solver's error per node; 0 leaves it to the solver")
                    .atLeast(0));
    public static final Parameter<String> ESTIMATOR =
            add(Parameter.text("estimator", "adjoint", "how the gradient is found"));
    public static final Parameter<String> LAB = add(Parameter.text(
            "lab", "", "a lab file in SI units, which decides the neuron, the delays, theta and the hardware"));
    public static final Parameter<String> HARDWARE =
            add(Parameter.text("hardware", "ideal", "a hardware profile: its name or a TOML file"));
    public static final Parameter<Integer> DEVICE = add(Parameter.integer(
                    "device",
                    0,
                    "a device's serial number; with 0, training draws random ones and scoring takes the first")
            .atLeast(0));
    public static final Parameter<String> BENCH =
            add(Parameter.text("bench", "", "an experiment to put in the loop, from a plug-in"));

    public static final Parameter<Boolean> BACK_TO_BACK = add(
            Parameter.flag("back-to-back", false, "let inputs follow each other with the state carried, and no reset"));
    public static final Parameter<Integer> PAUSE =
            add(Parameter.integer("pause", 0, "the silent slots between inputs; it implies --back-to-back")
                    .between(0, 1_000_000));
    public static final Parameter<String> INIT =
            add(Parameter.text("init", "", "a model to start from, in place of random weights"));
    public static final Parameter<Double> INPUT_GAIN =
            add(Parameter.real("input-gain", 1, "a factor on the random initial input weights")
                    .atLeast(0));
    public static final Parameter<Double> LOOP_GAIN =
            add(Parameter.real("loop-gain", 1, "a factor on the random initial modulations")
                    .atLeast(0));
    public static final Parameter<Integer> EPOCHS = add(
            Parameter.integer("epochs", 100, "passes through the training part").between(0, 1_000_000));
    public static final Parameter<Integer> BATCH_SIZE =
            add(Parameter.integer("batch-size", 1, "samples per update").atLeast(1));
    public static final Parameter<String> OPTIMIZER =
            add(Parameter.text("optimizer", "sgd", "how a gradient changes the weights"));
    public static final Parameter<Double> RATE =
            add(Parameter.real("rate", 0.01, "the learning rate at its highest, the paper's eta_0")
                    .positive());
    public static final Parameter<String> SCHEDULE =
            add(Parameter.text("schedule", "inverse", "how the rate falls; inverse is min(rate, rate-scale / update)")
                    .oneOf("inverse", "cosine", "constant"));
    public static final Parameter<Double> RATE_SCALE =
            add(Parameter.real("rate-scale", 10_000, "the paper's eta_1, for the inverse schedule")
                    .positive());
    public static final Parameter<Double> WARMUP =
            add(Parameter.real("warmup", 0, "the share of all updates over which the rate rises")
                    .between(0, 1));
    public static final Parameter<Double> DECAY =
            add(Parameter.real("decay", 0, "weight decay, per unit of learning rate")
                    .atLeast(0));
    public static final Parameter<Double> CLIP =
            add(Parameter.real("clip", 0, "the largest norm of a gradient; 0 for no limit")
                    .atLeast(0));
    public static final Parameter<Double> SPARSITY =
            add(Parameter.real("sparsity", 0.005, "how hard learned delays push whole loops towards zero")
                    .atLeast(0));
    public static final Parameter<String> AUGMENT =
            add(Parameter.text("augment", "none", "augmentations in order, such as 'shift noise:sigma=0.1'"));
    public static final Parameter<Double> DROPOUT =
            add(Parameter.real("dropout", 0, "the share of inputs, drives and read-outs dropped in training")
                    .between(0, 0.9));
    public static final Parameter<Boolean> STANDARDISE =
            add(Parameter.flag("standardise", false, "scale each column to mean 0 and variance 1"));
    public static final Parameter<Boolean> CENTRE =
            add(Parameter.flag("centre", false, "train on inputs less their mean, which folds into the input weights"));
    public static final Parameter<Boolean> WHITEN =
            add(Parameter.flag("whiten", false, "train the read-out through the inverse of the neuron's low-pass"));
    public static final Parameter<Double> WHITEN_GAIN = add(Parameter.real(
                    "whiten-gain", 1, "a factor on the whitened read-out; a neuron with dynamics of its own sets it")
            .positive());
    public static final Parameter<Integer> PATIENCE = add(Parameter.integer(
                    "patience", 0, "stop after this many epochs without a better validation score, and keep the best")
            .atLeast(0));
    public static final Parameter<Double> RIDGE =
            add(Parameter.real("ridge", 0, "at the end, refit the read-out by ridge regression with this penalty")
                    .atLeast(0));
    public static final Parameter<Boolean> REFIT = add(Parameter.flag(
            "refit", false, "after the epochs, refit a series' read-out with a penalty that held-out steps choose"));
    public static final Parameter<Integer> POLISH = add(Parameter.integer(
                    "polish",
                    0,
                    "after any epochs, take up to so many Gauss-Newton steps (series and small regressions); the tuned preset takes 30 on most series")
            .atLeast(0));
    public static final Parameter<Integer> RESTARTS =
            add(Parameter.integer("restarts", 0, "also polish this many fresh random networks, and keep the best fit")
                    .atLeast(0));

    public static final Parameter<Integer> SEED = add(Parameter.integer("seed", 1, "the seed of everything random"));
    public static final Parameter<Integer> THREADS =
            add(Parameter.integer("threads", 0, "threads to use, which changes no result; 0 for one per core")
                    .between(0, 1024));
    public static final Parameter<Boolean> SCORE_TRAIN =
            add(Parameter.flag("score-train", false, "also score the training part after each epoch"));
    public static final Parameter<Boolean> SCORE_TEST =
            add(Parameter.flag("score-test", true, "score the test part; turn it off while choosing settings"));

    private Options() {}

    /** All settings, in the order of help and config files. */
    public static List<Parameter<?>> all() {
        return List.copyOf(ALL);
    }

    private static <T> Parameter<T> add(Parameter<T> parameter) {
        ALL.add(parameter);
        return parameter;
    }
}
