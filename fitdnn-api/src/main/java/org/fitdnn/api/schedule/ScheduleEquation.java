package org.fitdnn.api.schedule;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.LowPass;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.ReadTiming;

/**
 * The delay equation of a network over one or more periods. Slots are counted through all of them, from 0, and a time is a
 * slot with a fraction from 0 to 1. J, b and each M_d are set to one value in each slot.
 */
public final class ScheduleEquation {
    private final ScheduledNetwork network;
    private final Schedule schedule;
    private final Parameters parameters;
    private final List<double[]> drives;
    private final long firstSample;
    private final Circuit circuit;
    private final History history;
    private final LowPass generator;

    /** For each neuron and slot of a period, its node in the input ports, or −1. */
    private final int[] inputNodes;

    /**
     * An ideal equation that starts from rest.
     *
     * @param drives for each period, J in each node of the input ports
     * @param firstSample the number of the first period: under hardware, the same number meets the same noise and drift
     */
    public ScheduleEquation(ScheduledNetwork network, List<double[]> drives, long firstSample) {
        this(network, drives, firstSample, Circuit.IDEAL, History.rest(network));
    }

    /** An equation with effects in time, which goes on from a history. */
    public ScheduleEquation(
            ScheduledNetwork network, List<double[]> drives, long firstSample, Circuit circuit, History history) {
        schedule = network.schedule();
        if (drives.isEmpty()
                || drives.stream()
                        .anyMatch(drive -> drive.length != network.schedule().inputNodes())) {
            throw new IllegalArgumentException(
                    "each of one or more periods needs a drive of " + schedule.inputNodes() + " values");
        }
        if (!schedule.carry() && (drives.size() > 1 || !history.isRest())) {
            throw new IllegalArgumentException(
                    "this schedule carries no state, so its equation is one period from rest");
        }
        this.network = network;
        this.drives = drives.stream().map(double[]::clone).toList();
        this.firstSample = firstSample;
        this.circuit = circuit;
        this.history = history;
        parameters = network.parameters();
        generator = LowPass.of(circuit, schedule.theta());
        inputNodes = new int[schedule.neurons().size() * schedule.period()];
        Arrays.fill(inputNodes, -1);
        int[] places = schedule.inputPlaces();
        for (int node = 0; node < places.length; node++) {
            inputNodes[places[node]] = node;
        }
    }

    /** @deprecated Use {@link ScheduledNetwork#equation}. */
    @Deprecated
    public static ScheduleEquation of(DelayEquation equation) {
        ScheduledNetwork network = ScheduledNetwork.of(equation.network());
        return new ScheduleEquation(
                network, List.of(equation.drive()), equation.sample(), equation.circuit(), History.rest(network));
    }

    /** @deprecated Use this equation itself. */
    @Deprecated
    public DelayEquation asDelayEquation() {
        Network paper = network.asNetwork()
                .orElseThrow(() -> new BadInputException(
                        "this plug-in knows only the paper's network, and the schedule is another"));
        return new DelayEquation(paper, drives.get(0), firstSample, circuit);
    }

    /** The same equation, going on from where an earlier solve ended. */
    public ScheduleEquation after(History earlier) {
        return new ScheduleEquation(network, drives, firstSample, circuit, earlier);
    }

    public ScheduledNetwork network() {
        return network;
    }

    public Schedule schedule() {
        return schedule;
    }

    /** The network's weights. */
    public Parameters parameters() {
        return parameters;
    }

    public Circuit circuit() {
        return circuit;
    }

    /** What came before slot 0. */
    public History history() {
        return history;
    }

    public int periods() {
        return drives.size();
    }

    /** The slots of all periods. */
    public int slots() {
        return Math.multiplyExact(periods(), schedule.period());
    }

    /** The number of a period, which keys its noise and drift. */
    public long sample(int period) {
        return firstSample + period;
    }

    /** For each period, a copy of J in each node of the input ports. */
    public List<double[]> drives() {
        return drives.stream().map(double[]::clone).toList();
    }

    /** What J is set to in a slot. */
    public double drive(int neuron, int slot) {
        int node = inputNodes[neuron * schedule.period() + slot % schedule.period()];
        return node < 0 ? 0 : drives.get(slot / schedule.period())[node];
    }

    /** What b is set to in a slot. */
    public double bias(int neuron, int slot) {
        return parameters.biases().get(neuron, slot % schedule.period());
    }

    /** What M_d is set to in a slot. Where the loop is shut, it only leaks. */
    public double modulation(int loop, int slot) {
        int link = schedule.link(loop, slot % schedule.period());
        return link < 0 ? circuit.leak(loop) : parameters.modulations().get(link);
    }

    /** J(t), behind the generator's low-pass. */
    public double playedDrive(int neuron, int slot, double fraction) {
        return generator.played(each -> drive(neuron, each), history.drive(neuron), slot, fraction);
    }

    /** b(t), behind the low-pass and without drift. */
    public double playedBias(int neuron, int slot, double fraction) {
        return generator.played(each -> bias(neuron, each), history.bias(neuron), slot, fraction);
    }

    /** M_d(t), behind the low-pass. */
    public double playedModulation(int loop, int slot, double fraction) {
        return generator.played(each -> modulation(loop, each), history.modulation(loop), slot, fraction);
    }

    /** M_d(t) as it reaches the modulator, which is late by the circuit's skew. An edge counts as passed if it is so at the fraction {@code side}. */
    public double arrivingModulation(int loop, int slot, double fraction, double side) {
        double skew = circuit.skew();
        int shift = skew == 0 ? 0 : (int) Math.floor(side - skew);
        return slot + shift < 0
                ? history.modulation(loop)
                : playedModulation(loop, slot + shift, fraction - skew - shift);
    }

    /** What is added to every a(t) in a slot. */
    public double drift(int slot) {
        return circuit.drift(sample(slot / schedule.period()));
    }

    /** τ_d in slots, with the circuit's offset. */
    public double delay(int loop) {
        return schedule.loops().get(loop).delay() + circuit.delayOffset(loop);
    }

    /** Where in their slots the nodes of a neuron are read. */
    public ReadTiming timing(int neuron) {
        return ReadTiming.of(
                network.neurons().get(neuron), circuit, schedule.loops().size());
    }

    /**
     * The history at the end of a solve of this equation.
     *
     * @param solved x in its slots. It should not hold on to this equation, or a long series would never be forgotten
     * @param states each neuron's state at the end
     */
    public History historyAfter(History.Signal solved, List<double[]> states) {
        int last = slots() - 1;
        int neurons = schedule.neurons().size();
        int loops = schedule.loops().size();
        double[] channels = IntStream.range(0, 2 * neurons + loops)
                .mapToDouble(i -> i < neurons
                        ? playedDrive(i, last, 1)
                        : i < 2 * neurons
                                ? playedBias(i - neurons, last, 1)
                                : playedModulation(i - 2 * neurons, last, 1))
                .toArray();
        double reach = IntStream.range(0, loops).mapToDouble(this::delay).max().orElse(0) + 2;
        return history.then(solved, slots(), reach, states, channels);
    }

    /** An error that says where a solver had to stop, why, and what to try. */
    public static NumericalException failureAt(Schedule schedule, int slot, double fraction, String causeAndAdvice) {
        int within = slot % schedule.period();
        int layer = 0;
        while (!schedule.layers().get(layer).contains(within)) {
            layer++;
        }
        return new NumericalException(String.format(
                Locale.ROOT,
                "the solver stopped at t = %.6g (%slayer %d, slot %d): %s",
                (slot + fraction) * schedule.theta(),
                schedule.carry() ? "step " + (slot / schedule.period() + 1) + ", " : "",
                layer + 1,
                within - schedule.layers().get(layer).start() + 1,
                causeAndAdvice));
    }
}
