package org.fitdnn.api.schedule;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.OutputMap;

/**
 * Gathers the parts of a {@link Schedule}. Ranges of slots count from 0 and leave out their end.
 *
 * <pre>{@code
 * Schedule ring = Schedule.builder(50, 1, 1)
 *         .neuron(1, 0)
 *         .loop(0, 0, 51)
 *         .input(0, 0, 50)
 *         .readout(0, 0, 50)
 *         .carry(true)
 *         .build();
 * }</pre>
 */
public final class ScheduleBuilder {
    private static final double MOST_SLOTS = 5e8;

    final int period;
    final int inputs;
    final int outputs;
    final List<Schedule.Relaxation> neurons = new ArrayList<>();
    final List<Loop> loops = new ArrayList<>();
    final List<Port> inputPorts = new ArrayList<>();
    final List<Port> readoutPorts = new ArrayList<>();
    final List<Span> layers = new ArrayList<>();
    double theta = 0.5;
    boolean carry;
    private boolean firstLayerBiases = true;
    InputMap inputMap = InputMap.IDENTITY;
    OutputMap outputMap = OutputMap.LINEAR;

    ScheduleBuilder(int period, int inputs, int outputs) {
        require(period > 0, "a period needs at least one slot, not " + period);
        require(inputs > 0 && outputs > 0, "a network needs at least one input and one output");
        this.period = period;
        this.inputs = inputs;
        this.outputs = outputs;
    }

    ScheduleBuilder(Schedule model) {
        this(model.period(), model.inputs(), model.outputs());
        neurons.addAll(model.neurons());
        loops.addAll(model.loops());
        inputPorts.addAll(model.inputPorts());
        readoutPorts.addAll(model.readoutPorts());
        layers.addAll(model.layers());
        theta = model.theta();
        carry = model.carry();
        firstLayerBiases = model.hasBias(0);
        inputMap = model.inputMap();
        outputMap = model.outputMap();
    }

    /** θ, the length of a slot; 0.5 unless it is set. */
    public ScheduleBuilder theta(double length) {
        theta = length;
        return this;
    }

    /** Whether each input goes on from the state that the one before left, as in a series; false unless it is set. */
    public ScheduleBuilder carry(boolean carried) {
        carry = carried;
        return this;
    }

    /**
     * Whether the paper's wiring has biases in its first layer; true unless it is set. Without them it is the {@link
     * Schedule#isPaper paper's case}, with that case's layers. Any other wiring has a bias in every slot.
     */
    public ScheduleBuilder firstLayerBiases(boolean present) {
        firstLayerBiases = present;
        return this;
    }

    /** g; the identity unless it is set. */
    public ScheduleBuilder inputMap(InputMap map) {
        inputMap = map;
        return this;
    }

    /** The output function with its loss; linear unless it is set. */
    public ScheduleBuilder outputMap(OutputMap map) {
        outputMap = map;
        return this;
    }

    /** Adds a neuron with x′ = −αx + f(a), which rests at x0 until t = 0. */
    public ScheduleBuilder neuron(double alpha, double x0) {
        neurons.add(new Schedule.Relaxation(alpha, x0));
        return this;
    }

    /** Replaces all neurons. */
    public ScheduleBuilder neurons(List<Schedule.Relaxation> all) {
        neurons.clear();
        neurons.addAll(all);
        return this;
    }

    /** Adds a loop that is open in every slot. Its delay is in slots. */
    public ScheduleBuilder loop(int from, int to, double delay) {
        return loop(from, to, delay, List.of(new Span(0, period)));
    }

    /** Adds a loop that is open in the given slots only. */
    public ScheduleBuilder loop(int from, int to, double delay, List<Span> open) {
        loops.add(new Loop(from, to, delay, open));
        return this;
    }

    /** Replaces all loops. */
    public ScheduleBuilder loops(List<Loop> all) {
        loops.clear();
        loops.addAll(all);
        return this;
    }

    /** Lets the input enter a neuron in these slots. */
    public ScheduleBuilder input(int neuron, int start, int end) {
        inputPorts.add(new Port(neuron, new Span(start, end)));
        return this;
    }

    /** Reads a neuron at the end of each of these slots. */
    public ScheduleBuilder readout(int neuron, int start, int end) {
        readoutPorts.add(new Port(neuron, new Span(start, end)));
        return this;
    }

    /** Calls the next so many slots a layer, for reports and feedback alignment. Layers must fill the period. */
    public ScheduleBuilder layer(int slots) {
        layers.add(new Span(layeredSlots(), layeredSlots() + slots));
        return this;
    }

    /**
     * The schedule.
     *
     * @throws BadInputException if a part is missing, names no neuron, or lies outside the period
     */
    public Schedule build() {
        require(theta > 0 && Double.isFinite(theta), "theta must be above 0, not " + theta);
        require(!neurons.isEmpty(), "a schedule needs at least one neuron");
        require(
                (double) period * neurons.size() <= MOST_SLOTS,
                "a schedule may have at most 500 million slots over all its neurons");
        require(
                layers.isEmpty() || (layeredSlots() == period && layers.stream().allMatch(layer -> layer.length() > 0)),
                "the layers must fill the period of " + period + " slots, each with at least one");
        for (Loop loop : loops) {
            requireNeuron("a loop", loop.from());
            requireNeuron("a loop", loop.to());
            loop.open().forEach(span -> requireInPeriod("a loop's open range", span));
        }
        requirePorts("input", inputPorts);
        requirePorts("read-out", readoutPorts);
        Schedule schedule = new Schedule(this, 0);
        return firstLayerBiases ? schedule : papersCase(schedule).orElse(schedule);
    }

    /** The paper's case with the same ports and links, however they are cut into spans. */
    private Optional<Schedule> papersCase(Schedule own) {
        int nodes = own.inputNodes();
        List<Integer> delays = loops.stream()
                .filter(loop -> loop.isOnGrid() && loop.delay() < 2L * nodes)
                .map(loop -> (int) loop.delay())
                .sorted()
                .distinct()
                .toList();
        if (carry || neurons.size() > 1 || period % nodes != 0) {
            return Optional.empty();
        }
        ScheduleBuilder parts = Schedule.paper(inputs, nodes, period / nodes, outputs, delays, neurons.get(0));
        Schedule paper = new Schedule(parts.theta(theta).inputMap(inputMap).outputMap(outputMap), nodes);
        boolean same = Arrays.equals(paper.inputPlaces(), own.inputPlaces())
                && Arrays.equals(paper.readoutPlaces(), own.readoutPlaces())
                && linksOf(paper).equals(linksOf(own));
        return same ? Optional.of(paper) : Optional.empty();
    }

    /** Each loop's delay, with its open slots. */
    private static List<Map.Entry<Double, BitSet>> linksOf(Schedule schedule) {
        List<Map.Entry<Double, BitSet>> links = schedule.loops().stream()
                .map(loop -> Map.entry(loop.delay(), new BitSet()))
                .toList();
        schedule.forEachOpenSpan(
                (loop, slots, link) -> links.get(loop).getValue().set(slots.start(), slots.end()));
        return links;
    }

    private int layeredSlots() {
        return layers.isEmpty() ? 0 : layers.get(layers.size() - 1).end();
    }

    private void requirePorts(String kind, List<Port> ports) {
        BitSet taken = new BitSet();
        for (Port port : ports) {
            requireNeuron("a port", port.neuron());
            requireInPeriod("a port", port.slots());
            int first = port.neuron() * period + port.slots().start();
            require(
                    taken.get(first, first + port.slots().length()).isEmpty(),
                    "two " + kind + " ports of neuron " + port.neuron() + " overlap");
            taken.set(first, first + port.slots().length());
        }
        require(!taken.isEmpty(), "a schedule needs at least one " + kind + " slot");
    }

    private void requireNeuron(String what, int neuron) {
        require(
                neuron >= 0 && neuron < neurons.size(),
                what + " names neuron " + neuron + ", but the neurons are 0 to " + (neurons.size() - 1));
    }

    private void requireInPeriod(String what, Span span) {
        require(span.end() <= period, what + " ends at slot " + span.end() + ", after the period of " + period);
    }

    private static void require(boolean holds, String message) {
        if (!holds) {
            throw new BadInputException(message);
        }
    }
}
