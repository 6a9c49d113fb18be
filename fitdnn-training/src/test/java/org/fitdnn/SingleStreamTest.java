package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One stream fills its vectors with slots, and several with lanes. */
class SingleStreamTest {
    private static final int PERIOD = 41;
    private static final int PERIODS = 2;

    @ParameterizedTest
    @ValueSource(strings = {"step", "collocation:points=5", "collocation:points=2,substeps=3"})
    void aStreamAloneGivesWhatItGivesBesideAnotherFromBlockToBlockAndBack(String name) {
        Schedule schedule = Schedule.builder(PERIOD, 1, 1)
                .carry(true)
                .neuron(0.8, 0.3)
                .loop(0, 0, 17)
                .loop(0, 0, 100, List.of(new Span(5, 30)))
                .input(0, 3, PERIOD)
                .readout(0, 0, 35)
                .build();
        Random random = new Random(1);
        Parameters weights = Parameters.zeros(schedule);
        weights.blocks().forEach(block -> Arrays.setAll(block.data, i -> 0.4 * random.nextGaussian()));
        ScheduledNetwork network =
                ScheduledNetwork.of(schedule, List.of(Fixtures.FITDNN.catalog().create(Neuron.class, "sin")), weights);
        Solver solver = Fixtures.solver(name);

        assertThat(results(solver, network, 1)).containsExactly(results(solver, network, 2), within(1e-5));
    }

    /** The first stream's last read-out, and the gradient in its drive and in the modulations, after three blocks. */
    private static double[] results(Solver solver, ScheduledNetwork network, int streams) {
        Schedule schedule = network.schedule();
        Propagator propagator = solver.batches(ScheduleWorkload.of(network, streams, PERIODS, List.of()));
        Batch batch = new Batch(schedule, streams * PERIODS);
        Random random = new Random(2);
        for (int block = 0; block < 3; block++) {
            batch.setStreams(streams, PERIODS, block > 0);
            for (int period = 0; period < PERIODS; period++) {
                batch.write(random.doubles(schedule.inputNodes()).toArray(), batch.drive(), batch.row(0, period));
            }
            propagator.forward(batch);
        }
        int last = batch.row(0, PERIODS - 1);
        batch.write(random.doubles(schedule.readoutNodes()).toArray(), batch.readoutError(), last);
        LoopWeights gradient = new LoopWeights(schedule);
        propagator.backward(batch, gradient);
        Parameters back = Parameters.zeros(schedule);
        gradient.copyLinksTo(back.modulations(), back.biases());
        return List.of(
                        batch.read(batch.readout(), last, schedule.readoutNodes()),
                        batch.read(batch.driveError(), 0, schedule.inputNodes()),
                        back.modulations().data)
                .stream()
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }
}
