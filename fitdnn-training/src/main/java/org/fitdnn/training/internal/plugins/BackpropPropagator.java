package org.fitdnn.training.internal.plugins;

import java.util.Arrays;
import java.util.Objects;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.ForwardingPropagator;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.internal.kernels.DelayLoops;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Relaxation;
import org.fitdnn.internal.kernels.Rows;

/** A solver's forward pass, followed by {@link Backprop} in float32. */
final class BackpropPropagator extends ForwardingPropagator {
    private final ScheduleWorkload workload;
    private final int nodes;
    private final FloatCurve curve;
    private final DelayLoops loops;
    private final double decay;
    private final float[] stateError;
    private final float[] delta;
    private final float[] x;
    private final float[] chained;

    BackpropPropagator(Propagator solver, ScheduleWorkload workload, double decay) {
        super(solver);
        this.workload = workload;
        this.decay = decay < 1e-12 ? 0 : decay;
        nodes = workload.schedule().inputNodes();
        curve = Objects.requireNonNull(workload.curves().get(0));
        loops = new DelayLoops(
                nodes,
                workload.schedule().loops().stream()
                        .mapToInt(loop -> nodes - (int) loop.delay())
                        .toArray());
        stateError = new float[workload.streams() * Batch.widthFor(nodes)];
        delta = new float[stateError.length];
        x = new float[stateError.length];
        chained = new float[workload.streams()];
    }

    @Override
    public void backward(Batch batch, LoopWeights gradient) {
        int rows = batch.rows();
        int length = rows * batch.width();
        LoopWeights weights = workload.weights();
        double alpha = workload.schedule().neurons().get(0).alpha();
        Arrays.fill(chained, 0, rows, 0);
        Rows.copy(batch.readoutError(), stateError, rows, nodes);
        for (int layer = workload.schedule().layers().size() - 1; layer >= 0; layer--) {
            for (int row = 0; row < rows; row++) {
                chained[row] = Relaxation.backward((float) decay, chained[row], stateError, row * batch.width(), nodes);
            }
            activations(layer, delta);
            curve.slopes(delta, delta, length);
            Kernels.elementwise().affine((float) ((1 - decay) / alpha), 0, delta, 0, delta, 0, length);
            Kernels.elementwise().multiply(stateError, 0, delta, 0, length);
            if (layer > 0) {
                int first = weights.modulationRow(layer, 0);
                states(layer - 1, x);
                loops.feedBack(weights.modulations(), gradient.modulations(), first, x, delta, stateError, rows);
                Rows.addSum(delta, rows, nodes, gradient.biases(), weights.biasRow(layer));
            }
        }
        Rows.copy(delta, batch.driveError(), rows, nodes);
    }

    @Override
    public Propagator fork() {
        return new BackpropPropagator(delegate().fork(), workload, decay);
    }
}
