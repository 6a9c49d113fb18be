package org.fitdnn.training.internal.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Shares out tasks that last microseconds. Idle members spin for a while before they sleep, as waking is slower. */
public final class ThreadTeam implements AutoCloseable {
    private static final int SPINS = 4_000;

    /** Work that is split by index. Which member runs an index must not affect the result. */
    public interface Job {
        void run(int index, int member);
    }

    private record Round(
            int tasks, Job job, AtomicInteger claimed, AtomicInteger done, AtomicReference<Throwable> failure) {}

    private final List<Thread> helpers = new ArrayList<>();
    private final AtomicInteger sleepers = new AtomicInteger();
    private volatile @Nullable Round current;
    private volatile boolean closed;

    /** With 0 threads, one for each core. */
    public ThreadTeam(int threads) {
        int size = threads > 0 ? threads : Runtime.getRuntime().availableProcessors();
        for (int i = 1; i < size; i++) {
            int member = i;
            Thread helper = new Thread(() -> serve(member), "fitdnn-" + member);
            helper.setDaemon(true);
            helpers.add(helper);
            helper.start();
        }
    }

    public int size() {
        return helpers.size() + 1;
    }

    /** Runs all indices and waits for them. Index 0 stays on the calling thread, and so in its cache. */
    public void run(int tasks, Job job) {
        if (helpers.isEmpty() || tasks <= 1) {
            for (int index = 0; index < tasks; index++) {
                job.run(index, 0);
            }
            return;
        }
        Round round = new Round(tasks, job, new AtomicInteger(1), new AtomicInteger(), new AtomicReference<>());
        current = round;
        if (sleepers.get() > 0) {
            helpers.forEach(LockSupport::unpark);
        }
        work(round, 0, 0);
        for (int spins = 0; round.done.get() < tasks; spins++) {
            if (spins < SPINS) {
                Thread.onSpinWait();
            } else {
                LockSupport.parkNanos(20_000);
            }
        }
        Throwable failure = round.failure.get();
        if (failure instanceof Error error) {
            throw error;
        }
        if (failure != null) {
            throw (RuntimeException) failure;
        }
    }

    private static void work(Round round, int first, int member) {
        for (int index = first; index < round.tasks; index = round.claimed.getAndIncrement()) {
            try {
                if (round.failure.get() == null) {
                    round.job.run(index, member);
                }
            } catch (RuntimeException | Error e) {
                round.failure.compareAndSet(null, e);
            }
            round.done.incrementAndGet();
        }
    }

    private void serve(int member) {
        int idle = 0;
        while (!closed) {
            Round round = current;
            if (round != null && hasWork(round)) {
                work(round, round.claimed.getAndIncrement(), member);
                idle = 0;
            } else if (idle++ < SPINS) {
                Thread.onSpinWait();
            } else {
                sleepers.incrementAndGet();
                if (!hasWork(current) && !closed) {
                    LockSupport.park();
                }
                sleepers.decrementAndGet();
                idle = 0;
            }
        }
    }

    private static boolean hasWork(@Nullable Round round) {
        return round != null && round.claimed.get() < round.tasks;
    }

    @Override
    public void close() {
        closed = true;
        helpers.forEach(LockSupport::unpark);
    }
}
