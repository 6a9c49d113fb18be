package org.fitdnn.solvers.internal.marching;

import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.internal.kernels.Taps;

/** Forms Σ M_d(t) x(t − τ_d) at the points of a grid. A delay that ends between two points takes x on the line between them. */
final class DelayLines {
    private final Grid grid;
    private final Architecture shape;
    private final Channels channels;
    private final Taps taps;
    /** By point in the slot and by loop: the source, counted from the slot's first point, and the share of the next. */
    private final int[][] sources;

    private final double[][] fractions;
    private final int[] live;
    private final int[] resting;
    private int liveCount;
    private int restingCount;

    DelayLines(Grid grid, Channels channels, boolean exact) {
        this.grid = grid;
        this.channels = channels;
        shape = grid.shape();
        taps = Taps.of(2 * shape.loops() + 1, grid.point(shape.slots(), 0), grid.lanes(), exact);
        sources = new int[grid.substeps() + 1][shape.loops()];
        fractions = new double[grid.substeps() + 1][shape.loops()];
        live = new int[shape.loops()];
        resting = new int[shape.loops()];
    }

    void load(DelayEquation equation) {
        int substeps = grid.substeps();
        for (int loop = 0; loop < shape.loops(); loop++) {
            double delay = equation.delay(loop) * substeps;
            if (!(delay >= 1)) {
                throw new BadInputException("loop " + (loop + 1) + " delays by " + equation.delay(loop)
                        + " slots, which is less than one step; mend its offset, or raise --substeps");
            }
            for (int q = 0; q <= substeps; q++) {
                // On an edge between slots, a slot's last point looks to the left of it, and any other to the right.
                int slot = (int)
                        (q == substeps ? Math.ceil((q - delay) / substeps) - 1 : Math.floor((q - delay) / substeps));
                double local = q - delay - (double) slot * substeps;
                sources[q][loop] = slot * (substeps + 1) + (int) local;
                fractions[q][loop] = local - (int) local;
            }
        }
    }

    /** Sorts the loops that matter in a slot into those that carry a signal, and those that still hold the time before 0. */
    void enter(int slot) {
        liveCount = 0;
        restingCount = 0;
        for (int loop = 0; loop < shape.loops(); loop++) {
            if (channels.isLive(loop, slot) || (slot >= shape.nodes() && shape.links(loop, slot % shape.nodes()))) {
                if (grid.point(slot, 0) + sources[0][loop] >= 0) {
                    live[liveCount++] = loop;
                } else {
                    resting[restingCount++] = loop;
                }
            }
        }
    }

    private void place(int slot, int q) {
        taps.clear();
        int first = grid.point(slot, 0);
        for (int i = 0; i < liveCount; i++) {
            int loop = live[i];
            double gain = channels.value(loop, slot, q);
            double fraction = fractions[q][loop];
            taps.add(first + sources[q][loop], gain * (1 - fraction));
            if (fraction > 0) {
                taps.add(first + sources[q][loop] + 1, gain * fraction);
            }
        }
        double restingGain = 0;
        for (int i = 0; i < restingCount; i++) {
            restingGain += channels.value(resting[i], slot, q);
        }
        taps.add(0, restingGain);
    }

    /** Feeds x at a point into the loops. */
    void write(int point, double[] x) {
        taps.write(point, x, point * grid.lanes());
    }

    void startBackward() {
        taps.clearErrors();
    }

    /** The transpose of {@link #write}. */
    void addError(int point, double[] xError) {
        taps.addError(point, xError, point * grid.lanes());
    }

    void addTo(int slot, int q, double[] a) {
        place(slot, q);
        taps.addTo(a, grid.point(slot, q) * grid.lanes());
    }

    /** The transpose of {@link #addTo}, into the loops and the channels. */
    void spread(int slot, int q, double[] aError) {
        place(slot, q);
        taps.spread(aError);
        for (int i = 0, tap = 0; i < liveCount; i++) {
            double fraction = fractions[q][live[i]];
            double error = (1 - fraction) * taps.overlap(tap++);
            if (fraction > 0) {
                error += fraction * taps.overlap(tap++);
            }
            channels.addError(live[i], q, error);
        }
    }
}
