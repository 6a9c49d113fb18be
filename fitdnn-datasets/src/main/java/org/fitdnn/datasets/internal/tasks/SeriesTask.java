package org.fitdnn.datasets.internal.tasks;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.plugin.Arguments;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.datasets.internal.samples.Limits;
import org.fitdnn.datasets.internal.samples.NumberRows;
import org.fitdnn.datasets.internal.samples.Samples;
import org.fitdnn.datasets.internal.samples.Sequences;
import org.fitdnn.datasets.internal.samples.Targets;

/** A series that is generated on the spot. Its test part continues its training part. */
public final class SeriesTask implements Task {
    private static final int MOST_STEPS = 100_000_000;
    private static final Parameter<Integer> SEED = Parameter.integer("seed", 1, "the seed of the data");
    private static final Parameter<Integer> TAU =
            Parameter.integer("tau", 17, "the equation's delay").between(1, 1000);
    private static final Parameter<Double> SNR =
            Parameter.real("snr", 20, "the signal-to-noise ratio").in("dB").between(-100, 300);
    private static final Parameter<Integer> DEPTH =
            Parameter.integer("depth", 100, "K, how many past inputs to recall").between(1, 10_000);
    private static final Parameter<Integer> TRAIN = steps("train", 10_000);

    private static final List<String> XYZ = List.of("x", "y", "z");

    /** The tasks. A parameter that a task lists first can be given without its name. */
    public enum Kind {
        NARMA10("narma10", "a nonlinear filter of noise with a memory of ten steps (Atiya and Parlos)", 5000),
        MACKEY_GLASS("mackey-glass", "forecast the chaotic Mackey-Glass series", 5000, TAU),
        LORENZ("lorenz", "forecast the three signals of the chaotic Lorenz system", 5000),
        CHANNEL("channel", "recover four symbols from a noisy nonlinear channel (Jaeger and Haas)", 100_000, SNR),
        MEMORY("memory", "recall the last inputs of a stream of noise", 5000, DEPTH);

        private final String label;
        private final String description;
        private final int testSteps;
        private final String own;

        Kind(String label, String description, int testSteps, Parameter<?>... own) {
            this.label = label;
            this.description = description;
            this.testSteps = testSteps;
            this.own = own.length == 0 ? "" : own[0].name();
        }

        public String label() {
            return label;
        }

        public String description() {
            return description;
        }

        public Parameter<?>[] parameters() {
            return Stream.concat(
                            Stream.<Parameter<?>>of(TAU, SNR, DEPTH)
                                    .filter(parameter -> parameter.name().equals(own)),
                            Stream.of(TRAIN, steps("test", testSteps), SEED))
                    .toArray(Parameter<?>[]::new);
        }
    }

    private final Kind kind;
    private final Arguments given;
    private final OwnData files;

    public SeriesTask(Kind kind, Arguments given, OwnData files) {
        this.kind = kind;
        this.given = given;
        this.files = files;
    }

    private static Parameter<Integer> steps(String part, int usual) {
        return Parameter.integer(part, usual, "the steps of the " + part + " part")
                .between(1, MOST_STEPS);
    }

    @Override
    public Data load(DataRequest request) {
        int asked = request.options().get(DataOptions.HORIZON);
        int horizon = kind == Kind.MACKEY_GLASS || kind == Kind.LORENZ ? Math.max(1, asked) : 0;
        DataRequest series = request.with(DataOptions.SERIES, true).with(DataOptions.HORIZON, horizon);
        if (!request.options().get(DataOptions.DATA).isEmpty()
                && request.schema().isPresent()) {
            return files.load(series);
        }
        if (asked > horizon
                || request.targetShift() < 0
                || Stream.of(DataOptions.DATA, DataOptions.SEQUENCE, DataOptions.LABEL, DataOptions.FEATURES)
                        .anyMatch(option -> !request.options().get(option).isEmpty())) {
            throw new BadInputException(kind.label
                    + " is computed, and takes no --data, --label, --features, --lag, --sequence"
                    + (horizon == 0 ? " or --horizon" : "") + "; for a file of your own, use --task " + OWN_DATA);
        }
        if (request.options().get(DataOptions.TEST_DATA).isEmpty()) {
            OwnData.refuseReaderOptions(request, kind.label);
        }
        int train = given.get(TRAIN);
        int test = given.get(steps("test", kind.testSteps));
        Schema schema = schema();
        Limits.requireMemory(8.0
                * (3 * schema.features() + (kind == Kind.CHANNEL ? 1 : schema.outputs()))
                * ((double) train + test + horizon));
        SeriesSources.Signal signal = signal(train + test + horizon);
        DataRequest named = series.forModel(request.schema().orElse(schema));
        return files.withTestData(Data.of(part(signal, 0, train, named), part(signal, train, test, named)), named);
    }

    private SeriesSources.Signal signal(int length) {
        long key = RandomStream.key(given.get(SEED), kind.label);
        return switch (kind) {
            case NARMA10 -> SeriesSources.narma10(length, key);
            case MACKEY_GLASS -> SeriesSources.mackeyGlass(length, key, given.get(TAU));
            case LORENZ -> SeriesSources.lorenz(length, key);
            case CHANNEL -> SeriesSources.channel(length, key, given.get(SNR));
            case MEMORY -> SeriesSources.memory(length, key, given.get(DEPTH));
        };
    }

    private Schema schema() {
        return switch (kind) {
            case NARMA10 -> schema("u", Goal.REGRESSION, List.of("y"), "y");
            case MACKEY_GLASS -> schema("x", Goal.REGRESSION, List.of("x"), "x");
            case LORENZ -> new Schema(3, XYZ, null, Goal.REGRESSION, 3, XYZ, String.join(",", XYZ));
            case CHANNEL -> schema("u", Goal.CLASSIFICATION, List.of("-3", "-1", "1", "3"), "d");
            case MEMORY -> schema("u", Goal.REGRESSION, SeriesSources.memoryNames(given.get(DEPTH)), "");
        };
    }

    private static Schema schema(String input, Goal goal, List<String> outputs, String label) {
        return new Schema(1, List.of(input), null, goal, outputs.size(), outputs, label);
    }

    private static Dataset part(SeriesSources.Signal signal, int first, int steps, DataRequest request) {
        int horizon = request.options().get(DataOptions.HORIZON);
        NumberRows inputs = new NumberRows(signal.input().at(0).length);
        NumberRows targets = new NumberRows(signal.target().at(0).length);
        for (int step = first; step < first + steps + horizon; step++) {
            inputs.add(signal.input().at(step));
            targets.add(signal.target().at(step));
        }
        Dataset rows = new Samples(inputs, null, new Targets.Numbers(targets, List.of()))
                .toData(Optional.empty(), request)
                .train();
        return Sequences.even(1, inputs.size()).over(rows, horizon);
    }
}
