package org.fitdnn.training.internal.engine;

import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.solver.Workload;
import org.jspecify.annotations.Nullable;

/** Builds the workloads of a run, and keeps the neuron's float32 curve, which may be a table that is slow to fill. */
public final class Workloads {
    private static final int PROBES = 3;

    private final @Nullable FloatCurve curve;

    public Workloads(Neuron neuron) {
        curve = neuron instanceof Nonlinearity f ? f.floatCurve() : null;
    }

    /** The first samples, in the network's units, serve as probes. */
    public Workload of(Network network, FloatWeights live, int capacity, Dataset data) {
        List<DelayEquation> probes = IntStream.range(0, Math.min(PROBES, data.size()))
                .mapToObj(sample -> network.equation(data.input(sample), sample))
                .toList();
        return new Workload(network, live.loops, curve, capacity, probes);
    }
}
