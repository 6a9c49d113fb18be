package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleWorkload;

/**
 * Independent samples {@link BackToBack}. They become the periods of a schedule that carries its state, and whose period
 * includes the pause. The gradient runs back through the earlier samples of the same batch.
 */
final class QueuedSamples implements Propagator {
    private static final int MOST_QUEUES = 16;

    /** A queue of training starts afresh after so many samples. */
    private static final int QUEUE_LENGTH = 128;

    private final BackToBack owner;
    private final ScheduleWorkload workload;
    private final ScheduleWorkload carried;
    private final Propagator solver;
    private final Batch queued;
    private final LoopWeights carriedGradient;
    private final ScheduleSensitivity own;
    private final ScheduleSensitivity paused;
    private long sinceRest;

    private QueuedSamples(BackToBack owner, ScheduleWorkload workload, ScheduleWorkload carried) {
        this.owner = owner;
        this.workload = workload;
        this.carried = carried;
        solver = owner.solver().batches(carried);
        queued = new Batch(carried.schedule(), carried.streams() * carried.periods());
        carriedGradient = new LoopWeights(carried.schedule());
        own = ScheduleSensitivity.zeros(workload.schedule(), 0);
        paused = ScheduleSensitivity.zeros(carried.schedule(), 0);
    }

    static QueuedSamples of(BackToBack owner, ScheduleWorkload workload) {
        ScheduledNetwork network = BackToBack.carried(workload.network(), owner.pause());
        int queues = owner.inOrder() ? 1 : Math.min(MOST_QUEUES, (workload.streams() + 1) / 2);
        return new QueuedSamples(
                owner,
                workload,
                new ScheduleWorkload(
                        network,
                        new LoopWeights(network.schedule()),
                        workload.curves(),
                        queues,
                        (workload.streams() + queues - 1) / queues,
                        workload.probes().stream()
                                .map(probe -> new ScheduleEquation(
                                        BackToBack.carried(probe.network(), owner.pause()),
                                        probe.drives(),
                                        probe.sample(0)))
                                .toList()));
    }

    @Override
    public void forward(Batch batch) {
        workload.weights().copyLinksTo(own.modulations(), own.biases());
        paused.biases().zero();
        CommonOps_DDRM.insert(own.biases(), paused.biases(), 0, 0);
        carried.weights().clear();
        carried.weights().addLinks(own.modulations(), paused.biases());

        int queues = carried.streams();
        int rows = batch.rows();
        sinceRest = owner.inOrder() || sinceRest < QUEUE_LENGTH ? sinceRest : 0;
        queued.setStreams(queues, (rows + queues - 1) / queues, sinceRest > 0);
        sinceRest += queued.periods();
        // Where the samples do not fill the last period, the first ones are played again and not read.
        for (int row = 0; row < queued.rows(); row++) {
            queued.samples()[row] = batch.samples()[row % rows];
            System.arraycopy(
                    batch.drive(), row % rows * batch.width(), queued.drive(), row * batch.width(), batch.width());
        }
        solver.forward(queued);
        System.arraycopy(queued.readout(), 0, batch.readout(), 0, rows * batch.readoutWidth());
    }

    @Override
    public void backward(Batch batch, LoopWeights gradient) {
        Arrays.fill(queued.readoutError(), 0);
        System.arraycopy(batch.readoutError(), 0, queued.readoutError(), 0, batch.rows() * batch.readoutWidth());
        carriedGradient.clear();
        solver.backward(queued, carriedGradient);
        System.arraycopy(queued.driveError(), 0, batch.driveError(), 0, batch.rows() * batch.width());
        carriedGradient.copyLinksTo(paused.modulations(), paused.biases());
        CommonOps_DDRM.extract(paused.biases(), 0, 0, own.biases());
        gradient.addLinks(paused.modulations(), own.biases());
    }

    @Override
    public void states(int layer, float[] into) {
        throw new UnsupportedOperationException("back to back, only the adjoint finds the gradient");
    }

    @Override
    public void activations(int layer, float[] into) {
        states(layer, into);
    }

    @Override
    public Propagator fork() {
        return of(owner, workload);
    }
}
