package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.Model;
import org.fitdnn.training.Predictor;
import org.fitdnn.training.internal.pieces.Episodes;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One stream through a series model, with the arithmetic of the {@link Scorer}. */
public final class StreamPredictor implements Predictor {
    private static final Logger LOG = LoggerFactory.getLogger(StreamPredictor.class);

    /** A forecast has diverged once it lies so many spreads from the training mean, and far beyond what it was fed. */
    private static final double WILD_SPREADS = 10;

    private static final double WILD_FACTOR = 3;

    private final Model model;
    private final Workloads workloads;
    private final int blockSteps;
    private final PassRows signals;
    private final KnownRange range;
    private final Consumer<String> warn;

    /** The latest outputs, in a ring: the oldest forecasts the next input. */
    private final double[][] recent;

    private @Nullable NetworkPass pass;
    private long stepsInAll;
    private long stepsSinceRest;
    private long freeSteps;
    private double largestInput;
    private boolean leftRange;

    public StreamPredictor(Model model) {
        this(model, LOG::warn);
    }

    /** With a listener that hears, once in a free run, that it leaves the range of the data. */
    public StreamPredictor(Model model, Consumer<String> warn) {
        if (!model.schedule().carry() || model.stepping().pools()) {
            throw new BadInputException(
                    "this model does not predict a series step by step; it gives one output for each "
                            + (model.schedule().carry() ? "sequence" : "sample"));
        }
        this.model = model;
        this.warn = warn;
        range = new KnownRange(model);
        workloads = new Workloads(model.scheduled().neurons());
        blockSteps = Runner.blockSteps(model.schedule(), Integer.MAX_VALUE);
        signals = new PassRows(model.schedule(), blockSteps);
        recent = new double[Math.max(1, model.settings().get(DataOptions.HORIZON))][];
    }

    /** By how many steps an output is ahead of the input that it is fed back as. */
    public int horizon() {
        return recent.length;
    }

    /** Refuses a model whose outputs cannot be fed back. */
    public void requireForecasts() {
        feedback();
    }

    @Override
    public double[][] next(double[][] inputs) {
        Dataset steps = Dataset.of(Schema.unlabelled(model.schema().features()), inputs, new double[inputs.length][0]);
        for (double[] input : inputs) {
            largestInput = Math.max(largestInput, size(model.inputScaling().apply(input)));
            range.add(input);
            freeSteps = 0;
            leftRange = false;
        }
        return run(steps);
    }

    private double[][] run(Dataset raw) {
        double[][] outputs = new double[raw.size()][];
        if (outputs.length == 0) {
            return outputs;
        }
        if (pass == null) {
            pass = workloads.pass(
                    model, FloatWeights.of(model.schedule(), model.scheduled().parameters()), 1, blockSteps, raw);
        }
        Episodes steps = Feed.episodesOf(raw, model);
        pass.run(
                Feed.plain(steps, List.of(steps.whole(0)), stepsInAll),
                0,
                1,
                outputs.length,
                stepsSinceRest > 0,
                signals,
                0,
                (place, step, rows, row) -> {
                    outputs[step] = OutputLayer.inTargetUnits(model, rows, row);
                    if (!Double.isFinite(size(outputs[step]))) {
                        throw new NumericalException("the network diverges: its output for step " + (stepsSinceRest + 1)
                                + " is not a finite number");
                    }
                    recent[(int) (stepsSinceRest++ % recent.length)] = outputs[step].clone();
                });
        stepsInAll += outputs.length;
        return outputs;
    }

    @Override
    public double[][] forecast(int steps) {
        int[] sources = feedback();
        if (steps < 0 || stepsSinceRest < recent.length) {
            throw new BadInputException("a forecast needs a number of steps from 0, and at least " + recent.length
                    + " known steps before it");
        }
        double[][] outputs = new double[steps][];
        for (int step = 0; step < steps; step++) {
            double[] input = fedBack(recent[(int) (stepsSinceRest % recent.length)], sources);
            outputs[step] =
                    run(Dataset.of(Schema.unlabelled(input.length), new double[][] {input}, new double[1][0]))[0];
            freeSteps++;
            if (size(model.targetScaling().apply(outputs[step])) > Math.max(WILD_SPREADS, WILD_FACTOR * largestInput)) {
                throw new NumericalException(
                        "the forecast diverges at its step " + freeSteps + ", where it gives "
                                + Arrays.toString(outputs[step])
                                + ", far outside the data. Forecast fewer steps, or train with a little noise, as with --augment noise:sigma=0.02");
            }
            if (!leftRange) {
                range.breach(fedBack(outputs[step], sources)).ifPresent(breach -> {
                    leftRange = true;
                    warn.accept("the forecast leaves the range of the data at its step " + freeSteps + ": " + breach
                            + ". The model has learnt nothing out there, so do not trust it from that step on");
                });
            }
        }
        return outputs;
    }

    private static double[] fedBack(double[] output, int[] sources) {
        return Arrays.stream(sources).mapToDouble(p -> output[p]).toArray();
    }

    /** For each input, the output that forecasts it. */
    private int[] feedback() {
        Schema schema = model.schema();
        List<String> unknown = schema.featureNames().stream()
                .filter(name -> !schema.outputNames().contains(name))
                .toList();
        if (schema.goal() != Goal.REGRESSION
                || !unknown.isEmpty()
                || model.settings().get(DataOptions.LAG) > 0
                || (schema.featureNames().isEmpty() && schema.features() != schema.outputs())) {
            throw new BadInputException("a forecast feeds the output back, but this model does not predict its input"
                    + (unknown.isEmpty() ? "" : " " + String.join(", ", unknown))
                    + ". Train it with --horizon, and with every input among the --label columns");
        }
        return schema.featureNames().isEmpty()
                ? IntStream.range(0, schema.features()).toArray()
                : schema.featureNames().stream()
                        .mapToInt(schema.outputNames()::indexOf)
                        .toArray();
    }

    private static double size(double[] values) {
        double largest = 0;
        for (double value : values) {
            largest = Math.max(largest, Math.abs(value));
        }
        return largest;
    }

    @Override
    public void reset() {
        stepsSinceRest = 0;
        largestInput = 0;
        range.clear();
    }
}
