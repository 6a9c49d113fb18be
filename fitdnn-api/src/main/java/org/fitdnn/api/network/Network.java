package org.fitdnn.api.network;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.Neuron;

/**
 * A folded-in-time deep network: one neuron, driven by a(t) = J(t) + b(t) + Σ M_d(t) x(t − n_d θ).
 *
 * @param architecture its shape
 * @param neuron its physics
 * @param weights what training sets
 * @deprecated Use {@link org.fitdnn.api.schedule.ScheduledNetwork}.
 */
@Deprecated
public record Network(Architecture architecture, Neuron neuron, Weights weights) {
    public Network {
        int nodes = architecture.nodes();
        requireShape("inputWeights", weights.input(), nodes, architecture.inputs() + 1);
        requireShape("biases", weights.biases(), architecture.layers() - 1, nodes);
        requireShape("outputWeights", weights.output(), architecture.outputs(), nodes + 1);
        if (weights.modulations().size() != architecture.layers() - 1) {
            throw new BadInputException("modulations must hold L-1 = " + (architecture.layers() - 1) + " layers, not "
                    + weights.modulations().size());
        }
        weights.modulations().forEach(layer -> requireShape("modulations", layer, architecture.loops(), nodes));
    }

    /** W_in [u; 1], before the input map. */
    public double[] project(double[] input) {
        if (input.length != architecture.inputs()) {
            throw new BadInputException("the network takes " + architecture.inputs() + " inputs, not " + input.length);
        }
        return Affine.apply(weights.input(), input);
    }

    /** J = g(W_in [u; 1]), one value for each slot of the first layer. */
    public double[] drive(double[] input) {
        return Arrays.stream(project(input)).map(architecture.inputMap()::value).toArray();
    }

    /** The equation to solve for one input. */
    public DelayEquation equation(double[] input) {
        return equation(input, 0);
    }

    /** The equation to solve for one of several inputs, each of which meets its own noise under hardware. */
    public DelayEquation equation(double[] input, long sample) {
        return new DelayEquation(this, drive(input), sample);
    }

    /** W_out [x; 1], before the output map. */
    public double[] scores(double[] readout) {
        return Affine.apply(weights.output(), readout);
    }

    /** ŷ for the measured last layer. */
    public double[] output(double[] readout) {
        return architecture.outputMap().apply(scores(readout));
    }

    public Network withWeights(Weights newWeights) {
        return new Network(architecture, neuron, newWeights);
    }

    private static void requireShape(String name, DMatrixRMaj matrix, int rows, int columns) {
        if (matrix.numRows != rows || matrix.numCols != columns) {
            throw new BadInputException(
                    name + " must be " + rows + " x " + columns + ", not " + matrix.numRows + " x " + matrix.numCols);
        }
    }
}
