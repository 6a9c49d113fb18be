package org.fitdnn.api.network;

import java.util.List;
import org.fitdnn.api.BadInputException;

/**
 * Everything about a network but its neuron and weights. Layers, nodes and loops are counted from 0.
 *
 * @param inputs M
 * @param nodes N, the slots in a layer
 * @param layers L, the hidden layers
 * @param outputs P
 * @param delays n_d, in slots: ascending, each in 1 … 2N − 1
 * @param theta θ, the length of a slot
 * @param alpha α, the rate at which a first-order neuron relaxes
 * @param x0 x(0) of a first-order neuron
 * @param inputMap g
 * @param outputMap the output function and its loss
 * @deprecated Use {@link org.fitdnn.api.schedule.Schedule#paper}.
 */
@Deprecated
public record Architecture(
        int inputs,
        int nodes,
        int layers,
        int outputs,
        List<Integer> delays,
        double theta,
        double alpha,
        double x0,
        InputMap inputMap,
        OutputMap outputMap) {

    public Architecture {
        delays = List.copyOf(delays);
        require(inputs > 0 && outputs > 0, "a network needs at least one input and one output");
        require(nodes > 0, "nodes must be at least 1, not " + nodes);
        require(layers > 0, "layers must be at least 1, not " + layers);
        require(theta > 0 && Double.isFinite(theta), "theta must be above 0, not " + theta);
        require(alpha > 0 && Double.isFinite(alpha), "alpha must be above 0, not " + alpha);
        require(Double.isFinite(x0), "x0 must be finite, not " + x0);
        int previous = 0;
        for (int delay : delays) {
            if (delay < 1 || delay >= 2L * nodes) {
                throw new BadInputException("delay " + delay + " lies outside 1 to 2N-1 = " + (2L * nodes - 1));
            }
            if (delay <= previous) {
                throw new BadInputException(
                        "delays must ascend without repeats, but " + delay + " follows " + previous);
            }
            previous = delay;
        }
    }

    /** D. */
    public int loops() {
        return delays.size();
    }

    /** N − n_d: a loop feeds node n from node n + offset of the layer before. */
    public int offset(int loop) {
        return nodes - delays.get(loop);
    }

    /** Whether the layer before has a node from which this loop can feed this node. */
    public boolean links(int loop, int node) {
        int source = node + offset(loop);
        return source >= 0 && source < nodes;
    }

    /** L·N. */
    public int slots() {
        return layers * nodes;
    }

    /** L·N·θ, the time that one input takes. */
    public double duration() {
        return slots() * theta;
    }

    /** The slot, counted through all layers, that holds time t. A slot includes its end, where it is read. */
    public int slotAt(double t) {
        return Math.max(0, Math.min(slots() - 1, (int) Math.ceil(t / theta - 1e-9) - 1));
    }

    public Architecture withDelays(List<Integer> newDelays) {
        return new Architecture(inputs, nodes, layers, outputs, newDelays, theta, alpha, x0, inputMap, outputMap);
    }

    private static void require(boolean holds, String message) {
        if (!holds) {
            throw new BadInputException(message);
        }
    }
}
