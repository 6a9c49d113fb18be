package org.fitdnn.training.internal.fit;

import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.training.Options;
import org.fitdnn.training.internal.engine.Feed;
import org.fitdnn.training.internal.engine.Runner;
import org.fitdnn.training.internal.pieces.Episodes;
import org.fitdnn.training.internal.pieces.Windows;
import org.fitdnn.training.internal.setup.Plan;

/** Counts beforehand how often a training will call its bench, since each call is an upload and a capture. */
final class BenchCalls {
    private BenchCalls() {}

    /** It is exact for independent samples that are played one by one, unless the training stops early. */
    static long of(Plan plan, Episodes train, int epochsDone) {
        Windows windows = new Windows(train, plan.get(Options.WINDOW));
        long pieces = windows.ofEpoch(plan.get(Options.BATCH_SIZE), new RandomStream(0))
                .size();
        long scoring = Stream.of(
                        plan.split().validation(), plan.split().test().filter(part -> plan.get(Options.SCORE_TEST)))
                .flatMap(Optional::stream)
                .mapToLong(part -> toScore(plan, part))
                .sum();
        long epoch = pieces * blocks(windows.longest(), plan.get(Options.WINDOW))
                + scoring
                + (plan.get(Options.SCORE_TRAIN) ? toScore(plan, plan.split().train()) : 0);
        long refit = plan.get(Options.RIDGE) > 0 || plan.get(Options.REFIT)
                ? windows.tiles().size()
                : 0;
        return Math.max(0, plan.get(Options.EPOCHS) - epochsDone) * epoch + refit + scoring;
    }

    private static long toScore(Plan plan, Dataset part) {
        Episodes episodes = Feed.episodesOf(part, plan.start());
        return episodes.count()
                * blocks(episodes.longest(), Runner.blockSteps(plan.start().schedule(), episodes.longest()));
    }

    private static long blocks(int steps, int block) {
        return (steps + block - 1L) / block;
    }
}
