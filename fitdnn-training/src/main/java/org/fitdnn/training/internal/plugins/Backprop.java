package org.fitdnn.training.internal.plugins;

import java.util.Optional;
import java.util.stream.IntStream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;
import org.fitdnn.api.training.GradientEstimator;

/**
 * The paper's back-propagation, on the states of whichever solver ran. With a taken at the end of each slot,
 *
 * <pre>
 *   Δ_n = e^{−αθ} Δ_{n+1} + Σ_j δ_j^{next layer} w_jn        δ_n = Δ_n Φ f′(a_n)        Φ = (1 − e^{−αθ}) / α
 * </pre>
 *
 * The first term is the local link, and runs on from one layer's first node to the last node of the layer before.
 * Without local links, e^{−αθ} is taken as 0.
 */
final class Backprop implements GradientEstimator {
    private final boolean localLinks;

    Backprop(boolean localLinks) {
        this.localLinks = localLinks;
    }

    private double decay(Architecture shape) {
        return localLinks ? StrictMath.exp(-shape.alpha() * shape.theta()) : 0;
    }

    @Override
    public Sensitivity estimate(Solver solver, Solution solution, double[] readoutError) {
        DelayEquation equation = solution.equation();
        Architecture shape = equation.architecture();
        Nonlinearity f = (Nonlinearity) equation.network().neuron();
        int nodes = shape.nodes();
        double decay = decay(shape);
        double[] x = solution.states().data;
        double[] stateError = new double[shape.slots()];
        System.arraycopy(readoutError, 0, stateError, shape.slots() - nodes, nodes);
        Sensitivity gradient = Sensitivity.zeros(shape);
        double chained = 0;
        for (int slot = shape.slots() - 1; slot >= 0; slot--) {
            int layer = slot / nodes;
            int node = slot % nodes;
            int[] loops = IntStream.range(0, shape.loops())
                    .filter(loop -> layer > 0 && shape.links(loop, node))
                    .toArray();
            double a = solution.activation((slot + 1) * shape.theta());
            chained = decay * chained + stateError[slot];
            double delta = chained * (1 - decay) / shape.alpha() * f.derivative(a);
            (layer == 0 ? gradient.drive() : gradient.biases()).set(Math.max(0, layer - 1), node, delta);
            for (int loop : loops) {
                int source = slot - shape.delays().get(loop);
                gradient.modulations().get(layer - 1).set(loop, node, delta * x[source]);
                stateError[source] += delta * equation.modulation(loop, slot);
            }
        }
        return gradient;
    }

    @Override
    public Optional<String> objection(Solver solver, Neuron neuron) {
        return neuron instanceof Nonlinearity
                ? Optional.empty()
                : Optional.of("it is derived for first-order neurons only");
    }

    @Override
    public Propagator propagator(Solver solver, Workload workload) {
        return new BackpropPropagator(solver.propagator(workload), workload, decay(workload.architecture()));
    }
}
