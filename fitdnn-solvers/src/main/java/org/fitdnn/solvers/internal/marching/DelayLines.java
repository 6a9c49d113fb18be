package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.internal.kernels.DelayLine;

/**
 * Where the loops find x(t − τ_d) on a march's tape. Each slot has its own first and last point, since a(t) jumps between
 * slots. A delay that ends between two points takes x on the line between them.
 */
final class DelayLines {
    /** How many slots before a period's start the loops look. */
    final int reach;

    /** So many points in a row have no link between them. */
    final int stretch;

    /** By loop and by point in the slot: the source point, counted from the slot's first, and the share of the next. */
    private final int[][] sources;

    private final double[][] fractions;
    private final Schedule schedule;

    /** {@code jumps} says whether a neuron's x jumps between slots. */
    DelayLines(Schedule schedule, Circuit circuit, int substeps, IntPredicate jumps) {
        int loops = schedule.loops().size();
        sources = new int[loops][substeps + 1];
        fractions = new double[loops][substeps + 1];
        double longest = 0;
        double shortest = substeps + 1;
        this.schedule = schedule;
        for (int loop = 0; loop < loops; loop++) {
            double slots = schedule.loops().get(loop).delay() + circuit.delayOffset(loop);
            double delay = slots * substeps;
            if (!(delay >= 1)) {
                throw new BadInputException("loop " + (loop + 1) + " delays by " + slots
                        + " slots, which is less than one step; mend its offset, or raise --substeps");
            }
            longest = Math.max(longest, slots);
            shortest = Math.min(shortest, delay);
            // A slot's last point looks to the left of an edge, and its first to the right. If x jumps, that holds
            // too for an edge that is only a sliver of a step away, or the sliver would count as half a step.
            double sliver = jumps.test(schedule.loops().get(loop).from()) ? 0.5 : 0;
            for (int q = 0; q <= substeps; q++) {
                int slot = (int)
                        (q == substeps
                                ? Math.ceil((q - delay - sliver) / substeps) - 1
                                : Math.floor((q - delay + (q == 0 ? sliver : 0)) / substeps));
                double local = Math.max(0, Math.min(substeps, q - delay - (double) slot * substeps));
                sources[loop][q] = slot * (substeps + 1) + (int) local;
                fractions[loop][q] = local - (int) local;
            }
        }
        reach = (int) longest + 2;
        stretch = (int) shortest;
    }

    /** The earlier of the two points that a loop reads for the q-th of a slot, counted from that slot's first. */
    int source(int loop, int q) {
        return sources[loop][q];
    }

    /** The share of the later. */
    double fraction(int loop, int q) {
        return fractions[loop][q];
    }

    /** In so many slots of a run, a loop reads only points from before its start. */
    int slotsBeforeEcho(int loop) {
        int points = sources[loop].length;
        return -Math.floorDiv(sources[loop][points - 1] + 1, points);
    }

    /** The loops on a tape whose neurons and rows are so long, for gains whose excess fades so. */
    DelayLine[] on(int neuronLength, int width, double[] fades) {
        DelayLine[] lines = new DelayLine[sources.length];
        for (int loop = 0; loop < lines.length; loop++) {
            int across = (schedule.loops().get(loop).from()
                            - schedule.loops().get(loop).to())
                    * neuronLength;
            int[] rows = Arrays.stream(sources[loop])
                    .map(point -> across + point * width)
                    .toArray();
            lines[loop] = new DelayLine(rows, fractions[loop], fades, width);
        }
        return lines;
    }
}
