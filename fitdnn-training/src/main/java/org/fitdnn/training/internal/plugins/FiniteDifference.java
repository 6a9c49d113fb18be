package org.fitdnn.training.internal.plugins;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;

/** Moves each value of J, b and the M_d up and down, and solves again. */
final class FiniteDifference implements GradientEstimator {
    private final double step;

    FiniteDifference(double step) {
        this.step = step;
    }

    @Override
    public Sensitivity estimate(Solver solver, Solution solution, double[] readoutError) {
        DelayEquation equation = solution.equation();
        Architecture shape = equation.architecture();
        Weights weights = equation.network().weights().copy();
        Network network = equation.network().withWeights(weights);
        double[] drive = equation.drive();
        DoubleSupplier objective = () -> {
            double[] readout = solver.solve(new DelayEquation(network, drive, equation.sample(), equation.circuit()))
                    .readout();
            return IntStream.range(0, readout.length)
                    .mapToDouble(n -> readout[n] * readoutError[n])
                    .sum();
        };
        Sensitivity gradient = Sensitivity.zeros(shape);
        Arrays.setAll(gradient.drive().data, i -> slope(objective, drive, i));
        Arrays.setAll(gradient.biases().data, i -> slope(objective, weights.biases().data, i));
        for (int layer = 0; layer < shape.layers() - 1; layer++) {
            double[] values = weights.modulations().get(layer).data;
            Arrays.setAll(
                    gradient.modulations().get(layer).data,
                    i -> shape.links(i / shape.nodes(), i % shape.nodes()) ? slope(objective, values, i) : 0);
        }
        return gradient;
    }

    private double slope(DoubleSupplier objective, double[] values, int index) {
        double original = values[index];
        values[index] = original + step;
        double above = objective.getAsDouble();
        values[index] = original - step;
        double below = objective.getAsDouble();
        values[index] = original;
        return (above - below) / (2 * step);
    }

    @Override
    public boolean isExact() {
        return true;
    }
}
