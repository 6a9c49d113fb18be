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

    /** Sets the taps for a point of the slot that was entered last, with each loop's gain there. */
    void place(int slot, int q, double[] gains) {
        int count = 0;
        int first = grid.point(slot, 0);
        int[] source = sources[q];
        double[] fraction = fractions[q];
        for (int i = 0; i < liveCount; i++) {
            int loop = live[i];
            taps.set(count++, first + source[loop], gains[loop] * (1 - fraction[loop]));
            if (fraction[loop] > 0) {
                taps.set(count++, first + source[loop] + 1, gains[loop] * fraction[loop]);
            }
        }
        double restingGain = 0;
        for (int i = 0; i < restingCount; i++) {
            restingGain += gains[resting[i]];
        }
        taps.set(count++, 0, restingGain);
        taps.use(count);
    }

    /** Feeds x at a point into the loops. */
    void write(int point, double[] x) {
        taps.write(point, x);
    }

    /** x at a {@link Grid#position}. The loops are its only record. */
    double x(double position, int lane) {
        int point = (int) position;
        double fraction = position - point;
        double before = taps.read(point, lane);
        return fraction == 0 ? before : before + fraction * (taps.read(point + 1, lane) - before);
    }

    void startBackward() {
        taps.clearErrors();
    }

    /** The transpose of {@link #write}. */
    void addError(int point, double[] xError) {
        taps.addError(point, xError, point * grid.lanes());
    }

    /** Adds what the loops deliver at the point that was placed last. */
    void addTo(double[] a) {
        taps.addTo(a);
    }

    /** The transpose of {@link #addTo}, into the loops and the channels. */
    void spread(int q, double[] aError) {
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
