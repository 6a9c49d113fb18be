package org.fitdnn.training;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.Affine;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Errors;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.training.internal.pieces.Piece;

/**
 * A loss and its gradient in all weights of any schedule, in float64.
 *
 * @param loss the mean over the targets
 * @param parameters the gradient of that mean
 */
public record ScheduleGradient(double loss, Parameters parameters) {
    /**
     * The estimator covers the neurons; W_in and W_out follow from it by the chain rule. If the schedule carries its state,
     * the samples are consecutive steps, all of which count, and the gradient runs back through all of them.
     */
    public static ScheduleGradient of(
            ScheduledNetwork network, Stepping stepping, Solver solver, GradientEstimator estimator, Dataset samples) {
        Objective objective = new Objective(network.schedule(), stepping, samples);
        DMatrixRMaj outputWeights = network.parameters().output();
        Parameters sum = Parameters.zeros(network.schedule());
        double loss = 0;
        for (Piece piece : objective.pieces) {
            ScheduleSolution solution = objective.solve(network, solver, piece);
            loss += objective.loss(network, solution, piece);
            double[][] errors = new double[piece.length()][outputWeights.numRows];
            objective.episodes.scored(piece).forEach(step -> {
                double[] readout = objective.readout(solution, piece, step);
                double[] output = network.output(readout);
                double[] target = objective.target(piece, step);
                Arrays.setAll(errors[step], p -> output[p] - target[p]);
                Affine.addGradient(sum.output(), errors[step], readout);
            });
            List<double[]> outputErrors = !stepping.pools()
                    ? List.of(errors)
                    : IntStream.range(0, errors.length)
                            .mapToObj(step -> Arrays.stream(errors[errors.length - 1])
                                    .map(error -> error * piece.share(step))
                                    .toArray())
                            .toList();
            ScheduleSensitivity hidden = estimator.estimateRun(
                    solver,
                    solution,
                    new Errors(
                            outputErrors,
                            outputErrors.stream()
                                    .map(error -> Affine.pullBack(outputWeights, error))
                                    .toList()));
            CommonOps_DDRM.addEquals(sum.modulations(), hidden.modulations());
            CommonOps_DDRM.addEquals(sum.biases(), hidden.biases());
            List<double[]> inputs = objective.inputs(network.schedule(), piece);
            for (int period = 0; period < inputs.size(); period++) {
                double[] error = network.project(inputs.get(period));
                for (int node = 0; node < error.length; node++) {
                    error[node] = hidden.drives().get(period, node)
                            * network.schedule().inputMap().derivative(error[node]);
                }
                Affine.addGradient(sum.input(), error, inputs.get(period));
            }
        }
        for (int slot = 0;
                slot < network.schedule().period() && !network.schedule().hasBias(slot);
                slot++) {
            sum.biases().set(slot, 0);
        }
        sum.blocks().forEach(block -> CommonOps_DDRM.divide(block, objective.terms));
        return new ScheduleGradient(loss, sum);
    }
}
