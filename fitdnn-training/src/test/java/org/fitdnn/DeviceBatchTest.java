package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Batches step a device with compiled float32 code, and single solves with plain float64 code. */
class DeviceBatchTest {
    private static final Solver SOLVER = Fixtures.solver("trapezoid:substeps=6");
    private static final int ROWS = 3;

    /** With the first row as it is, and the others' drives multiplied by a factor. */
    private static Batch run(Network network, double others) {
        int nodes = network.architecture().nodes();
        DelayEquation probe = network.equation(Fixtures.samples(1, 7).input(0));
        Propagator propagator = SOLVER.propagator(Workload.of(network, ROWS, List.of(probe)));
        Batch batch = new Batch(nodes, ROWS);
        for (int row = 0; row < ROWS; row++) {
            double factor = row == 0 ? 1 : others * row;
            batch.write(
                    IntStream.range(0, nodes)
                            .mapToDouble(node -> factor * probe.drive()[node])
                            .toArray(),
                    batch.drive(),
                    row);
            batch.write(errors(nodes), batch.readoutError(), row);
        }
        propagator.forward(batch);
        propagator.backward(batch, new LoopWeights(network.architecture()));
        return batch;
    }

    private static double[] errors(int nodes) {
        return IntStream.range(0, nodes).mapToDouble(Math::cos).toArray();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "bandpass-oeo",
                "soa",
                "laser",
                "device:../devices/microring.toml",
                "device:../devices/mems.toml",
                "device:../devices/memristor.toml"
            })
    void aBatchGivesWhatSingleSolvesGiveAndNoRowDependsOnAnother(String neuron) {
        Network network = Fixtures.network(neuron, 0.5);
        int nodes = network.architecture().nodes();
        Batch batch = run(network, -0.7);
        for (int row = 0; row < ROWS; row++) {
            Solution exact = SOLVER.solve(batch.equation(network, row));
            assertThat(batch.read(batch.readout(), row, nodes)).containsExactly(exact.readout(), within(1e-4));
            assertThat(batch.read(batch.driveError(), row, nodes))
                    .containsExactly(exact.adjoint(errors(nodes)).drive().data, within(1e-4));
        }
        Batch other = run(network, 3);
        assertThat(other.read(other.readout(), 0, nodes)).containsExactly(batch.read(batch.readout(), 0, nodes));
    }
}
