package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Score;
import org.fitdnn.training.internal.pieces.Episodes;
import org.fitdnn.training.internal.pieces.Windows;

/** Runs a model on whole data sets in float32. */
public final class Scorer {
    public static final int MOST_ROWS = 96;
    private static final int MANY_SLOTS = 1000;

    private final Model model;
    private final Schedule schedule;
    private final FloatWeights weights;
    private final Workloads workloads;
    private final ThreadTeam team;

    public Scorer(Model model, Workloads workloads, ThreadTeam team) {
        this.model = model;
        this.workloads = workloads;
        this.team = team;
        schedule = model.schedule();
        weights = FloatWeights.of(schedule, model.scheduled().parameters());
    }

    /** Over the outputs that count. */
    public Score score(Dataset raw) {
        requireTargetsOfModel(raw.schema());
        Episodes episodes = Feed.episodesOf(raw, model);
        Feed feed = Feed.plain(episodes, episodes.wholes(), 0);
        Tally tally = new Tally(model, weights, raw, feed);
        runWhole(raw, feed, tally);
        return tally.score();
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
        Episodes episodes = Feed.episodesOf(raw, model);
        Feed feed = Feed.plain(episodes, episodes.wholes(), 0);
        double[][] outputs = new double[episodes.pools() ? episodes.count() : raw.size()][];
        runWhole(raw, feed, (place, step, rows, row) -> {
            int sample = episodes.row(feed.pieces.get(place), step);
            double[] output = OutputLayer.inTargetUnits(model, rows, row);
            if (!Arrays.stream(output).allMatch(Double::isFinite)) {
                throw Tally.notFinite(raw, sample);
            }
            outputs[episodes.pools() ? place : sample] = output;
        });
        return outputs;
    }

    /**
     * Hands over each read-out that counts with its target, both in the network's units, in a fixed order and on this thread.
     * Under hardware they meet other noise than any that is scored.
     *
     * @param augmentations what the steps of a series meet in training
     */
    public void forEachReadout(Dataset raw, List<Augmentation> augmentations, BiConsumer<double[], double[]> use) {
        Episodes episodes = Feed.episodesOf(raw, model);
        Feed tiles = Feed.plain(
                episodes, new Windows(episodes, model.settings().get(Options.WINDOW)).tiles(), Feed.FIRST_IN_REFITS);
        Feed feed = episodes.isSeries() && !episodes.pools()
                ? tiles.augmented(augmentations, model.settings().get(Options.SEED))
                : tiles;
        // Each group of streams meets one device, so a fit across devices needs many small groups.
        int streams = Math.min(feed.size(), BatchDescent.shardStreams(schedule, BatchDescent.LEAST_SHARD_ROWS));
        run(raw, feed, streams, false, (place, step, rows, row) -> {
            if (rows.counts[row]) {
                use.accept(rows.readout(row), episodes.data().target(episodes.targetRow(feed.pieces.get(place), step)));
            }
        });
    }

    private void runWhole(Dataset raw, Feed feed, NetworkPass.Visitor visitor) {
        boolean queued = model.solver().remembersInputs();
        // A solver that marches keeps every point of every row, so a long network takes no more rows than in training.
        int streams = feed.episodes.carries()
                ? Math.min(feed.size(), queued ? 1 : BatchDescent.LEAST_SHARD_ROWS)
                : schedule.period() > MANY_SLOTS ? BatchDescent.LEAST_SHARD_ROWS : MOST_ROWS;
        run(raw, feed, streams, !queued, visitor);
    }

    private void run(Dataset raw, Feed feed, int streams, boolean shared, NetworkPass.Visitor visitor) {
        if (raw.size() > 0 && feed.size() > 0) {
            NetworkPass pass =
                    workloads.pass(model, weights, streams, Runner.blockSteps(schedule, feed.episodes.longest()), raw);
            new Runner(pass, shared ? team : new ThreadTeam(1)).run(feed, visitor);
        }
    }
}
