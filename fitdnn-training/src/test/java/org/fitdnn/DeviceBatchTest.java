package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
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

    /** Each state follows the one before, and feels the last. The loop of one slot cuts every slot into two stretches. */
    @ParameterizedTest
    @CsvSource({"3, 0", "12, 0", "12, 0.2"})
    void aChainOfStatesGoesOnFromBlockToBlockWithNoise(int states, double saturation, @TempDir Path folder)
            throws IOException {
        String rates = IntStream.rangeClosed(1, states)
                .mapToObj(i -> String.format(
                        Locale.ROOT,
                        "s%d = \"%d * (%s - s%1$d) - 0.1 * s%d - %s * s%1$d^3\"",
                        i,
                        2 * i,
                        i == 1 ? "tanh(a)" : "s" + (i - 1),
                        states,
                        saturation))
                .collect(Collectors.joining("\n"));
        Path file = Files.writeString(
                folder.resolve("chain.toml"),
                "drive = \"a\"\noutput = \"sin(s" + states + ") + 0.1 * a\"\n[states]\n" + rates);
        Neuron neuron = Fixtures.FITDNN.catalog().create(Neuron.class, "device:" + file);
        Schedule ring = Schedule.builder(4, 1, 1)
                .carry(true)
                .neuron(1, 0)
                .loop(0, 0, 1)
                .input(0, 0, 4)
                .readout(0, 0, 4)
                .build();
        Parameters weights = Parameters.zeros(ring);
        weights.modulations().fill(0.5);
        ScheduledNetwork network = ScheduledNetwork.of(ring, List.of(neuron), weights);
        Solver noisy = Fixtures.FITDNN
                .hardware(Fixtures.settings("hardware.neuron.noise=0.1"))
                .device(SOLVER, 1, 1);
        Propagator propagator = noisy.batches(ScheduleWorkload.of(network, 2, 1, List.of()));
        Batch batch = new Batch(ring, 2);
        double[] drive = errors(4);
        batch.write(drive, batch.drive(), 0);
        batch.write(drive, batch.readoutError(), 0);

        propagator.forward(batch);
        propagator.backward(batch, new LoopWeights(ring));
        assertThat(batch.read(batch.driveError(), 0, 4))
                .containsExactly(
                        noisy.run(batch.streamEquation(network, 0))
                                .adjoint(List.of(drive))
                                .drives()
                                .data,
                        within(1e-5));

        batch.setStreams(2, 1, true);
        batch.samples()[0] = 1;
        propagator.forward(batch);
        ScheduleEquation both =
                new ScheduleEquation(network, List.of(drive, drive), 0, Circuit.IDEAL, History.rest(network));
        assertThat(batch.read(batch.readout(), 0, 4))
                .containsExactly(noisy.run(both).readout(1), within(1e-5));
    }
}
