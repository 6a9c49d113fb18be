package org.fitdnn.training;

import java.util.OptionalDouble;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.solver.Solver;

/**
 * A trained network with all that is needed to use it.
 *
 * @param network what works on standardised inputs and targets
 * @param schema what the inputs and outputs mean
 * @param inputScaling applied to an input before the network sees it
 * @param targetScaling undone on the network's output
 * @param brightness the mean pixel of the training images, if it was trained on images
 * @param solver the solver that it was trained with, on ideal hardware
 * @param settings how it was made; they also name its neuron and solver
 */
public record Model(
        Network network,
        Schema schema,
        Scaling inputScaling,
        Scaling targetScaling,
        OptionalDouble brightness,
        Solver solver,
        Settings settings) {
    public Model {
        Architecture shape = network.architecture();
        if (schema.features() != shape.inputs()
                || schema.outputs() != shape.outputs()
                || (!inputScaling.isNone() && inputScaling.means().length != shape.inputs())
                || (!targetScaling.isNone() && targetScaling.means().length != shape.outputs())) {
            throw new BadInputException("the schema or the scaling does not fit a network with " + shape.inputs()
                    + " inputs and " + shape.outputs() + " outputs");
        }
    }

    /** The equation for an input in the user's units, as the solve with this number. */
    public DelayEquation equation(double[] input, long sample) {
        if (input.length != schema.features()) {
            throw new BadInputException("the model takes " + schema.features() + " inputs, not " + input.length);
        }
        return network.equation(inputScaling.apply(input), sample);
    }

    /** Class probabilities, or values in the targets' units, from a float64 solve. */
    public double[] predict(double[] input) {
        return predict(input, 0);
    }

    /** The same for one of several inputs, each of which meets its own noise under hardware. */
    public double[] predict(double[] input, long sample) {
        return targetScaling.undo(solver.solve(equation(input, sample)).output());
    }

    /** The name of the most probable class. */
    public String classify(double[] input) {
        if (schema.goal() != Goal.CLASSIFICATION) {
            throw new BadInputException("this model gives numbers, not classes; call predict");
        }
        return className(predict(input));
    }

    /** The name of the class with the largest of these probabilities. */
    public String className(double[] probabilities) {
        int best = 0;
        for (int p = 1; p < probabilities.length; p++) {
            best = probabilities[p] > probabilities[best] ? p : best;
        }
        return schema.outputNames().get(best);
    }

    /** The same function as one plain network in the user's units: both scalings are folded into its weights. */
    public Network folded() {
        Weights weights = network.weights().copy();
        DMatrixRMaj input = weights.input();
        double[] means = inputScaling.means();
        double[] spreads = inputScaling.spreads();
        for (int node = 0; node < input.numRows; node++) {
            for (int m = 0; m < means.length; m++) {
                input.set(node, m, spreads[m] == 0 ? 0 : input.get(node, m) / spreads[m]);
                input.add(node, means.length, -input.get(node, m) * means[m]);
            }
        }
        if (!targetScaling.isNone()) {
            CommonOps_DDRM.multRows(targetScaling.spreads(), weights.output());
            double[] targetMeans = targetScaling.means();
            for (int p = 0; p < targetMeans.length; p++) {
                weights.output().add(p, weights.output().numCols - 1, targetMeans[p]);
            }
        }
        return network.withWeights(weights);
    }

    public Model withNetwork(Network newNetwork) {
        return new Model(newNetwork, schema, inputScaling, targetScaling, brightness, solver, settings);
    }

    /** This model for {@code Fitdnn} to score on so many threads, or on one per core for 0. */
    public Model withThreads(int threads) {
        return new Model(
                network,
                schema,
                inputScaling,
                targetScaling,
                brightness,
                solver,
                settings.with(Options.THREADS, threads));
    }

    /** This model under another solver, or on a device. A saved model still names the solver of its settings. */
    public Model withSolver(Solver newSolver) {
        return new Model(network, schema, inputScaling, targetScaling, brightness, newSolver, settings);
    }
}
