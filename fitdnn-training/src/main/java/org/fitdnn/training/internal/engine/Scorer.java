package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Score;

/** Runs a model on whole data sets in float32. */
public final class Scorer {
    public static final int MOST_ROWS = 96;

    private static final int MANY_SLOTS = 1000;

    /** A block of a series has about so many slots in each stream. */
    static final int BLOCK_SLOTS = 4000;

    private final Model model;
    private final Schedule schedule;
    private final FloatWeights weights;
    private final OutputLayer outputLayer;
    private final Workloads workloads;
    private final ThreadTeam team;

    public Scorer(Model model, Workloads workloads, ThreadTeam team) {
        this.model = model;
        this.workloads = workloads;
        this.team = team;
        schedule = model.schedule();
        weights = FloatWeights.of(schedule, model.scheduled().parameters());
        outputLayer = new OutputLayer(weights);
    }

    private Episodes episodesOf(Dataset raw) {
        if (raw.schema().features() != model.schema().features()) {
            throw new BadInputException("the model takes " + model.schema().features() + " inputs, but the data has "
                    + raw.schema().features());
        }
        return new Episodes(ScaledDataset.of(raw, model), schedule, model.stepping());
    }

    /** Over the samples, the sequences if they are pooled, or the steps after the washout. */
    public Score score(Dataset raw) {
        requireTargetsOfModel(raw.schema());
        Episodes episodes = episodesOf(raw);
        int[] firsts = new int[episodes.count() + 1];
        for (int episode = 0; episode < episodes.count(); episode++) {
            firsts[episode + 1] = firsts[episode] + episodes.scored(episodes.whole(episode));
        }
        int count = firsts[episodes.count()];
        if (count == 0 && raw.size() > 0) {
            throw new BadInputException("the series has " + episodes.longest() + " steps, and the washout of "
                    + episodes.stepping.washout() + " leaves none to score; lower --washout, or give a longer series");
        }
        boolean classes = model.schema().goal() == Goal.CLASSIFICATION;
        double[] losses = new double[count];
        int[] labels = new int[classes || !schedule.carry() ? count : 0];
        int[] predictions = new int[labels.length];
        int[] rows = new int[count];
        runWhole(raw, episodes, (piece, step, signals, row) -> {
            if (!episodes.stepping.pools() && step < piece.unscored()) {
                return;
            }
            int index = firsts[piece.episode()] + (episodes.stepping.pools() ? 0 : step - piece.unscored());
            int sample = episodes.row(piece.episode(), step);
            rows[index] = sample;
            losses[index] = loss(raw, episodes.data, sample, signals, row);
            if (classes) {
                labels[index] = raw.label(sample);
                predictions[index] = largest(signals.outputs, row * signals.outputWidth, schedule.outputs());
            }
            if (!Double.isFinite(losses[index])) {
                throw notFinite(raw, sample);
            }
        });
        OptionalDouble variance = classes || !schedule.carry() || count == 0
                ? OptionalDouble.empty()
                : Arrays.stream(Scaling.fit(count, index -> raw.target(rows[index]))
                                .spreads())
                        .map(spread -> spread * spread)
                        .average();
        return new Score(model.schema(), losses, labels, predictions, variance);
    }

    /** The cross-entropy, or the mean squared error in the targets' units. */
    private double loss(Dataset raw, Dataset scaled, int sample, Signals signals, int row) {
        if (model.targetScaling().isNone()) {
            scaled.readTarget(sample, signals.targets, row * signals.outputWidth);
            double loss = outputLayer.loss(signals, row);
            return model.schema().goal() == Goal.CLASSIFICATION ? loss : 2 * loss / schedule.outputs();
        }
        double[] output = output(model, signals, row);
        double[] target = raw.target(sample);
        return IntStream.range(0, output.length)
                        .mapToDouble(p -> Math.pow(output[p] - target[p], 2))
                        .sum()
                / output.length;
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

    /** ŷ in the targets' units: for each row, or for each sequence if they are pooled. */
    public double[][] outputs(Dataset raw) {
        Episodes episodes = episodesOf(raw);
        boolean pools = episodes.stepping.pools();
        double[][] outputs = new double[pools ? episodes.count() : raw.size()][];
        runWhole(raw, episodes, (piece, step, signals, row) -> {
            int sample = episodes.row(piece.episode(), step);
            double[] output = output(model, signals, row);
            if (!Arrays.stream(output).allMatch(Double::isFinite)) {
                throw notFinite(raw, sample);
            }
            outputs[pools ? piece.episode() : sample] = output;
        });
        return outputs;
    }

    /**
     * Hands over each scored read-out with its target, both in the network's units, in a fixed order and on this thread.
     * Under hardware they meet other noise than any that is scored.
     */
    public void forEachReadout(Dataset raw, BiConsumer<double[], double[]> use) {
        Episodes episodes = episodesOf(raw);
        List<Episodes.Piece> tiles = new Windows(episodes, model.settings().get(Options.WINDOW)).tiles();
        try (ThreadTeam alone = new ThreadTeam(1)) {
            // Each group of streams meets one device, so a fit across devices needs many small groups.
            run(
                    raw,
                    episodes,
                    tiles.size(),
                    tiles::get,
                    Math.min(tiles.size(), BatchDescent.shardStreams(schedule, BatchDescent.LEAST_SHARD_ROWS)),
                    EpochSamples.FIRST_NUMBER / 2,
                    alone,
                    (piece, step, signals, row) -> {
                        if (episodes.stepping.pools() || step >= piece.unscored()) {
                            double[] readout = new double[schedule.readoutNodes()];
                            Arrays.setAll(readout, node -> signals.features[row * signals.readoutWidth + node]);
                            use.accept(
                                    readout, episodes.data.target(episodes.row(piece.episode(), piece.from() + step)));
                        }
                    });
        }
    }

    private void runWhole(Dataset raw, Episodes episodes, PieceRunner.Visitor visitor) {
        // A solver that marches keeps every point of every row, so a long network takes no more rows than in training.
        int streams = schedule.carry()
                ? Math.min(episodes.count(), BatchDescent.LEAST_SHARD_ROWS)
                : schedule.period() > MANY_SLOTS ? BatchDescent.LEAST_SHARD_ROWS : MOST_ROWS;
        if (model.solver() instanceof BackToBack) {
            // Each input waits for the one before.
            try (ThreadTeam alone = new ThreadTeam(1)) {
                int queued = schedule.carry() ? 1 : streams;
                run(raw, episodes, episodes.count(), episodes::whole, queued, 0, alone, visitor);
            }
        } else {
            run(raw, episodes, episodes.count(), episodes::whole, streams, 0, team, visitor);
        }
    }

    /** The groups are set by the sizes alone, so that a sample meets the same arithmetic at any thread count. */
    private void run(
            Dataset raw,
            Episodes episodes,
            int count,
            IntFunction<Episodes.Piece> pieces,
            int streams,
            long firstNumber,
            ThreadTeam threads,
            PieceRunner.Visitor visitor) {
        if (raw.size() == 0 || count == 0) {
            return;
        }
        int steps = Math.min(episodes.longest(), Math.max(1, BLOCK_SLOTS / schedule.period()));
        Propagator propagator = model.solver().batches(workloads.of(model, weights, streams, steps, raw));
        PieceRunner[] runners = new PieceRunner[threads.size()];
        threads.run((count + streams - 1) / streams, (group, member) -> {
            if (runners[member] == null) {
                NetworkPass pass = new NetworkPass(
                        weights, member == 0 ? propagator : propagator.fork(), streams * steps, Conditioning.NONE, 0);
                runners[member] = new PieceRunner(episodes, schedule, pass, streams, steps, firstNumber);
            }
            runners[member].run(
                    IntStream.range(group * streams, Math.min(count, (group + 1) * streams))
                            .mapToObj(pieces)
                            .toList(),
                    visitor);
        });
    }

    static double[] output(Model model, Signals signals, int row) {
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
