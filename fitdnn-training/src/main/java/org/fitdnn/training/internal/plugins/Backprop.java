package org.fitdnn.training.internal.plugins;

import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.Errors;
import org.fitdnn.api.solver.ForwardingPropagator;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.ScheduleEstimator;
import org.fitdnn.internal.kernels.DelayLoops;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Relaxation;
import org.fitdnn.internal.kernels.Rows;

/**
 * The paper's back-propagation, on the states of whichever solver ran. With a taken at the end of each slot,
 *
 * <pre>
 *   Δ_n = e^{−αθ} Δ_{n+1} + Σ_j δ_j^{next layer} w_jn        δ_n = Δ_n Φ f′(a_n)        Φ = (1 − e^{−αθ}) / α
 * </pre>
 *
 * The first term is the local link, and runs on from one layer's first node to the last node of the layer before.
 * Without local links, e^{−αθ} is taken as 0, which is right in the map limit only. With them it is exact for the
 * paper's network equations, and an approximation for the delay equation.
 */
final class Backprop implements ScheduleEstimator {
    private final boolean localLinks;

    Backprop(boolean localLinks) {
        this.localLinks = localLinks;
    }

    private double decay(Schedule schedule) {
        return localLinks ? StrictMath.exp(-schedule.neurons().get(0).alpha() * schedule.theta()) : 0;
    }

    @Override
    public ScheduleSensitivity estimateRun(Solver solver, ScheduleSolution solution, Errors errors) {
        ScheduleEquation equation = solution.equation();
        Schedule schedule = equation.schedule();
        Nonlinearity f = (Nonlinearity) equation.network().neurons().get(0);
        int nodes = schedule.inputNodes();
        double decay = decay(schedule);
        double[] x = solution.states().data;
        double[] stateError = new double[x.length];
        System.arraycopy(errors.readouts().get(0), 0, stateError, x.length - nodes, nodes);
        ScheduleSensitivity gradient = ScheduleSensitivity.zeros(schedule, 1);
        double chained = 0;
        for (int slot = x.length - 1; slot >= 0; slot--) {
            // The fraction is 1, but for the rounding of the time (n + 1)θ at which the slot ends.
            double a = solution.activation(0, slot, (slot + 1) * schedule.theta() / schedule.theta() - slot);
            chained = decay * chained + stateError[slot];
            double delta = chained * (1 - decay) / schedule.neurons().get(0).alpha() * f.derivative(a);
            (slot < nodes ? gradient.drives() : gradient.biases()).set(slot, delta);
            for (int loop = 0; loop < schedule.loops().size(); loop++) {
                int link = schedule.link(loop, slot);
                if (link >= 0) {
                    int source = slot - (int) schedule.loops().get(loop).delay();
                    gradient.modulations().set(link, delta * x[source]);
                    stateError[source] += delta * equation.modulation(loop, slot);
                }
            }
        }
        return gradient;
    }

    @Override
    public Optional<String> objectionTo(Schedule schedule) {
        return schedule.isPaper()
                ? Optional.empty()
                : Optional.of("it knows only the paper's network, and not this schedule");
    }

    @Override
    public Optional<String> objection(Solver solver, Neuron neuron) {
        return neuron instanceof Nonlinearity
                ? Optional.empty()
                : Optional.of("it is derived for first-order neurons only");
    }

    @Override
    public Propagator batches(Solver solver, ScheduleWorkload workload) {
        return new Fast(solver.batches(workload), workload, decay(workload.schedule()));
    }

    /** A solver's forward pass, followed by the same in float32. */
    private static final class Fast extends ForwardingPropagator {
        private final ScheduleWorkload workload;
        private final int nodes;
        private final FloatCurve curve;
        private final DelayLoops loops;
        private final double decay;
        private final float[] stateError;
        private final float[] delta;
        private final float[] x;
        private final float[] chained;

        Fast(Propagator solver, ScheduleWorkload workload, double decay) {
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
                    chained[row] =
                            Relaxation.backward((float) decay, chained[row], stateError, row * batch.width(), nodes);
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
            return new Fast(delegate().fork(), workload, decay);
        }
    }
}
