package org.fitdnn.training.internal.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.training.Optimizer;
import org.fitdnn.internal.kernels.Kernels;

/**
 * Mini-batches on all threads. A batch is first cut into shards of samples, for the passes, and the weights are then cut
 * into slices of rows, for the gradient and the update. The cuts depend on the sizes alone, so every sum has the same
 * order at any thread count.
 */
public final class BatchDescent implements Descent {
    static final int LEAST_SHARD_ROWS = 32;

    /** A stream of a series is much work, so one vector of them is worth a thread. */
    private static final int LEAST_SHARD_STREAMS = 16;

    private static final int MOST_SHARDS = 32;

    /** A slice's gradient is used while it is still in the first-level cache. */
    private static final int SLICE_ENTRIES = 5_000;

    private final FloatWeights weights;
    private final FloatWeights gradient;
    private final List<FloatWeights> state;
    private final Optimizer optimizer;
    private final ThreadTeam team;
    private final int batchSize;
    private final double clip;
    private final int shardStreams;
    private final int window;
    private final PassRows signals;
    private final List<Shard> shards = new ArrayList<>();
    private final List<Slice> slices = new ArrayList<>();

    /** A range of one of the {@link FloatWeights#arrays}, whose rows are so wide. */
    private record Slice(int part, int from, int to, int width) {}

    private final class Shard {
        final LoopWeights loops = new LoopWeights(weights.schedule);
        final NetworkPass pass;
        double loss;

        Shard(NetworkPass pass) {
            this.pass = pass;
        }

        void run(Feed feed, int place, int first, int streams, int steps, float scale) {
            pass.run(feed, place, streams, steps, false, signals, first, null);
            loss = pass.takeErrors(signals, first, scale);
            loops.clear();
            pass.backward(signals, first, loops);
        }
    }

    /** The pass takes {@link #shardStreams} pieces. A clip of 0 sets no limit to the gradient's norm. */
    public BatchDescent(
            FloatWeights weights,
            List<FloatWeights> state,
            Optimizer optimizer,
            NetworkPass pass,
            int batchSize,
            double clip,
            ThreadTeam team) {
        this.weights = weights;
        this.state = state;
        this.optimizer = optimizer;
        this.team = team;
        this.batchSize = batchSize;
        this.clip = clip;
        window = pass.blockSteps;
        gradient = new FloatWeights(weights.schedule);
        shardStreams = pass.mostStreams;
        signals = new PassRows(weights.schedule, batchSize * window);
        for (int first = 0; first < batchSize; first += shardStreams) {
            shards.add(new Shard(first == 0 ? pass : pass.fork()));
        }
        IntStream.range(0, weights.arrays().size()).forEach(this::slice);
    }

    /** The samples that one thread takes through the network at a time. */
    public static int shardStreams(Schedule schedule, int batchSize) {
        return Math.min(
                batchSize,
                Math.max(
                        schedule.carry() ? LEAST_SHARD_STREAMS : LEAST_SHARD_ROWS,
                        (batchSize + MOST_SHARDS - 1) / MOST_SHARDS));
    }

    private void slice(int part) {
        float[] array = weights.arrays().get(part);
        int width = part == FloatWeights.OUTPUT ? weights.readoutWidth : weights.driveWidth;
        int step = Math.max(1, SLICE_ENTRIES / width / 12) * 12 * width;
        for (int from = 0; from < array.length; from += step) {
            slices.add(new Slice(part, from, Math.min(array.length, from + step), width));
        }
    }

    @Override
    public void run(Feed feed, Steering steering) {
        double loss = 0;
        for (int start = 0; start < feed.size(); start += batchSize) {
            int place = start;
            int count = Math.min(batchSize, feed.size() - place);
            int steps = feed.longest(place, count);
            int periods = Math.min(steps, window);
            int scored = Math.max(1, feed.outputs(place, count));
            int active = (count + shardStreams - 1) / shardStreams;
            team.run(active, (shard, member) -> {
                int first = shard * shardStreams;
                shards.get(shard)
                        .run(
                                feed,
                                place + first,
                                first * periods,
                                Math.min(shardStreams, count - first),
                                steps,
                                1f / scored);
            });
            Optimizer.Step step = steering.nextStep();
            update(count * periods, active, step);
            steering.constrain(step);
            for (int shard = 0; shard < active; shard++) {
                loss += shards.get(shard).loss * ((double) count / scored);
            }
            steering.report(place + count, loss);
        }
    }

    private void update(int rows, int activeShards, Optimizer.Step step) {
        team.run(slices.size(), (slice, member) -> {
            gather(slices.get(slice), rows, activeShards);
            if (clip == 0) {
                apply(slices.get(slice), step);
            }
        });
        if (clip > 0) {
            shorten();
            slices.forEach(slice -> apply(slice, step));
        }
    }

    private void gather(Slice slice, int rows, int activeShards) {
        float[] sum = gradient.arrays().get(slice.part);
        int length = slice.to - slice.from;
        Arrays.fill(sum, slice.from, slice.to, 0);
        switch (slice.part) {
            case FloatWeights.INPUT ->
                InputLayer.addGradient(signals, 0, rows, slice.from / slice.width, length / slice.width, gradient);
            case FloatWeights.OUTPUT ->
                OutputLayer.addGradient(signals, 0, rows, slice.from / slice.width, length / slice.width, gradient);
            case FloatWeights.OUTPUT_BIAS ->
                OutputLayer.addBiasGradient(
                        signals,
                        0,
                        rows,
                        slice.from,
                        Math.min(slice.to, weights.schedule.outputs()) - slice.from,
                        gradient);
            default -> {
                for (Shard shard : shards.subList(0, activeShards)) {
                    float[] share =
                            slice.part == FloatWeights.MODULATIONS ? shard.loops.modulations() : shard.loops.biases();
                    Kernels.elementwise().addScaled(1, share, slice.from, sum, slice.from, length);
                }
            }
        }
    }

    /** Scales the gradient down to the largest norm. */
    private void shorten() {
        double squares = 0;
        for (float[] array : gradient.arrays()) {
            for (float value : array) {
                squares += (double) value * value;
            }
        }
        if (squares > clip * clip) {
            float factor = (float) (clip / Math.sqrt(squares));
            gradient.arrays()
                    .forEach(array -> Kernels.elementwise().affine(factor, 0, array, 0, array, 0, array.length));
        }
    }

    private void apply(Slice slice, Optimizer.Step step) {
        float[][] memory = new float[state.size()][];
        Arrays.setAll(memory, i -> state.get(i).arrays().get(slice.part));
        optimizer.update(
                step,
                weights.arrays().get(slice.part),
                gradient.arrays().get(slice.part),
                memory,
                slice.from,
                slice.to);
    }
}
