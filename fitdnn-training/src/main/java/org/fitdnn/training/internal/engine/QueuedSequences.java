package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.ForwardingPropagator;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleWorkload;

/**
 * Sequences or scanned pictures {@link BackToBack}: where a stream would start from rest, it goes on from its last batch. The
 * pause is a whole number of silent periods. The gradient stops where a sequence starts.
 */
final class QueuedSequences extends ForwardingPropagator {
    /** A queue of training starts afresh after so many sequences. */
    private static final int QUEUE_LENGTH = 16;

    private final BackToBack owner;
    private final ScheduleWorkload workload;
    private final LoopWeights playing;
    private final ScheduleSensitivity live;
    private final Batch silence;
    private long sinceRest;
    private int lastStreams;

    QueuedSequences(BackToBack owner, ScheduleWorkload workload) {
        this(owner, workload, new LoopWeights(workload.schedule()));
    }

    private QueuedSequences(BackToBack owner, ScheduleWorkload workload, LoopWeights playing) {
        super(owner.solver()
                .batches(new ScheduleWorkload(
                        workload.network(),
                        playing,
                        workload.curves(),
                        workload.streams(),
                        workload.periods(),
                        workload.probes())));
        this.owner = owner;
        this.workload = workload;
        this.playing = playing;
        live = ScheduleSensitivity.zeros(workload.schedule(), 0);
        silence = new Batch(workload.schedule(), workload.streams());
    }

    @Override
    public void forward(Batch batch) {
        playing.clear();
        if (!batch.isContinued()) {
            boolean afresh = batch.streams() > lastStreams || (!owner.inOrder() && sinceRest == QUEUE_LENGTH);
            sinceRest = afresh ? 1 : sinceRest + 1;
            if (!afresh) {
                pause(batch);
                batch.setStreams(batch.streams(), batch.periods(), true);
            }
        }
        lastStreams = batch.streams();
        workload.weights().copyLinksTo(live.modulations(), live.biases());
        playing.addLinks(live.modulations(), live.biases());
        super.forward(batch);
    }

    private void pause(Batch next) {
        silence.setStreams(next.streams(), 1, true);
        for (int left = owner.pause() / workload.schedule().period(); left > 0; left--) {
            long before = left;
            Arrays.setAll(silence.samples(), stream -> next.samples()[stream] - before);
            super.forward(silence);
        }
    }

    @Override
    public Propagator fork() {
        return new QueuedSequences(owner, workload);
    }
}
