package org.fitdnn.cli.internal.commands;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Options;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.jspecify.annotations.Nullable;

/** A bar with the time left on a terminal; elsewhere, one plain line for each epoch or Gauss-Newton step. */
final class TrainingProgress implements Progress, AutoCloseable {
    private final PrintWriter err;
    private final BooleanSupplier stopRequested;
    /** Java cannot tell whether standard error is a terminal, so the launcher does. */
    private final boolean terminal = Boolean.getBoolean("fitdnn.terminal");

    private @Nullable ProgressBar bar;
    private @Nullable Split split;
    private int epochs;
    private int steps;

    /** While Gauss-Newton runs, the steps that it has taken. */
    private long done;

    TrainingProgress(PrintWriter err, BooleanSupplier stopRequested) {
        this.err = err;
        this.stopRequested = stopRequested;
    }

    Split split() {
        return Objects.requireNonNull(split);
    }

    @Override
    public void started(Settings settings, Split parts) {
        split = parts;
        epochs = settings.get(Options.EPOCHS);
        steps = settings.get(Options.POLISH);
        err.printf(
                Locale.ROOT,
                "Training N=%s, L=%d, D=%d, %stheta=%s on %,d %s of %s (preset %s, solver %s, estimator %s)%n",
                settings.asMap().get(Options.NODES.name()),
                settings.get(Options.LAYERS),
                settings.get(Options.LOOPS),
                settings.get(Options.NEURONS) > 1 ? "K=" + settings.get(Options.NEURONS) + ", " : "",
                settings.get(Options.THETA),
                parts.train().size(),
                parts.train().sequenceStarts().length > 0 ? "steps" : "samples",
                settings.get(Options.TASK),
                settings.get(Options.PRESET),
                settings.get(Options.SOLVER),
                settings.get(Options.ESTIMATOR));
    }

    @Override
    public void willPlay(long calls) {
        err.println(Output.benchCalls(calls));
    }

    @Override
    public void advanced(long done, long total) {
        this.done = done;
        if (!terminal) {
            return;
        }
        // Epochs that run out of patience leave their bar unfinished.
        if (bar != null && bar.getMax() != total) {
            close();
        }
        if (bar == null) {
            bar = new ProgressBarBuilder()
                    .setTaskName("training")
                    .setInitialMax(total)
                    .startsFrom(done, Duration.ZERO)
                    .setStyle(ProgressBarStyle.ASCII)
                    .setUpdateIntervalMillis(200)
                    .setConsumer(new ConsoleProgressBarConsumer(System.err, 110))
                    .build();
        }
        bar.stepTo(done);
        if (done == total) {
            close();
        }
    }

    @Override
    public void finished(Epoch epoch) {
        Map<String, Double> ofParts = new LinkedHashMap<>(epoch.scores());
        ofParts.keySet().removeIf(key -> !key.matches("(train|validation|test)[A-Z].*"));
        String scores = Output.lines(ofParts).strip().replace(":", "").replace("\n", "  ");
        double seconds = epoch.trainSeconds() + epoch.scoreSeconds();
        if (epoch.heldOutLoss().isPresent()) {
            showStep(epoch, scores, seconds);
        } else if (bar != null) {
            bar.setExtraMessage(scores);
        } else {
            err.printf(
                    Locale.ROOT,
                    "epoch %d/%d  loss %.4g  %s  %.0f s left%n",
                    epoch.epoch(),
                    epochs,
                    epoch.trainLoss(),
                    scores,
                    (epochs - epoch.epoch()) * seconds);
        }
    }

    /** The steps end early once the held-out loss stops falling, so the time left is a bound. */
    private void showStep(Epoch step, String scores, double seconds) {
        String heldOut = "held-out loss " + Output.value("", step.heldOutLoss().orElseThrow());
        if (bar != null) {
            bar.setExtraMessage(heldOut);
        } else {
            err.printf(
                    Locale.ROOT,
                    "step %d/%d  loss %.4g  %s  %sat most %.0f s left%n",
                    done + 1,
                    steps,
                    step.trainLoss(),
                    heldOut,
                    scores.isEmpty() ? "" : scores + "  ",
                    (steps - done - 1) * seconds);
        }
    }

    @Override
    public boolean shouldStop() {
        return stopRequested.getAsBoolean();
    }

    @Override
    public void close() {
        if (bar != null) {
            bar.close();
            bar = null;
        }
    }
}
