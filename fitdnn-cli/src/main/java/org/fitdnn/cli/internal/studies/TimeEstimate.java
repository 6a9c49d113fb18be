package org.fitdnn.cli.internal.studies;

import java.util.List;
import java.util.Map;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.study.Trial;
import org.fitdnn.study.TrialRunner;
import org.fitdnn.training.Options;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;

/** Estimates a study's running time from a count of its arithmetic, scaled by a short training on this machine. */
public final class TimeEstimate {
    private static final Settings SHORT = Settings.of(Map.of("samples", 4000, "epochs", 6, "threads", 1, "polish", 0));
    /** A hidden weight takes about this many times as long as one in a matrix product, and a node this many. */
    private static final double LOOP_COST = 4;

    private static final double NODE_COST = 200;

    private TimeEstimate() {}

    public static double seconds(Fitdnn fitdnn, TrialRunner runner, List<Trial> trials, int jobs) {
        if (trials.isEmpty()) {
            return 0;
        }
        Settings first = trials.get(0).settings();
        Run run = fitdnn.train(first.with(SHORT), runner.data(first));
        double epochSeconds = run.epochs().stream()
                .mapToDouble(epoch -> epoch.trainSeconds() + epoch.scoreSeconds())
                .min()
                .orElse(0);
        double perUnit = epochSeconds / workPerEpoch(run.model().settings(), runner.data(first));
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
