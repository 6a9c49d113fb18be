package org.fitdnn.api.schedule;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.OutputMap;
import org.jspecify.annotations.Nullable;

/**
 * Everything about a folded network but its neurons' physics and its weights. One input takes one <em>period</em> of T
 * slots, each θ long. In slot n, neuron k is driven by
 *
 * <pre>
 *   a_k(t) = J_k[n] + b_k[n] + Σ_{d: to = k} M_d[n] · x_from(d)(t − τ_d θ)
 * </pre>
 *
 * <p>In the slots of the input ports J = g(W_in [u; 1]), and elsewhere J = 0. The output is W_out [x; 1], with x taken at
 * the ends of the slots of the read-out ports. A loop in one of its open slots is a <em>link</em>, and has one weight.
 * Links are numbered loop by loop, and slot by slot within each. Everything counts from 0.
 *
 * <p>Make one with a {@link #builder}, from a {@link Layout} of layers, or as in the {@link #paper}. It is a value.
 */
public final class Schedule {
    /**
     * The constants of x′ = −αx + f(a) for one neuron. A neuron with dynamics of its own does not use them.
     *
     * @param alpha α
     * @param x0 x at and before t = 0
     */
    public record Relaxation(double alpha, double x0) {
        public Relaxation {
            if (!(alpha > 0 && Double.isFinite(alpha) && Double.isFinite(x0))) {
                throw new BadInputException("alpha must be above 0 and x0 finite, not " + alpha + " and " + x0);
            }
        }
    }

    /** Takes the links of one open span of a loop, which are numbered from {@code firstLink} on. */
    @FunctionalInterface
    public interface SpanVisitor {
        void visit(int loop, Span slots, int firstLink);
    }

    private final int inputs;
    private final int outputs;
    private final int period;
    private final double theta;
    private final boolean carry;
    private final List<Relaxation> neurons;
    private final List<Loop> loops;
    private final List<Port> inputPorts;
    private final List<Port> readoutPorts;
    private final List<Span> layers;
    private final InputMap inputMap;
    private final OutputMap outputMap;
    private final int firstBiasedSlot;

    /** By loop and open span, the number of its first link. */
    private final int[][] firstLinks;

    private final int links;

    Schedule(ScheduleBuilder parts, int firstBiasedSlot) {
        this.firstBiasedSlot = firstBiasedSlot;
        inputs = parts.inputs;
        outputs = parts.outputs;
        period = parts.period;
        theta = parts.theta;
        carry = parts.carry;
        neurons = List.copyOf(parts.neurons);
        loops = List.copyOf(parts.loops);
        inputPorts = List.copyOf(parts.inputPorts);
        readoutPorts = List.copyOf(parts.readoutPorts);
        layers = parts.layers.isEmpty() ? List.of(new Span(0, period)) : List.copyOf(parts.layers);
        inputMap = parts.inputMap;
        outputMap = parts.outputMap;
        firstLinks = new int[loops.size()][];
        int count = 0;
        for (int loop = 0; loop < loops.size(); loop++) {
            List<Span> open = loops.get(loop).open();
            firstLinks[loop] = new int[open.size()];
            for (int i = 0; i < open.size(); i++) {
                firstLinks[loop][i] = count;
                count = Math.addExact(count, open.get(i).length());
            }
        }
        links = count;
    }

    /** Starts a schedule of so many slots, for M inputs and P outputs. */
    public static ScheduleBuilder builder(int period, int inputs, int outputs) {
        return new ScheduleBuilder(period, inputs, outputs);
    }

    /**
     * Starts the {@link #isPaper paper's case}, with L layers of N nodes.
     *
     * @param delays n_d, in slots: ascending, each in 1 … 2N − 1
     */
    public static ScheduleBuilder paper(
            int inputs, int nodes, int layers, int outputs, List<Integer> delays, Relaxation neuron) {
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
        return new Layout(Collections.nCopies(layers, nodes), Layout.Links.PREVIOUS, 1)
                .wire(inputs, outputs, delays, neuron)
                .firstLayerBiases(false);
    }

    /** @deprecated Use {@link #paper}. */
    @Deprecated
    public static Schedule of(Architecture shape) {
        Relaxation neuron = new Relaxation(shape.alpha(), shape.x0());
        return paper(shape.inputs(), shape.nodes(), shape.layers(), shape.outputs(), shape.delays(), neuron)
                .theta(shape.theta())
                .inputMap(shape.inputMap())
                .outputMap(shape.outputMap())
                .build();
    }

    /** @deprecated Use {@link #isPaper}, and the schedule itself. */
    @Deprecated
    public Optional<Architecture> architecture() {
        if (!isPaper()) {
            return Optional.empty();
        }
        List<Integer> delays = loops.stream().map(loop -> (int) loop.delay()).toList();
        double alpha = neurons.get(0).alpha();
        double x0 = neurons.get(0).x0();
        return Optional.of(new Architecture(
                inputs, inputNodes(), layers.size(), outputs, delays, theta, alpha, x0, inputMap, outputMap));
    }

    /** @deprecated Use {@link ScheduleBuilder#firstLayerBiases}, and then {@link #isPaper}. */
    @Deprecated
    public Optional<Architecture> asPaper() {
        return toBuilder().firstLayerBiases(false).build().architecture();
    }

    /**
     * Whether this is the paper's case: one neuron that starts from rest for each input, equal layers, ascending delays that
     * link each layer to the one before, and no biases in the first. No other wiring goes without those biases.
     */
    public boolean isPaper() {
        return !hasBias(0);
    }

    /** A builder that holds all of this schedule. */
    public ScheduleBuilder toBuilder() {
        return new ScheduleBuilder(this);
    }

    /** This schedule with only some of its loops, given by their ascending numbers. */
    public Schedule withLoops(List<Integer> kept) {
        return toBuilder().loops(kept.stream().map(loops::get).toList()).build();
    }

    /** M, the length of u. */
    public int inputs() {
        return inputs;
    }

    /** P, the length of ŷ. */
    public int outputs() {
        return outputs;
    }

    /** T, in slots. */
    public int period() {
        return period;
    }

    /** θ, the length of a slot. */
    public double theta() {
        return theta;
    }

    /** Whether inputs are consecutive periods of one run. If not, each starts from rest. */
    public boolean carry() {
        return carry;
    }

    /** One for each of the K neurons. */
    public List<Relaxation> neurons() {
        return neurons;
    }

    public List<Loop> loops() {
        return loops;
    }

    /** Their slots, in this order, are the rows of W_in. */
    public List<Port> inputPorts() {
        return inputPorts;
    }

    /** Their slots, in this order, are the columns of W_out. */
    public List<Port> readoutPorts() {
        return readoutPorts;
    }

    /** The period, cut into layers; one layer if it has no others. They do not enter the equation. */
    public List<Span> layers() {
        return layers;
    }

    /** g. */
    public InputMap inputMap() {
        return inputMap;
    }

    public OutputMap outputMap() {
        return outputMap;
    }

    /** The slots of all input ports. */
    public int inputNodes() {
        return nodesOf(inputPorts);
    }

    /** The slots of all read-out ports. */
    public int readoutNodes() {
        return nodesOf(readoutPorts);
    }

    /** For each node of the input ports, its place k·T + n among the slots of all neurons. */
    public int[] inputPlaces() {
        return placesOf(inputPorts);
    }

    /** The same for the read-out ports. */
    public int[] readoutPlaces() {
        return placesOf(readoutPorts);
    }

    /** Whether b is a weight in a slot. In the paper's case it is 0 in the first layer, where W_in has a bias. */
    public boolean hasBias(int slot) {
        return slot >= firstBiasedSlot;
    }

    /** The number of links. */
    public int links() {
        return links;
    }

    /** The number of a loop's link in a slot, or −1 if the loop is shut there. */
    public int link(int loop, int slot) {
        List<Span> open = loops.get(loop).open();
        int low = 0;
        int high = open.size() - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            Span span = open.get(middle);
            if (span.contains(slot)) {
                return firstLinks[loop][middle] + slot - span.start();
            } else if (slot < span.start()) {
                high = middle - 1;
            } else {
                low = middle + 1;
            }
        }
        return -1;
    }

    /** Visits all links in the order of their numbers. */
    public void forEachOpenSpan(SpanVisitor visitor) {
        for (int loop = 0; loop < loops.size(); loop++) {
            List<Span> open = loops.get(loop).open();
            for (int i = 0; i < open.size(); i++) {
                visitor.visit(loop, open.get(i), firstLinks[loop][i]);
            }
        }
    }

    /** Whether every delay is a whole number of slots. */
    public boolean isOnGrid() {
        return loops.stream().allMatch(Loop::isOnGrid);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Schedule that && content().equals(that.content());
    }

    @Override
    public int hashCode() {
        return content().hashCode();
    }

    private List<List<?>> content() {
        List<?> constants = List.of(inputs, outputs, theta, carry, inputMap, outputMap, firstBiasedSlot);
        return List.of(constants, neurons, loops, inputPorts, readoutPorts, layers);
    }

    private static int nodesOf(List<Port> ports) {
        int nodes = 0;
        for (Port port : ports) {
            nodes += port.slots().length();
        }
        return nodes;
    }

    private int[] placesOf(List<Port> ports) {
        return ports.stream()
                .flatMapToInt(port -> IntStream.range(
                                port.slots().start(), port.slots().end())
                        .map(slot -> port.neuron() * period + slot))
                .toArray();
    }
}
