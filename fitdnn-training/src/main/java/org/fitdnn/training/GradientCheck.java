package org.fitdnn.training;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.internal.math.CentralDifference;

/**
 * A gradient beside central differences of the loss itself. They share no chain rule, and no output error.
 *
 * @param agreement over the weights that were moved
 * @param clippedOutputs how many outputs the clip holds at 0 or 1. The loss is flat in those, while the gradient passes
 *     their error on as the paper does, so the two must then differ
 */
public record GradientCheck(Agreement agreement, int clippedOutputs) {
    private static final double STEP = 1e-5;

    /** Each weight takes two solves, so of a large block only so many, evenly spaced, are moved. */
    private static final int MOST_PER_BLOCK = 1000;

    /** Checks a gradient that {@link ScheduleGradient#of} gave for these arguments. */
    public static GradientCheck of(
            ScheduleGradient gradient, ScheduledNetwork network, Stepping stepping, Solver solver, Dataset samples) {
        Schedule schedule = network.schedule();
        Objective objective = new Objective(schedule, stepping, samples);
        Parameters moved = network.parameters().copy();
        DoubleSupplier loss = () -> {
            ScheduledNetwork changed = network.withParameters(moved);
            return objective.pieces.stream()
                    .mapToDouble(piece -> objective.loss(changed, objective.solve(changed, solver, piece), piece))
                    .sum();
        };
        DoubleStream.Builder claimed = DoubleStream.builder();
        DoubleStream.Builder measured = DoubleStream.builder();
        for (int block = 0; block < moved.blocks().size(); block++) {
            DMatrixRMaj weights = moved.blocks().get(block);
            int count = Math.min(MOST_PER_BLOCK, weights.getNumElements());
            for (long pick = 0; pick < count; pick++) {
                int index = (int) (pick * weights.getNumElements() / count);
                if (!weights.equals(moved.biases()) || schedule.hasBias(index % schedule.period())) {
                    claimed.add(gradient.parameters().blocks().get(block).get(index));
                    measured.add(CentralDifference.of(loss, weights.data, index, STEP));
                }
            }
        }
        long clipped = schedule.outputMap() != OutputMap.CLIP
                ? 0
                : objective.pieces.stream()
                        .flatMap(piece -> {
                            ScheduleSolution solution = objective.solve(network, solver, piece);
                            return objective
                                    .episodes
                                    .scored(piece)
                                    .mapToObj(step -> objective.readout(solution, piece, step));
                        })
                        .flatMapToDouble(readout -> Arrays.stream(network.scores(readout)))
                        .filter(score -> score < 0 || score > 1)
                        .count();
        return new GradientCheck(
                Agreement.of(claimed.build().toArray(), measured.build().toArray()), (int) clipped);
    }
}
