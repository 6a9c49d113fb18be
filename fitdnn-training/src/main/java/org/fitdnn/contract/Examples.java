package org.fitdnn.contract;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.InitialWeights;

/** The small network on which the checks run. */
final class Examples {
    private static final int NODES = 5;
    private static final int ROWS = 3;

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

    /**
     * Several rows through a float32 propagator must each match their float64 read-out and, if there is a way back, the
     * gradient. The rows differ, so that one that is mixed up with another shows.
     */
    static void requireFloatMatch(
            Function<Workload, Propagator> factory,
            Solver solver,
            DelayEquation equation,
            Optional<BiFunction<Solution, double[], Sensitivity>> backwardPass) {
        Architecture shape = equation.architecture();
        Propagator propagator = factory.apply(Workload.of(equation.network(), ROWS, List.of(equation)));
        Batch batch = new Batch(NODES, ROWS);
        for (int row = 0; row < ROWS; row++) {
            double factor = 1 - 0.8 * row;
            batch.samples()[row] = row;
            batch.write(
                    Arrays.stream(equation.drive()).map(drive -> factor * drive).toArray(), batch.drive(), row);
            batch.write(
                    Arrays.stream(readoutError()).map(error -> factor + error).toArray(), batch.readoutError(), row);
        }
        List<Solution> solutions = IntStream.range(0, ROWS)
                .mapToObj(row -> solver.solve(batch.equation(equation.network(), row)))
                .toList();
        List<double[]> errors = IntStream.range(0, ROWS)
                .mapToObj(row -> batch.read(batch.readoutError(), row, NODES))
                .toList();
        propagator.forward(batch);
        for (int row = 0; row < ROWS; row++) {
            Check.requireClose(
                    "the float32 read-out of row " + (row + 1),
                    batch.read(batch.readout(), row, NODES),
                    solutions.get(row).readout(),
                    5e-3);
        }
        if (backwardPass.isPresent()) {
            LoopWeights found = new LoopWeights(shape);
            LoopWeights expected = new LoopWeights(shape);
            propagator.backward(batch, found);
            for (int row = 0; row < ROWS; row++) {
                Sensitivity exact = backwardPass.get().apply(solutions.get(row), errors.get(row));
                Check.requireClose(
                        "the float32 gradient in J of row " + (row + 1),
                        batch.read(batch.driveError(), row, NODES),
                        exact.drive().data,
                        1e-2);
                expected.add(exact.modulations(), exact.biases());
            }
            Check.requireClose(
                    "the float32 gradient in M and b", flatten(found, shape), flatten(expected, shape), 1e-2);
        }
    }

    private static double[] flatten(LoopWeights gradient, Architecture shape) {
        Weights weights = Weights.zeros(shape);
        gradient.copyTo(weights);
        return weights.flatten();
    }

    /** Three steps of a series through two unlike neurons that feed each other, in slots of length θ. */
    static ScheduleEquation series(Neuron neuron, double theta) {
        Schedule schedule = Schedule.builder(3, 1, 1)
                .theta(theta)
                .carry(true)
                .neuron(1.2, 0.1)
                .neuron(0.9, 0)
                .loop(0, 1, 2)
                .loop(1, 0, 4)
                .loop(1, 1, 1, List.of(new Span(1, 3)))
                .input(0, 0, 2)
                .readout(1, 0, 3)
                .build();
        return ScheduledNetwork.of(
                        schedule, List.of(neuron, neuron), InitialWeights.draw(schedule, Settings.defaults(), 0))
                .equation(List.of(new double[] {0.8}, new double[] {-0.5}, new double[] {0.3}), 0);
    }
}
