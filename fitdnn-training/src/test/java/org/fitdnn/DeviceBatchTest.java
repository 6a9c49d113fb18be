package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Batches step a device with compiled float32 code, and single solves with plain float64 code. */
class DeviceBatchTest {
    private static final Solver SOLVER = Fixtures.solver("trapezoid:substeps=6");
    private static final int ROWS = 3;

    /**
     * With the first row as it is, and the others' drives multiplied by a factor.
     *
     * @param probed whether the solver gets a probe, on which a wrong compiled step would be found out and replaced
     */
    private static Batch run(ScheduledNetwork network, double others, boolean probed) {
        ScheduleEquation probe = network.equation(List.of(Fixtures.samples(1, 7).input(0)), 0);
        Propagator propagator =
                SOLVER.batches(ScheduleWorkload.of(network, ROWS, 1, probed ? List.of(probe) : List.of()));
        Batch batch = new Batch(network.schedule(), ROWS);
        for (int row = 0; row < ROWS; row++) {
            double factor = row == 0 ? 1 : others * row;
            batch.write(
                    Arrays.stream(probe.drives().get(0))
                            .map(drive -> factor * drive)
                            .toArray(),
                    batch.drive(),
                    row);
            batch.write(errors(network.schedule().readoutNodes()), batch.readoutError(), row);
        }
        propagator.forward(batch);
        propagator.backward(batch, new LoopWeights(network.schedule()));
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
        ScheduledNetwork network = ScheduledNetwork.of(Fixtures.network(neuron, 0.5));
        int nodes = network.schedule().inputNodes();
        Batch batch = run(network, -0.7, false);
        for (int row = 0; row < ROWS; row++) {
            ScheduleSolution exact = SOLVER.run(batch.streamEquation(network, row));
            assertThat(batch.read(batch.readout(), row, nodes)).containsExactly(exact.readout(0), within(1e-4));
            assertThat(batch.read(batch.driveError(), row, nodes))
                    .containsExactly(exact.adjoint(List.of(errors(nodes))).drives().data, within(1e-4));
        }
        // The same bits also show that the probe leaves the compiled step in place.
        Batch other = run(network, 3, true);
        assertThat(other.read(other.readout(), 0, nodes)).containsExactly(batch.read(batch.readout(), 0, nodes));
    }
}
