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
        return means(t -> summed(t) - summed(t - slots), t -> twiceSummed(t) - twiceSummed(t - slots));
    }

    /** For each point, the share of the jump to the next slot's target that has already been made. */
    double[] ofNextJump() {
        return means(t -> summed(t - 1 - slots), t -> twiceSummed(t - 1 - slots));
    }

    /** The integral of the generator's response to a jump at time 0. */
    private double summed(double t) {
        return t <= 0 ? 0 : t - generator.lag() * (1 - generator.fade(t));
    }

    private double twiceSummed(double t) {
        double lag = generator.lag();
        return t <= 0 ? 0 : t * t / 2 - lag * t + lag * lag * (1 - generator.fade(t));
    }

    /** A mean under a hat is a second difference of the second integral. The hats at a slot's ends are halves. */
    private double[] means(DoubleUnaryOperator first, DoubleUnaryOperator second) {
        double h = 1.0 / substeps;
        return IntStream.rangeClosed(0, substeps)
                .mapToDouble(q -> {
                    double t = q * h;
                    double here = second.applyAsDouble(t);
                    double before = q == 0 ? first.applyAsDouble(t) : (here - second.applyAsDouble(t - h)) / h;
                    double after = q == substeps ? first.applyAsDouble(t) : (second.applyAsDouble(t + h) - here) / h;
                    return (after - before) / (q == 0 || q == substeps ? h / 2 : h);
                })
                .toArray();
    }
}
