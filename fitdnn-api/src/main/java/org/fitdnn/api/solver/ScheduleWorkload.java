package org.fitdnn.api.solver;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;

/**
 * What a {@link Propagator} for a schedule is built for. Training builds new ones at each epoch.
 *
 * @param network the network as it stands now
 * @param weights its live modulations and biases, which training changes between passes
 * @param curves the {@link Nonlinearity#floatCurve} of each first-order neuron, under its number
 * @param streams the most independent runs in one {@link Batch}
 * @param periods the most periods of each; 1 unless the schedule carries its state
 * @param probes a few typical equations, on which a solver can choose its resolution
 */
public record ScheduleWorkload(
        ScheduledNetwork network,
        LoopWeights weights,
        Map<Integer, FloatCurve> curves,
        int streams,
        int periods,
        List<ScheduleEquation> probes) {
    public ScheduleWorkload {
        curves = Map.copyOf(curves);
        probes = List.copyOf(probes);
    }

    /** A workload with a fresh float32 copy of the network. */
    public static ScheduleWorkload of(
            ScheduledNetwork network, int streams, int periods, List<ScheduleEquation> probes) {
        LoopWeights weights = new LoopWeights(network.schedule());
        Parameters parameters = network.parameters();
        weights.addLinks(parameters.modulations(), parameters.biases());
        return new ScheduleWorkload(network, weights, curvesOf(network.neurons()), streams, periods, probes);
    }

    /** @deprecated Use {@link #of(ScheduledNetwork, int, int, List)}. */
    @Deprecated
    public static ScheduleWorkload of(Workload paper) {
        FloatCurve curve = paper.curve();
        return new ScheduleWorkload(
                ScheduledNetwork.of(paper.network()),
                paper.weights(),
                curve == null ? Map.of() : Map.of(0, curve),
                paper.capacity(),
                1,
                paper.probes().stream().map(ScheduleEquation::of).toList());
    }

    /** The curves of some neurons. A curve may be a table that is slow to fill, so keep them. */
    public static Map<Integer, FloatCurve> curvesOf(List<Neuron> neurons) {
        Map<Integer, FloatCurve> curves = new HashMap<>();
        for (int k = 0; k < neurons.size(); k++) {
            if (neurons.get(k) instanceof Nonlinearity f) {
                FloatCurve known = curves.get(neurons.indexOf(f));
                curves.put(k, known == null ? f.floatCurve() : known);
            }
        }
        return curves;
    }

    /** @deprecated Use this workload itself. */
    @Deprecated
    public Workload asWorkload() {
        List<DelayEquation> equations =
                probes.stream().map(ScheduleEquation::asDelayEquation).toList();
        return new Workload(network.asNetwork().orElseThrow(), weights, curves.get(0), streams, equations);
    }

    public Schedule schedule() {
        return network.schedule();
    }

    /** The network with the live weights, in float64. */
    public ScheduledNetwork liveNetwork() {
        Parameters stale = network.parameters();
        Parameters live = new Parameters(
                stale.input(), stale.modulations().createLike(), stale.biases().createLike(), stale.output());
        weights.copyLinksTo(live.modulations(), live.biases());
        return network.withParameters(live);
    }
}
