package org.fitdnn.training.internal.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.training.Optimizer;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Products;
import org.fitdnn.internal.kernels.View;

/**
 * Mini-batches on all threads. A batch is first cut into shards of samples, for the passes, and the weights are then cut
 * into slices of rows, for the gradient and the update. The cuts depend on the sizes alone, so every sum has the same
 * order at any thread count.
 */
public final class BatchDescent implements Descent {
    static final int LEAST_SHARD_ROWS = 32;
    private static final int MOST_SHARDS = 32;
    /** A slice's gradient is used while it is still in the first-level cache. */
    private static final int SLICE_ENTRIES = 5_000;

    private final Products products = Kernels.products();
    private final FloatWeights weights;
    private final FloatWeights gradient;
    private final List<FloatWeights> state;
    private final Optimizer optimizer;
    private final Team team;
    private final int batchSize;
    private final int shardRows;
    private final Signals signals;
    private final List<Shard> shards = new ArrayList<>();
    private final List<Slice> slices = new ArrayList<>();

    /** A range of one of the {@link FloatWeights#arrays}. */
    private record Slice(int part, int from, int to) {}

    private final class Shard {
        final LoopWeights loops = new LoopWeights(weights.shape);
        final Pass pass;
        double loss;

        Shard(Pass pass) {
            this.pass = pass;
        }

        void run(Feed feed, int place, int first, int batchRows) {
            int rows = Math.min(shardRows, batchRows - first);
            feed.load(place + first, signals, first, rows);
            pass.project(signals, first, rows);
            pass.forward(signals, first, rows);
            loss = pass.takeErrors(signals, first, rows, 1f / batchRows);
            loops.clear();
            pass.backward(signals, first, rows, loops);
        }
    }

    /** The pass needs room for {@link #shardRows} rows. */
    public BatchDescent(
            FloatWeights weights, List<FloatWeights> state, Optimizer optimizer, Pass pass, int batchSize, Team team) {
        this.weights = weights;
        this.state = state;
        this.optimizer = optimizer;
        this.batchSize = batchSize;
        this.team = team;
        gradient = new FloatWeights(weights.shape);
        shardRows = shardRows(batchSize);
        signals = new Signals(weights.shape, batchSize);
        for (int first = 0; first < batchSize; first += shardRows) {
            shards.add(new Shard(first == 0 ? pass : pass.fork()));
        }
        IntStream.range(0, weights.arrays().size()).forEach(this::slice);
    }

    /** The samples that one thread takes through the network at a time. */
    public static int shardRows(int batchSize) {
        return Math.min(batchSize, Math.max(LEAST_SHARD_ROWS, (batchSize + MOST_SHARDS - 1) / MOST_SHARDS));
    }

    private void slice(int part) {
        float[] array = weights.arrays().get(part);

        int step = Math.max(1, SLICE_ENTRIES / weights.width / 12) * 12 * weights.width;
        for (int from = 0; from < array.length; from += step) {
            slices.add(new Slice(part, from, Math.min(array.length, from + step)));
        }
    }

    @Override
    public void run(Feed feed, Steering steering) {
        double loss = 0;
        for (int start = 0; start < feed.size(); start += batchSize) {
            int place = start;
            int rows = Math.min(batchSize, feed.size() - place);
            int active = (rows + shardRows - 1) / shardRows;
            team.run(active, (shard, member) -> shards.get(shard).run(feed, place, shard * shardRows, rows));
            Optimizer.Step step = steering.nextStep();
            team.run(slices.size(), (slice, member) -> update(slices.get(slice), rows, active, step));
            steering.constrain(step);
            for (int shard = 0; shard < active; shard++) {
                loss += shards.get(shard).loss;
            }
            steering.report(place + rows, loss);
        }
    }

    private void update(Slice slice, int rows, int activeShards, Optimizer.Step step) {
        int width = weights.width;
        float[] sum = gradient.arrays().get(slice.part);
        int firstRow = slice.from / width;
        int length = slice.to - slice.from;
        View target = View.rows(sum, width).from(firstRow, 0);
        switch (slice.part) {
            case FloatWeights.INPUT ->
                products.multiply(
                        length / width,
                        rows,
                        width,
                        signals.inputs(0).transposed().from(firstRow, 0),
                        signals.projected(0),
                        target);
            case FloatWeights.OUTPUT ->
                products.multiply(
                        length / width,
                        rows,
                        width,
                        signals.outputs(0).transposed().from(firstRow, 0),
                        signals.features(0),
                        target);
            case FloatWeights.OUTPUT_BIAS -> {
                Arrays.fill(sum, slice.from, slice.to, 0);
                for (int row = 0; row < rows; row++) {
                    Kernels.elementwise()
                            .addScaled(
                                    1,
                                    signals.outputs,
                                    row * signals.outputWidth + slice.from,
                                    sum,
                                    slice.from,
                                    Math.min(slice.to, weights.shape.outputs()) - slice.from);
                }
            }
            default -> {
                Arrays.fill(sum, slice.from, slice.to, 0);
                for (Shard shard : shards.subList(0, activeShards)) {
                    float[] share =
                            slice.part == FloatWeights.MODULATIONS ? shard.loops.modulations() : shard.loops.biases();
                    Kernels.elementwise().addScaled(1, share, slice.from, sum, slice.from, length);
                }
            }
        }
        float[][] memory = new float[state.size()][];
        Arrays.setAll(memory, i -> state.get(i).arrays().get(slice.part));
        optimizer.update(step, weights.arrays().get(slice.part), sum, memory, slice.from, slice.to);
    }
}
