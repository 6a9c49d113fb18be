package org.fitdnn.solvers.internal.marching;

import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.Architecture;

/**
 * The points at which a march holds its signals. Each slot has its own first and last point, since a(t) jumps between
 * slots. One slot of points comes before t = 0. A point has one value for each lane.
 *
 * @param shape the network
 * @param substeps steps per slot
 * @param lanes the samples that march together
 */
record Grid(Architecture shape, int substeps, int lanes) {
    static final double MOST_VALUES = 3e7;

    Grid {
        if ((shape.slots() + 1.0) * (substeps + 1) * lanes > MOST_VALUES) {
            throw new BadInputException(substeps + " substeps in each of " + shape.slots() + " slots, for " + lanes
                    + " samples at once, are more than the limit of 30 million points");
        }
    }

    double step() {
        return shape.theta() / substeps;
    }

    int point(int slot, int q) {
        return (slot + 1) * (substeps + 1) + q;
    }

    /** The length of an array of all points. */
    int size() {
        return point(shape.slots(), 0) * lanes;
    }

    /** A time as a point and a fraction of the way to the next. A slot includes its end. */
    double position(double t) {
        if (t <= 0) {
            return 0;
        }
        int slot = shape.slotAt(t);
        double steps = Math.max(0, (t / shape.theta() - slot) * substeps);
        return point(slot, 0) + (steps > substeps * (1 - 1e-9) ? substeps : steps);
    }

    /** Shares an error in x at a position between the two points around it. */
    void addAt(double[] error, double position, int lane, double value) {
        int point = (int) position;
        double fraction = position - point;
        error[point * lanes + lane] += (1 - fraction) * value;
        if (fraction > 0) {
            error[(point + 1) * lanes + lane] += fraction * value;
        }
    }
}
