package org.fitdnn.cli.internal.studies;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.study.Trial;
import org.fitdnn.study.TrialRunner;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Options;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Settings;

/** Estimates a study's running time from a count of its arithmetic, scaled by a short training on this machine. */
public final class TimeEstimate {
    private static final Settings SHORT =
            Settings.of(Map.of("samples", 4000, "epochs", 100_000, "threads", 1, "polish", 0));
    /** A hidden weight takes about this many times as long as one in a matrix product, and a node this many. */
    private static final double LOOP_COST = 4;

    private static final double NODE_COST = 200;

    private TimeEstimate() {}

    /** Stops a training after a while, and keeps the time of its quickest epoch: the first ones wait for the JIT. */
    private static final class Stopwatch implements Progress {
        private final long deadline;
        private double quickest = Double.POSITIVE_INFINITY;

        Stopwatch(Duration duration) {
            deadline = System.nanoTime() + duration.toNanos();
        }

        @Override
        public void finished(Epoch epoch) {
            quickest = Math.min(quickest, epoch.trainSeconds() + epoch.scoreSeconds());
        }

        @Override
        public boolean shouldStop() {
            return Double.isFinite(quickest) && System.nanoTime() > deadline;
        }
    }

    /** Trains the first trial for about as long as {@code trying}. */
    public static double seconds(Fitdnn fitdnn, TrialRunner runner, List<Trial> trials, int jobs, Duration trying) {
        if (trials.isEmpty()) {
            return 0;
        }
        Data firstData = runner.data(trials.get(0).settings());
        Settings first = fitdnn.resolve(trials.get(0).settings().with(SHORT), firstData);
        Stopwatch stopwatch = new Stopwatch(trying);
        try {
            fitdnn.train(first, firstData, stopwatch);
        } catch (CancellationException e) {
            // That is how it is meant to end.
        }
        double perUnit = stopwatch.quickest / workPerEpoch(first, firstData);
        double work = 0;
        for (Trial trial : trials) {
            Data data = runner.data(trial.settings());
            try {
                Settings settings = fitdnn.resolve(trial.settings().with(Options.SAMPLES, 100), data)
                        .with(Options.SAMPLES, trial.settings().get(Options.SAMPLES));
                work += settings.get(Options.EPOCHS) * workPerEpoch(settings, data);
            } catch (BadInputException e) {
                // That trial will fail at once, and be recorded then.
            }
        }
        return perUnit * work / Math.min(jobs, trials.size());
    }

    private static double workPerEpoch(Settings settings, Data data) {
        Schema schema = data.train().schema();
        int most = settings.get(Options.SAMPLES) == 0 ? Integer.MAX_VALUE : settings.get(Options.SAMPLES);
        double samples = Math.min(most, data.train().size())
                + Math.min(most, data.test().map(Dataset::size).orElse(0)) / 3.0;
        double hidden = (settings.get(Options.LAYERS) - 1)
                * (LOOP_COST * settings.get(Options.LOOPS) + NODE_COST)
                * Math.max(1, Math.sqrt(settings.get(Options.THETA)));
        return samples
                * settings.get(Options.NODES)
                * (schema.features() + 2.0 * schema.outputs() + NODE_COST + hidden);
    }
}
