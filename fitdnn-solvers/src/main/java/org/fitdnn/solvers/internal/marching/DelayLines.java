package org.fitdnn.solvers.internal.marching;

import java.util.function.IntPredicate;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.schedule.Schedule;

/**
 * Where the loops find x(t − τ_d) on a march's tape. Each slot has its own first and last point, since a(t) jumps between
 * slots. A delay that ends between two points takes x on the line between them.
 */
final class DelayLines {
    /** How many slots before a period's start the loops look. */
    final int reach;

    /** By point in the slot and by loop: the source point, counted from the slot's first, and the share of the next. */
    final int[][] sources;

    final double[][] fractions;

    /** {@code jumps} says whether a neuron's x jumps between slots. */
    DelayLines(Schedule schedule, Circuit circuit, int substeps, IntPredicate jumps) {
        int loops = schedule.loops().size();
        sources = new int[substeps + 1][loops];
        fractions = new double[substeps + 1][loops];
        double longest = 0;
        for (int loop = 0; loop < loops; loop++) {
            double slots = schedule.loops().get(loop).delay() + circuit.delayOffset(loop);
            double delay = slots * substeps;
            if (!(delay >= 1)) {
                throw new BadInputException("loop " + (loop + 1) + " delays by " + slots
                        + " slots, which is less than one step; mend its offset, or raise --substeps");
            }
            longest = Math.max(longest, slots);
            // A slot's last point looks to the left of an edge, and its first to the right. If x jumps, that holds
            // too for an edge that is only a sliver of a step away, or the sliver would count as half a step.
            double sliver = jumps.test(schedule.loops().get(loop).from()) ? 0.5 : 0;
            for (int q = 0; q <= substeps; q++) {
                int slot = (int)
                        (q == substeps
                                ? Math.ceil((q - delay - sliver) / substeps) - 1
                                : Math.floor((q - delay + (q == 0 ? sliver : 0)) / substeps));
                double local = Math.max(0, Math.min(substeps, q - delay - (double) slot * substeps));
                sources[q][loop] = slot * (substeps + 1) + (int) local;
                fractions[q][loop] = local - (int) local;
            }
        }
        reach = (int) longest + 2;
    }
}
