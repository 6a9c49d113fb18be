package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.training.Model;
import org.fitdnn.training.Score;

/** Runs a model on whole data sets in float32. */
public final class Scorer {
    public static final int MOST_ROWS = 96;
    private static final int MANY_SLOTS = 1000;

    /** Set by the network's size alone, so that a sample meets the same arithmetic at any thread count. */
    private final int chunkRows;

    private final Model model;
    private final FloatWeights weights;
    private final Workloads workloads;
    private final Team team;

    private interface Visitor {
        void visit(int sample, Pass pass, Signals signals, int row);
    }

    public Scorer(Model model, Workloads workloads, Team team) {
        this.model = model;
        this.workloads = workloads;
        this.team = team;
        weights =
                FloatWeights.of(model.network().architecture(), model.network().weights());
        // A solver that marches keeps every point of every row, so a long network takes no more rows than in training.
        chunkRows = weights.shape.slots() > MANY_SLOTS ? BatchDescent.LEAST_SHARD_ROWS : MOST_ROWS;
    }

    public Score score(Dataset raw) {
        requireTargetsOfModel(raw.schema());
        Dataset data = ScaledDataset.of(raw, model);
        boolean classes = model.schema().goal() == Goal.CLASSIFICATION;
        int outputs = model.schema().outputs();
        double[] losses = new double[data.size()];
        int[] labels = new int[data.size()];
        int[] predictions = new int[data.size()];
        run(data, (sample, pass, signals, row) -> {
            int at = row * signals.outputWidth;
            data.readTarget(sample, signals.targets, at);
            if (classes) {
                losses[sample] = pass.loss(signals, row);
                labels[sample] = data.label(sample);
                predictions[sample] = largest(signals.outputs, at, outputs);
            } else if (model.targetScaling().isNone()) {
                losses[sample] = 2 * pass.loss(signals, row) / outputs;
            } else {
                double[] output = output(signals, row);
                double[] target = raw.target(sample);
                losses[sample] = IntStream.range(0, outputs)
                                .mapToDouble(p -> Math.pow(output[p] - target[p], 2))
                                .sum()
                        / outputs;
            }
            if (!Double.isFinite(losses[sample])) {
                throw notFinite(raw, sample);
            }
        });
        return new Score(model.schema(), losses, labels, predictions);
    }

    private void requireTargetsOfModel(Schema schema) {
        if (schema.goal() == Goal.NONE) {
            throw new BadInputException(
                    "scoring needs labels, and the data has none; name their column with --label, or use predict");
        }
        if (schema.outputs() != model.schema().outputs()) {
            throw new BadInputException(
                    "the model has " + model.schema().outputs() + " outputs, but the data has " + schema.outputs());
        }
    }

    /** ŷ for each sample, in the targets' units. */
    public double[][] outputs(Dataset raw) {
        double[][] outputs = new double[raw.size()][];
        run(ScaledDataset.of(raw, model), (sample, pass, signals, row) -> {
            outputs[sample] = output(signals, row);
            if (!Arrays.stream(outputs[sample]).allMatch(Double::isFinite)) {
                throw notFinite(raw, sample);
            }
        });
        return outputs;
    }

    /** One row for each sample: its measured last layer, then 1. */
    public DMatrixRMaj readouts(Dataset raw) {
        int nodes = weights.shape.nodes();
        DMatrixRMaj readouts = new DMatrixRMaj(raw.size(), nodes + 1);
        run(ScaledDataset.of(raw, model), (sample, pass, signals, row) -> {
            for (int node = 0; node <= nodes; node++) {
                readouts.unsafe_set(sample, node, node < nodes ? signals.features[row * signals.width + node] : 1);
            }
        });
        return readouts;
    }

    private void run(Dataset data, Visitor visitor) {
        if (data.schema().features() != model.schema().features()) {
            throw new BadInputException("the model takes " + model.schema().features() + " inputs, but the data has "
                    + data.schema().features());
        }
        Propagator propagator = model.solver().propagator(workloads.of(model.network(), weights, chunkRows, data));
        Pass[] passes = new Pass[team.size()];
        Signals[] work = new Signals[team.size()];
        team.run((data.size() + chunkRows - 1) / chunkRows, (chunk, member) -> {
            if (passes[member] == null) {
                passes[member] = new Pass(
                        weights, member == 0 ? propagator : propagator.fork(), chunkRows, Conditioning.NONE, 0);
                work[member] = new Signals(weights.shape, chunkRows);
            }
            runChunk(data, chunk * chunkRows, passes[member], work[member], visitor);
        });
    }

    private void runChunk(Dataset data, int first, Pass pass, Signals signals, Visitor visitor) {
        int rows = Math.min(chunkRows, data.size() - first);
        for (int row = 0; row < rows; row++) {
            data.readInput(first + row, signals.inputs, row * signals.inputWidth);
            signals.numbers[row] = (long) first + row;
        }
        pass.project(signals, 0, rows);
        pass.forward(signals, 0, rows);
        for (int row = 0; row < rows; row++) {
            visitor.visit(first + row, pass, signals, row);
        }
    }

    private double[] output(Signals signals, int row) {
        double[] output = new double[model.schema().outputs()];
        Arrays.setAll(output, p -> signals.outputs[row * signals.outputWidth + p]);
        return model.targetScaling().undo(output);
    }

    private static int largest(float[] values, int at, int count) {
        int best = 0;
        for (int p = 1; p < count; p++) {
            best = values[at + p] > values[at + best] ? p : best;
        }
        return best;
    }

    private static NumericalException notFinite(Dataset data, int sample) {
        return new NumericalException(
                "the output for sample " + data.name(sample)
                        + " is not a finite number. If this is a training, try a lower --rate; otherwise simulate that input to see where x leaves its range");
    }
}
