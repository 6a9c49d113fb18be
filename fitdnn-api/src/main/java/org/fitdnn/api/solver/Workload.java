package org.fitdnn.api.solver;

import java.util.List;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.Nonlinearity;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Propagator} is built for. Training builds new ones at each epoch.
 *
 * @param network the network as it stands now
 * @param weights its live modulations and biases, which training changes between passes
 * @param curve the neuron's {@link Nonlinearity#floatCurve}, or null for a general neuron
 * @param capacity the most samples in one batch
 * @param probes a few typical equations, on which a solver can choose its resolution
 * @deprecated Use {@link ScheduleWorkload}.
 */
@Deprecated
public record Workload(
        Network network, LoopWeights weights, @Nullable FloatCurve curve, int capacity, List<DelayEquation> probes) {
    public Workload {
        probes = List.copyOf(probes);
    }

    /** A workload with a fresh float32 copy of the network. */
    public static Workload of(Network network, int capacity, List<DelayEquation> probes) {
        FloatCurve curve = network.neuron() instanceof Nonlinearity f ? f.floatCurve() : null;
        return new Workload(network, LoopWeights.of(network), curve, capacity, probes);
    }

    public Architecture architecture() {
        return network.architecture();
    }
}
