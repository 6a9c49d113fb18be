package org.fitdnn.training;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;

/**
 * A loss and its gradient in all weights, in float64.
 *
 * @param loss the mean over the samples
 * @param weights the mean gradient, in the shape of the network's weights
 */
public record Gradient(double loss, Weights weights) {
    /** The estimator covers the hidden layers; W_in and W_out follow from it by the chain rule. */
    public static Gradient of(Network network, Solver solver, GradientEstimator estimator, Dataset samples) {
        Architecture shape = network.architecture();
        Weights sum = Weights.zeros(shape);
        double loss = 0;
        for (int sample = 0; sample < samples.size(); sample++) {
            double[] input = samples.input(sample);
            double[] target = samples.target(sample);
            Solution solution = solver.solve(network.equation(input, sample));
            double[] readout = solution.readout();
            loss += shape.outputMap().loss(network.scores(readout), target);
            double[] outputError = network.output(readout);
            Arrays.setAll(outputError, p -> outputError[p] - target[p]);
            addOuterProduct(sum.output(), outputError, readout);

            double[] readoutError = CommonOps_DDRM.mult(
                            DMatrixRMaj.wrap(1, shape.outputs(), outputError),
                            network.weights().output(),
                            null)
                    .data;
            Sensitivity hidden = estimator.estimate(solver, solution, Arrays.copyOf(readoutError, shape.nodes()));
            CommonOps_DDRM.addEquals(sum.biases(), hidden.biases());
            for (int layer = 0; layer < shape.layers() - 1; layer++) {
                CommonOps_DDRM.addEquals(
                        sum.modulations().get(layer), hidden.modulations().get(layer));
            }

            double[] projected = network.project(input);
            Arrays.setAll(
                    projected, n -> hidden.drive().get(n) * shape.inputMap().derivative(projected[n]));
            addOuterProduct(sum.input(), projected, input);
        }
        sum.matrices().forEach(matrix -> CommonOps_DDRM.divide(matrix, samples.size()));
        return new Gradient(loss / samples.size(), sum);
    }

    /** The cosine of the angle to another gradient; 1 if both vanish. */
    public double cosine(Gradient other) {
        double[] mine = weights.flatten();
        double[] theirs = other.weights.flatten();
        double norms = Math.sqrt(dot(mine, mine) * dot(theirs, theirs));
        if (norms == 0) {
            return Arrays.equals(mine, theirs) ? 1 : 0;
        }
        return dot(mine, theirs) / norms;
    }

    /** The largest difference from another gradient in any entry. */
    public double largestDifference(Gradient other) {
        double[] mine = weights.flatten();
        double[] theirs = other.weights.flatten();
        return IntStream.range(0, mine.length)
                .mapToDouble(i -> Math.abs(mine[i] - theirs[i]))
                .max()
                .orElse(0);
    }

    private static double dot(double[] a, double[] b) {
        return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
    }

    /** matrix += error · [signal; 1]ᵀ. */
    private static void addOuterProduct(DMatrixRMaj matrix, double[] error, double[] signal) {
        DMatrixRMaj extended = DMatrixRMaj.wrap(1, signal.length + 1, Arrays.copyOf(signal, signal.length + 1));
        extended.set(signal.length, 1);
        CommonOps_DDRM.multAdd(DMatrixRMaj.wrap(error.length, 1, error), extended, matrix);
    }
}
