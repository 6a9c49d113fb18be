package org.fitdnn.api.network;

import java.util.Arrays;
import java.util.stream.Stream;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;

/**
 * Where in its slot a node is read: at the end, moved by any jitter.
 *
 * <p>If x = G(s, a) depends on a directly, it jumps with a at the very end of the slot. An experimenter would read just
 * before that edge, and so do we. Jitter then makes a reading early and never late. Loops that are too short, or an early
 * M, bring the edge early, so the reading keeps a guard before it. Both vanish with the timing errors.
 *
 * @param jumps whether x jumps with a
 * @param guard by how many slots a reading without jitter is early
 */
public record ReadTiming(boolean jumps, double guard) {
    private static final double WIDEST_GUARD = 0.5;

    /** An edge comes earlier with each pass through a short loop. Many passes are allowed for, where that costs little. */
    private static final int PASSES = 16;

    private static final double CHEAP_GUARD = 0.05;

    /** The timing for a neuron in a circuit with so many loops. */
    public static ReadTiming of(Neuron neuron, Circuit circuit, int loops) {
        if (!(neuron instanceof GeneralNeuron general && dependsOnActivation(general))) {
            return new ReadTiming(false, 0);
        }
        double early = Math.max(0, -circuit.skew());
        for (int loop = 0; loop < loops; loop++) {
            early = Math.max(early, -circuit.delayOffset(loop));
        }
        return new ReadTiming(true, Math.min(WIDEST_GUARD, Math.max(2 * early, Math.min(PASSES * early, CHEAP_GUARD))));
    }

    /** When the node of a slot is read, in slots from the start of its period, and never outside that period. */
    public double time(int slot, double late, int period) {
        return Math.max(0, Math.min(period, slot + 1 + (jumps ? -guard - Math.abs(late) : late)));
    }

    private static boolean dependsOnActivation(GeneralNeuron neuron) {
        double[] rest = neuron.initialState();
        // At rest, a factor of a may happen to be 0.
        double[] moved = Arrays.stream(rest).map(value -> 1.01 * value + 0.01).toArray();
        return Stream.of(rest, moved)
                .anyMatch(state -> Math.abs(neuron.output(state, 0.7) - neuron.output(state, -0.4)) > 0);
    }
}
