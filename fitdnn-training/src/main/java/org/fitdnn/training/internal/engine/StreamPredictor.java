package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.Model;
import org.fitdnn.training.Predictor;
import org.jspecify.annotations.Nullable;

/** One stream through a series model, with the arithmetic of the {@link Scorer}. */
public final class StreamPredictor implements Predictor {
    /** A forecast has diverged once it lies so many spreads from the training mean, and far beyond what it was fed. */
    private static final double WILD_SPREADS = 10;

    private static final double WILD_FACTOR = 3;

    private final Model model;
    private final Workloads workloads;
    private final int blockSteps;
    private final Signals signals;

    /** The latest outputs, in a ring: the oldest forecasts the next input. */
    private final double[][] recent;

    private @Nullable NetworkPass pass;
    private long stepsInAll;
    private long stepsSinceRest;
    private double largestInput;

    public StreamPredictor(Model model) {
        if (!model.schedule().carry() || model.stepping().pools()) {
            throw new BadInputException(
                    "this model does not predict a series step by step; it gives one output for each "
                            + (model.schedule().carry() ? "sequence" : "sample"));
        }
        this.model = model;
        workloads = new Workloads(model.scheduled().neurons());
        blockSteps = Math.max(1, Scorer.BLOCK_SLOTS / model.schedule().period());
        signals = new Signals(model.schedule(), blockSteps);
        recent = new double[Math.max(1, model.settings().get(DataOptions.HORIZON))][];
    }

    @Override
    public double[][] next(double[][] inputs) {
        Dataset steps = Dataset.of(Schema.unlabelled(model.schema().features()), inputs, new double[inputs.length][0]);
        for (double[] input : inputs) {
            largestInput = Math.max(largestInput, size(model.inputScaling().apply(input)));
        }
        return run(steps);
    }

    private double[][] run(Dataset raw) {
        double[][] outputs = new double[raw.size()][];
        Dataset scaled = ScaledDataset.of(raw, model);
        for (int done = 0; done < outputs.length; done += blockSteps) {
            if (pass == null) {
                FloatWeights weights =
                        FloatWeights.of(model.schedule(), model.scheduled().parameters());
                pass = new NetworkPass(
                        weights,
                        model.solver().batches(workloads.of(model, weights, 1, blockSteps, raw)),
                        blockSteps,
                        Conditioning.NONE,
                        0);
            }
            int steps = Math.min(blockSteps, outputs.length - done);
            for (int step = 0; step < steps; step++) {
                scaled.readInput(done + step, signals.inputs, step * signals.inputWidth);
                signals.numbers[step] = stepsInAll++;
            }
            pass.input.project(signals, 0, steps);
            pass.forward(signals, 0, 1, steps, stepsSinceRest > 0);
            pass.output.forward(signals, 0, steps);
            for (int step = 0; step < steps; step++) {
                double[] output = Scorer.output(model, signals, step);
                if (!Double.isFinite(size(output))) {
                    throw new NumericalException("the network diverges: its output for step " + (stepsSinceRest + 1)
                            + " is not a finite number");
                }
                outputs[done + step] = output;
                recent[(int) (stepsSinceRest++ % recent.length)] = output.clone();
            }
        }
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
            double[] due = recent[(int) (stepsSinceRest % recent.length)];
            double[] input = Arrays.stream(sources).mapToDouble(p -> due[p]).toArray();
            outputs[step] =
                    run(Dataset.of(Schema.unlabelled(input.length), new double[][] {input}, new double[1][0]))[0];
            if (size(model.targetScaling().apply(outputs[step])) > Math.max(WILD_SPREADS, WILD_FACTOR * largestInput)) {
                throw new NumericalException(
                        "the forecast diverges at its step " + (step + 1) + ", where it gives "
                                + Arrays.toString(outputs[step])
                                + ", far outside the data. Forecast fewer steps, or train with a little noise, as with --augment noise:sigma=0.02");
            }
        }
        return outputs;
    }

    /** For each input, the output that forecasts it. */
    private int[] feedback() {
        Schema schema = model.schema();
        List<String> unknown = schema.featureNames().stream()
                .filter(name -> !schema.outputNames().contains(name))
                .toList();
        if (schema.goal() != Goal.REGRESSION
                || !unknown.isEmpty()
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
    }
}
