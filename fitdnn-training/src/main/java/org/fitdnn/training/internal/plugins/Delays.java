package org.fitdnn.training.internal.plugins;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.training.DelayStrategy;

/** The built-in delay strategies. */
public final class Delays {
    private Delays() {}

    /**
     * Uniform among all sets whose delays lie at least {@code spacing} apart. As in the authors' program, a set is drawn
     * again until it has a delay on each side of N, where that is possible, so that no node is cut off.
     */
    public static DelayStrategy uniform(int spacing) {
        return (nodes, loops, fold, random) -> {
            requireRoom(nodes, loops, spacing);
            // Taking out the forced gaps leaves a plain draw without repeats.
            int free = 2 * nodes - 1 - (loops - 1) * (spacing - 1);
            while (true) {
                int[] drawn = Arrays.stream(random.permutation(free))
                        .limit(loops)
                        .sorted()
                        .toArray();
                List<Integer> delays = IntStream.range(0, loops)
                        .mapToObj(d -> 1 + drawn[d] + d * (spacing - 1))
                        .toList();
                if (loops == 1 || (delays.get(0) < nodes && delays.get(loops - 1) > nodes)) {
                    return delays;
                }
            }
        };
    }

    /** Evenly spaced and centred on N. With spacing 0, it is ⌊(2N − 1) / D⌋. */
    public static DelayStrategy equidistant(int spacing) {
        return (nodes, loops, fold, random) -> {
            int gap = spacing > 0 ? spacing : Math.max(1, (2 * nodes - 1) / loops);
            requireRoom(nodes, loops, gap);
            int first = nodes - ((loops - 1) * gap + 1) / 2;
            return IntStream.range(0, loops).mapToObj(d -> first + d * gap).toList();
        };
    }

    /** All 2N − 1 delays. */
    public static DelayStrategy full() {
        return new DelayStrategy() {
            @Override
            public List<Integer> choose(int nodes, int loops, int fold, RandomStream random) {
                return chooseUpTo(2 * nodes - 1, loops, fold, random);
            }

            @Override
            public List<Integer> chooseUpTo(int longest, int loops, int fold, RandomStream random) {
                return IntStream.rangeClosed(1, longest).boxed().toList();
            }
        };
    }

    /**
     * For a series with a period of N slots. The first loop, of N + 1, passes each node on to its neighbour as in a delay
     * reservoir. The others reach further and further back, each drawn near its place on a logarithmic scale, so that every
     * time scale up to {@code reach} periods has one. Between layers, delays end at 2N − 1.
     */
    public static DelayStrategy spread(double reach) {
        return new DelayStrategy() {
            @Override
            public List<Integer> choose(int nodes, int loops, int fold, RandomStream random) {
                return uniform(1).choose(nodes, loops, fold, random);
            }

            @Override
            public List<Integer> chooseRecurrent(int period, int loops, int fold, RandomStream random) {
                Set<Integer> delays = new LinkedHashSet<>(List.of(period + 1));
                for (int loop = 1; loop < loops; loop++) {
                    int delay = (int) Math.round(
                            period * Math.pow(reach, (loop - random.nextDouble(0, 0.5)) / (loops - 1)));
                    while (!delays.add(delay)) {
                        delay++;
                    }
                }
                return List.copyOf(delays);
            }
        };
    }

    /** Exactly these. */
    public static DelayStrategy of(List<Integer> delays) {
        List<Integer> copy = List.copyOf(delays);
        return (nodes, loops, fold, random) -> copy;
    }

    /** Candidates for training to choose from: so many uniform ones, or all for 0. */
    public static DelayStrategy learned(int candidates) {
        return new DelayStrategy() {
            @Override
            public List<Integer> choose(int nodes, int loops, int fold, RandomStream random) {
                requireRoom(nodes, loops, 1);
                return uniform(1)
                        .choose(nodes, candidates == 0 ? 2 * nodes - 1 : Math.max(loops, candidates), fold, random);
            }

            @Override
            public boolean choosesCandidates() {
                return true;
            }
        };
    }

    private static void requireRoom(int nodes, int loops, int spacing) {
        if ((loops - 1L) * spacing >= 2L * nodes - 1) {
            throw new BadInputException(
                    spacing == 1
                            ? "loops must be at most 2N-1 = " + (2 * nodes - 1) + ", not " + loops
                                    + "; lower --loops or raise --nodes"
                            : loops + " loops that are " + spacing + " slots apart do not fit into 2N-1 = "
                                    + (2 * nodes - 1) + " delays; lower --loops or the spacing");
        }
    }
}
