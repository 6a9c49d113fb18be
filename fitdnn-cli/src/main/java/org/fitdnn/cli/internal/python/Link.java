package org.fitdnn.cli.internal.python;

import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.jspecify.annotations.Nullable;

/**
 * Joins work that runs in Java's threads to the Python thread that waits for it. Java never calls Python: Python asks
 * here for progress, and for signals to play. So training never waits for the interpreter's lock, Ctrl-C works, and an
 * instrument is driven by the thread that opened it.
 */
public final class Link implements Progress {
    private final Queue<Epoch> epochs = new ConcurrentLinkedQueue<>();
    private final Queue<String> notices = new ConcurrentLinkedQueue<>();
    private volatile @Nullable Split split;
    private volatile double share;
    private volatile boolean stopped;
    private boolean ended;
    private @Nullable ScheduleEquation request;
    private @Nullable List<double[]> answer;

    @Override
    public void started(Settings settings, Split parts) {
        split = parts;
    }

    @Override
    public void willPlay(long calls) {
        notices.add(Output.benchCalls(calls));
    }

    /** What the user should be told, and has not been yet. */
    public List<String> newNotices() {
        return Stream.generate(notices::poll).takeWhile(Objects::nonNull).toList();
    }

    @Override
    public void advanced(long done, long total) {
        share = (double) done / total;
    }

    @Override
    public void finished(Epoch epoch) {
        epochs.add(epoch);
    }

    @Override
    public boolean shouldStop() {
        return stopped;
    }

    /** Waits for Python's answer. One call at a time, as for any bench. */
    synchronized List<double[]> play(ScheduleEquation signals) {
        request = signals;
        answer = null;
        notifyAll();
        try {
            while (answer == null && !stopped) {
                wait();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        if (answer == null) {
            throw new CancellationException("the bench was stopped");
        }
        return answer;
    }

    /** Waits for signals to play. Null if none came in time, or if the work has ended. */
    public synchronized @Nullable ScheduleEquation nextSignals(long millis) throws InterruptedException {
        long deadline = System.nanoTime() + millis * 1_000_000;
        while (request == null && !ended && deadline - System.nanoTime() > 0) {
            wait(millis);
        }
        ScheduleEquation signals = request;
        request = null;
        return signals;
    }

    /** One row for each period. */
    public synchronized void answer(double[][] measured) {
        answer = List.of(measured);
        notifyAll();
    }

    /** Asks the work to stop. */
    public synchronized void stop() {
        stopped = true;
        notifyAll();
    }

    /** Says that the work has ended. */
    public synchronized void end() {
        ended = true;
        notifyAll();
    }

    public synchronized boolean hasEnded() {
        return ended;
    }

    /** The epochs that have finished since the last call. */
    public List<Epoch> newEpochs() {
        return Stream.generate(epochs::poll).takeWhile(Objects::nonNull).toList();
    }

    /** How much of the training is done, from 0 to 1. */
    public double share() {
        return share;
    }

    public Split split() {
        return Objects.requireNonNull(split);
    }
}
