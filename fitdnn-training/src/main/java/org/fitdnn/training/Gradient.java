package org.fitdnn.training;

import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;

/**
 * A loss and its gradient in all weights, in float64.
 *
 * @param loss the mean over the samples
 * @param weights the mean gradient, in the shape of the network's weights
 * @deprecated Use {@link ScheduleGradient}.
 */
@Deprecated
public record Gradient(double loss, Weights weights) {
    /** The estimator covers the hidden layers; W_in and W_out follow from it by the chain rule. */
    public static Gradient of(Network network, Solver solver, GradientEstimator estimator, Dataset samples) {
        ScheduledNetwork lowered = ScheduledNetwork.of(network);
        ScheduleGradient found = ScheduleGradient.of(lowered, Stepping.NONE, solver, estimator, samples);
        return new Gradient(found.loss(), found.parameters().asWeights(lowered.schedule()));
    }

    /** The cosine of the angle to another gradient; 1 if both vanish. */
    public double cosine(Gradient other) {
        return Agreement.of(weights.flatten(), other.weights.flatten()).cosine();
    }

    /** The largest difference from another gradient in any entry. */
    public double largestDifference(Gradient other) {
        return Agreement.of(weights.flatten(), other.weights.flatten()).largestDifference();
    }
}
