package org.fitdnn.api.schedule;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;

/**
 * Lays layers out in time, and says where each loop is open. The input enters the first layer, and the last is read.
 *
 * <p>With K neurons, each takes an even share of every layer's nodes, so that a layer lasts 1/K as long. Every delay then
 * makes one loop into each neuron. For the d-th delay, that loop comes from the neuron d + 1 places further on, in a ring.
 *
 * @param sizes the nodes of each layer
 * @param links where a loop is open
 * @param neurons K
 */
public record Layout(List<Integer> sizes, Links links, int neurons) {
    /** Where the source of a link may lie. */
    public enum Links {
        /** In the layer before, as in the paper. */
        PREVIOUS,
        /** In any earlier layer. */
        EARLIER,
        /** Anywhere in the same input's past. */
        ALL,
        /** Anywhere, also in the past of earlier inputs, whose state is carried on. */
        RECURRENT
    }

    public Layout {
        sizes = List.copyOf(sizes);
        if (neurons < 1 || sizes.isEmpty() || Collections.min(sizes) < neurons) {
            throw new BadInputException("every layer needs at least one node for each of the " + neurons
                    + " neurons, but the sizes are " + sizes);
        }
    }

    /** The slots that a layer lasts. */
    public int slots(int layer) {
        return nodes(layer, 0);
    }

    /** T. */
    public int period() {
        return IntStream.range(0, sizes.size()).map(this::slots).reduce(0, Math::addExact);
    }

    /** The longest delay that makes a link within one period; 2N − 1 for equal layers that are linked to the one before. */
    public int longestDelay() {
        return links == Links.PREVIOUS
                ? IntStream.range(1, sizes.size())
                                .map(layer -> slots(layer - 1) + slots(layer))
                                .max()
                                .orElse(2 * slots(0))
                        - 1
                : Math.max(1, period() - 1);
    }

    /**
     * A builder with the layers, neurons, loops and ports in place.
     *
     * @param inputs M
     * @param outputs P
     * @param delays in slots; whole, unless the links are recurrent
     * @param relaxation what all neurons share
     */
    public ScheduleBuilder wire(
            int inputs, int outputs, List<? extends Number> delays, Schedule.Relaxation relaxation) {
        int last = sizes.size() - 1;
        int lastStart = period() - slots(last);
        ScheduleBuilder builder = Schedule.builder(period(), inputs, outputs)
                .neurons(Collections.nCopies(neurons, relaxation))
                .carry(links == Links.RECURRENT);
        IntStream.rangeClosed(0, last).forEach(layer -> builder.layer(slots(layer)));
        for (int to = 0; to < neurons; to++) {
            builder.input(to, 0, nodes(0, to)).readout(to, lastStart, lastStart + nodes(last, to));
        }
        for (int d = 0; d < delays.size(); d++) {
            double delay = delays.get(d).doubleValue();
            for (int to = 0; to < neurons; to++) {
                int from = (to + d + 1) % neurons;
                builder.loop(from, to, delay, open(from, to, delay));
            }
        }
        return builder;
    }

    private int nodes(int layer, int neuron) {
        return (sizes.get(layer) + neurons - 1 - neuron) / neurons;
    }

    /** In each layer, the nodes whose source, so many slots earlier, lies where it may. */
    private List<Span> open(int from, int to, double delay) {
        if (links == Links.RECURRENT) {
            return List.of(new Span(0, period()));
        }
        if (delay != Math.rint(delay)) {
            throw new BadInputException("between layers a delay must be a whole number of slots, not " + delay
                    + "; put its fraction into a profile's loops.delay-offsets");
        }
        List<Span> open = new ArrayList<>();
        for (int layer = 0, start = 0; layer < sizes.size(); start += slots(layer++)) {
            Span sources = sources(layer, start, from);
            long first = Math.max(start, sources.start() + (long) delay);
            long end = Math.min(start + nodes(layer, to), sources.end() + (long) delay);
            if (first < end) {
                open.add(new Span((int) first, (int) end));
            }
        }
        return open;
    }

    private Span sources(int layer, int start, int neuron) {
        if (links == Links.PREVIOUS && layer > 0) {
            return new Span(start - slots(layer - 1), start - slots(layer - 1) + nodes(layer - 1, neuron));
        }
        return new Span(0, links == Links.ALL ? start + slots(layer) : start);
    }
}
