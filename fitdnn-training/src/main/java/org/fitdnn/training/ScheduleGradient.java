package org.fitdnn.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
        for (Objective.Episode episode : objective.episodes()) {
            ScheduleSolution solution = Objective.solve(network, solver, episode);
            List<double[]> readouts = objective.readouts(solution);
            loss += objective.loss(network, readouts, episode);
            List<double[]> errors = new ArrayList<>();
            for (int i = 0; i < readouts.size(); i++) {
                double[] error = network.output(readouts.get(i));
                double[] target = episode.targets().get(i);
                Arrays.setAll(error, p -> error[p] - target[p]);
                Affine.addGradient(sum.output(), error, readouts.get(i));
                errors.add(error);
            }
            List<double[]> outputErrors =
                    objective.spread(errors, episode.inputs().size());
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
            for (int period = 0; period < episode.inputs().size(); period++) {
                double[] error = network.project(episode.inputs().get(period));
                for (int node = 0; node < error.length; node++) {
                    error[node] = hidden.drives().get(period, node)
                            * network.schedule().inputMap().derivative(error[node]);
                }
                Affine.addGradient(sum.input(), error, episode.inputs().get(period));
            }
        }
        for (int slot = 0;
                slot < network.schedule().period() && !network.schedule().hasBias(slot);
                slot++) {
            sum.biases().set(slot, 0);
        }
        sum.blocks().forEach(block -> CommonOps_DDRM.divide(block, objective.terms()));
        return new ScheduleGradient(loss, sum);
    }
}
