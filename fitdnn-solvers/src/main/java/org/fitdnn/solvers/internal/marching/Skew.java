package org.fitdnn.solvers.internal.marching;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.fitdnn.api.network.LowPass;

/**
 * What changes at the points of a slot when the M channels are late. An edge may then lie between two points, so each point takes
 * the mean of the change over the steps beside it, weighted as the straight lines between points weigh it.
 *
 * @param slots by how much they are late; early if negative
 * @param generator their low-pass
 * @param substeps the steps in a slot
 */
record Skew(double slots, LowPass generator, int substeps) {
    /** For each point, what is added to the share of the excess that is left. */
    double[] ofExcess() {
        return means(t -> twiceSummed(t) - twiceSummed(t - slots));
    }

    /** For each point, the share of the jump to the next slot's target that has already been made. */
    double[] ofNextJump() {
        return means(t -> twiceSummed(t - 1 - slots));
    }

    /** The second integral of the generator's response to a jump at time 0. */
    private double twiceSummed(double t) {
        double lag = generator.lag();
        return t <= 0 ? 0 : t * t / 2 - lag * t + lag * lag * (1 - generator.fade(t));
    }

    /** A mean under a hat is a second difference of the second integral. The hats at a slot's ends are halves. */
    private double[] means(DoubleUnaryOperator integral) {
        double h = 1.0 / substeps;
        double sliver = 1e-5 * h;
        return IntStream.rangeClosed(0, substeps)
                .mapToDouble(q -> {
                    double t = q * h;
                    double before = q == 0 ? sliver : h;
                    double after = q == substeps ? sliver : h;
                    double here = integral.applyAsDouble(t);
                    double bend = (integral.applyAsDouble(t + after) - here) / after
                            - (here - integral.applyAsDouble(t - before)) / before;
                    return 2 * bend / (before + after);
                })
                .toArray();
    }
}
