package org.fitdnn.solvers.internal.tableau;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;
import org.fitdnn.solvers.Case;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LayerwisePropagatorTest {
    private static final int ROWS = 3;

    @ParameterizedTest
    @MethodSource("org.fitdnn.solvers.Case#all")
    void float32BatchesFollowFloat64BothWays(Case known) {
        for (Solver solver :
                List.of(TableauSolver.step(), TableauSolver.map(), TableauSolver.etd2(3), TableauSolver.gauss(3, 2))) {
            Workload workload = Workload.of(known.equation().network(), ROWS + 1, List.of());
            assertThat(pass(solver.propagator(workload).fork(), workload))
                    .containsExactly(
                            pass(Propagator.rowByRow(solver, workload, Solution::adjoint), workload), within(2e-5));
        }
    }

    @ParameterizedTest
    @MethodSource("org.fitdnn.solvers.Case#all")
    void collocationFindsATableThatFitsItsProbes(Case known) {
        DelayEquation equation = known.equation();
        Architecture shape = equation.architecture();
        Batch batch = new Batch(shape.nodes(), 1);
        IntStream.range(0, shape.nodes()).forEach(node -> batch.drive()[node] = (float) equation.drive(node));
        new Collocation(1e-7)
                .propagator(Workload.of(equation.network(), 1, List.of(equation)))
                .forward(batch);
        double[] states = known.numbers("/forward/dde/states");
        for (int node = 0; node < shape.nodes(); node++) {
            assertThat((double) batch.readout()[node])
                    .isCloseTo(states[states.length - shape.nodes() + node], within(6e-5));
        }
    }

    /** Everything that a forward and a backward pass give. The padding holds junk on purpose. */
    private static double[] pass(Propagator propagator, Workload workload) {
        Architecture shape = workload.architecture();
        Batch batch = new Batch(shape.nodes(), ROWS);
        RandomStream random = new RandomStream(1);
        for (int i = 0; i < batch.drive().length; i++) {
            batch.drive()[i] = (float) random.nextGaussian();
            batch.readoutError()[i] = (float) random.nextGaussian();
        }
        propagator.forward(batch);
        List<float[]> signals = new ArrayList<>(List.of(batch.readout(), batch.driveError()));
        for (int layer = 0; layer < shape.layers(); layer++) {
            signals.add(new float[ROWS * batch.width()]);
            propagator.states(layer, signals.get(signals.size() - 1));
            signals.add(new float[ROWS * batch.width()]);
            propagator.activations(layer, signals.get(signals.size() - 1));
        }
        LoopWeights gradient = new LoopWeights(shape);
        propagator.backward(batch, gradient);
        return DoubleStream.concat(
                        signals.stream()
                                .flatMapToDouble(rows -> IntStream.range(0, rows.length)
                                        .filter(i -> i % batch.width() < shape.nodes())
                                        .mapToDouble(i -> rows[i])),
                        Stream.of(gradient.modulations(), gradient.biases())
                                .flatMapToDouble(values ->
                                        IntStream.range(0, values.length).mapToDouble(i -> values[i])))
                .toArray();
    }
}
