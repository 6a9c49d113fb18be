package org.fitdnn.api.schedule;

import java.util.ArrayList;
import java.util.List;
import org.fitdnn.api.neuron.GeneralNeuron;

/**
 * The state of a network at the start of a period: x as far back as the loops reach, the neurons' own states, and what the
 * generator is playing. It goes into a solve with its {@link ScheduleEquation}, and the solution gives the next. Immutable.
 */
public final class History {
    /** x of each neuron over a stretch of slots. */
    @FunctionalInterface
    public interface Signal {
        /** At a fraction of a slot. Where x jumps between slots, 0 and 1 give its values just inside this slot. */
        double x(int neuron, int slot, double fraction);
    }

    /** A solve so many slots long. */
    private record Piece(Signal signal, int slots) {}

    private final double[] rest;
    private final List<double[]> states;
    private final List<Piece> latestFirst;
    private final double[] channels;

    private History(double[] rest, List<double[]> states, List<Piece> latestFirst, double[] channels) {
        this.rest = rest;
        this.states = states;
        this.latestFirst = latestFirst;
        this.channels = channels;
    }

    /** The time before t = 0: each neuron in its initial state, and a silent generator. */
    public static History rest(ScheduledNetwork network) {
        Schedule schedule = network.schedule();
        double[] rest = new double[schedule.neurons().size()];
        List<double[]> states = new ArrayList<>();
        for (int k = 0; k < rest.length; k++) {
            if (network.neurons().get(k) instanceof GeneralNeuron neuron) {
                states.add(neuron.initialState());
                rest[k] = neuron.output(states.get(k), 0);
            } else {
                rest[k] = schedule.neurons().get(k).x0();
                states.add(new double[] {rest[k]});
            }
        }
        return new History(
                rest,
                states,
                List.of(),
                new double[2 * rest.length + schedule.loops().size()]);
    }

    /** This history with a solve added. What lies more than {@code reach} slots back is forgotten. */
    History then(Signal solved, int slots, double reach, List<double[]> endStates, double[] endChannels) {
        List<Piece> pieces = new ArrayList<>(List.of(new Piece(solved, slots)));
        long covered = slots;
        for (int i = 0; i < latestFirst.size() && covered < reach; i++) {
            pieces.add(latestFirst.get(i));
            covered += latestFirst.get(i).slots;
        }
        return new History(rest, endStates.stream().map(double[]::clone).toList(), pieces, endChannels);
    }

    /** Whether nothing has happened yet, so that x is constant. */
    public boolean isRest() {
        return latestFirst.isEmpty();
    }

    /** x at a fraction of a slot, where the slots before the period's start are −1, −2 and so on. */
    public double x(int neuron, int slot, double fraction) {
        int within = slot;
        for (Piece piece : latestFirst) {
            within += piece.slots;
            if (within >= 0) {
                return piece.signal.x(neuron, within, fraction);
            }
        }
        return rest[neuron];
    }

    /** The state s of a general neuron, or x alone for a first-order one. */
    public double[] state(int neuron) {
        return states.get(neuron).clone();
    }

    /** The value that J has reached behind the generator's low-pass. */
    public double drive(int neuron) {
        return channels[neuron];
    }

    /** The same for b. */
    public double bias(int neuron) {
        return channels[rest.length + neuron];
    }

    /** The same for M_d. */
    public double modulation(int loop) {
        return channels[2 * rest.length + loop];
    }
}
