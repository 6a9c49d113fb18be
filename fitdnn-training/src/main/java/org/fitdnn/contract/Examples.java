package org.fitdnn.contract;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Workload;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.InitialWeights;

/** The small network on which the checks run. */
final class Examples {
    private static final int NODES = 5;

    private Examples() {}

    static DelayEquation equation(Neuron neuron, double theta) {
        Architecture shape =
                new Architecture(3, NODES, 3, 2, List.of(2, 5, 6, 9), theta, 1.2, 0.1, InputMap.TANH, OutputMap.LINEAR);
        Weights weights = InitialWeights.draw(shape, Settings.defaults().with(Options.LOOP_GAIN, 0.5), 0);
        return new Network(shape, neuron, weights).equation(new double[] {0.8, -0.5, 0.3});
    }

    static double[] readoutError() {
        return new double[] {0.3, -1, 0.6, 0.2, -0.7};
    }

    static double[] flatten(Sensitivity gradient) {
        return Stream.concat(Stream.of(gradient.drive(), gradient.biases()), gradient.modulations().stream())
                .flatMapToDouble(matrix -> Arrays.stream(matrix.data))
                .toArray();
    }

    /** One row through a float32 propagator must match the float64 read-out and, if one is given, the gradient. */
    static void requireFloatMatch(
            Function<Workload, Propagator> factory, Solution solution, Optional<Sensitivity> expected) {
        DelayEquation equation = solution.equation();
        Architecture shape = equation.architecture();
        Propagator propagator = factory.apply(Workload.of(equation.network(), 1, List.of(equation)));
        Batch batch = new Batch(NODES, 1);
        batch.write(equation.drive(), batch.drive(), 0);
        propagator.forward(batch);
        Check.requireClose("the float32 read-out", batch.read(batch.readout(), 0, NODES), solution.readout(), 5e-3);
        if (expected.isPresent()) {
            LoopWeights loops = new LoopWeights(shape);
            batch.write(readoutError(), batch.readoutError(), 0);
            propagator.backward(batch, loops);
            Weights weights = Weights.zeros(shape);
            loops.copyTo(weights);
            Sensitivity actual = new Sensitivity(
                    DMatrixRMaj.wrap(1, NODES, batch.read(batch.driveError(), 0, NODES)),
                    weights.modulations(),
                    weights.biases());
            Check.requireClose("the float32 gradient", flatten(actual), flatten(expected.get()), 1e-2);
        }
    }
}
