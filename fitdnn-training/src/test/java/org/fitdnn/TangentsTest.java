package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.fitdnn.Fixtures.FITDNN;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleBuilder;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Tangents;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Forward tangents are the transpose of the adjoint, which other tests hold to finite differences. */
class TangentsTest {
    private static final int PERIODS = 5;
    private static final List<String> NEURONS =
            List.of("sin", "tanh", "mach-zehnder", "laser", "soa", "bandpass-oeo", "device:../devices/microring.toml");
    private static final List<String> PROFILES = List.of(
            "hardware=ideal",
            "hardware=passive",
            "hardware=optoelectronic",
            "hardware.drive.bandwidth=1.5 hardware.drive.skew=-0.3 hardware.drive.input-range=0.4",
            "hardware.drive.bandwidth=3 hardware.drive.skew=0.4 hardware.readout.jitter=0.3");

    /** Dense rows in float64, which share no code with the kernels. */
    private static final class PlainTangents implements Tangents {
        final List<double[]> rows = new ArrayList<>();
        double[] sum;

        PlainTangents(int weights) {
            sum = new double[weights];
            IntStream.range(rows(weights), weights).forEach(i -> rows.get(i)[i] = 1);
        }

        @Override
        public int rows(int count) {
            IntStream.range(0, count).forEach(i -> rows.add(new double[sum.length]));
            return rows.size() - count;
        }

        @Override
        public void add(double factor, int row) {
            if (factor != 0) {
                Arrays.setAll(sum, i -> sum[i] + factor * rows.get(row)[i]);
            }
        }

        @Override
        public void store(int row) {
            rows.set(row, sum);
            sum = new double[sum.length];
        }
    }

    private static Schedule randomSchedule(Random random, boolean onGrid) {
        int period = 1 + random.nextInt(6);
        int neurons = 1 + random.nextInt(2);
        ScheduleBuilder builder = Schedule.builder(period, 1, 1).carry(true).theta(0.3 + random.nextDouble());
        for (int k = 0; k < neurons; k++) {
            builder.neuron(0.5 + random.nextDouble(), 0.3 * random.nextGaussian())
                    .input(k, random.nextInt(period), period)
                    .readout(k, 0, 1 + random.nextInt(period));
        }
        for (int loop = random.nextInt(5); loop > 0; loop--) {
            double delay =
                    1 + random.nextInt(loop == 4 ? 9 * period : 2 * period) + (onGrid ? 0 : 0.2 + random.nextDouble());
            builder.loop(
                    random.nextInt(neurons),
                    random.nextInt(neurons),
                    delay,
                    List.of(new Span(random.nextInt(2) * random.nextInt(period), period)));
        }
        return builder.build();
    }

    static IntStream seeds() {
        return IntStream.range(0, 60);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void onRandomSchedulesNeuronsAndProfiles(int seed) {
        Random random = new Random(seed * 7919L);
        boolean tableau = seed % 3 == 0;
        Solver solver = Fixtures.solver(
                tableau
                        ? List.of("step", "collocation:points=3,substeps=2", "etd2:substeps=3", "map")
                                .get(seed % 4)
                        : seed % 10 == 1 ? "euler:substeps=200" : "trapezoid:substeps=5");
        String profile =
                tableau ? "hardware.loops.gain-error=0.2 hardware.drive.bits=4" : PROFILES.get(seed % PROFILES.size());
        Neuron neuron = FITDNN.catalog().create(Neuron.class, NEURONS.get(seed % (tableau ? 2 : NEURONS.size())));
        holdsAgainstAdjoint(
                FITDNN.hardware(Fixtures.settings(profile)).device(solver, 0, 1),
                randomSchedule(random, tableau),
                neuron,
                random);
    }

    /** It mixes neighbouring steps, and its detector is not linear. */
    private record Blur() implements Impairment {
        @Override
        public void generate(double[] signal) {
            for (int i = signal.length - 1; i > 0; i--) {
                signal[i] = 0.7 * signal[i] + 0.3 * signal[i - 1];
            }
        }

        @Override
        public double measure(double x, RandomStream random) {
            return Math.tanh(2 * x);
        }
    }

    @Test
    void throughAnImpairmentThatIsAPlugIn() {
        Fitdnn fitdnn = Fitdnn.create(new FitdnnModule() {
            @Override
            protected void configure() {
                register(Impairment.class, "drive.blur", "", given -> new Blur(), Parameter.flag("blur", true, ""));
            }
        });
        Schedule ring = Schedule.builder(4, 1, 1)
                .carry(true)
                .neuron(1, 0)
                .loop(0, 0, 5)
                .input(0, 0, 4)
                .readout(0, 0, 4)
                .build();
        holdsAgainstAdjoint(
                fitdnn.hardware(Fixtures.settings("hardware.drive.blur=true"))
                        .device(Fixtures.solver("trapezoid:substeps=3"), 1, 1),
                ring,
                fitdnn.catalog().create(Neuron.class, "sin"),
                new Random(1));
    }

    private static void holdsAgainstAdjoint(Solver solver, Schedule schedule, Neuron neuron, Random random) {
        Parameters weights = Parameters.zeros(schedule);
        Arrays.setAll(weights.modulations().data, i -> 0.05 + 0.3 * random.nextDouble());
        Arrays.setAll(weights.biases().data, i -> 0.2 * random.nextGaussian());
        ScheduledNetwork network = ScheduledNetwork.of(
                schedule, Collections.nCopies(schedule.neurons().size(), neuron), weights);
        int streams = 1 + 2 * random.nextInt(2);
        int stream = streams - 1;
        Batch batch = new Batch(schedule, streams * PERIODS);
        batch.setStreams(streams, PERIODS, false);
        Arrays.setAll(batch.samples(), row -> row % streams * 100L + row / streams);
        for (int row = 0; row < batch.rows(); row++) {
            batch.write(random.doubles(schedule.inputNodes(), -0.5, 0.5).toArray(), batch.drive(), row);
            batch.write(
                    random.doubles(row % streams == stream ? schedule.readoutNodes() : 0, -1, 1)
                            .toArray(),
                    batch.readoutError(),
                    row);
        }
        Propagator propagator =
                solver.forTangents().orElseThrow().batches(ScheduleWorkload.of(network, streams, PERIODS, List.of()));
        propagator.forward(batch);

        int links = schedule.links();
        int drives = links + weights.biases().getNumElements();
        int nodes = schedule.inputNodes();
        PlainTangents tangents = new PlainTangents(drives + PERIODS * nodes);
        double[] forward = new double[tangents.sum.length];
        propagator.tangents(
                batch,
                stream,
                tangents,
                new Tangents.Ends(
                        IntStream.range(0, links).toArray(),
                        IntStream.range(links, drives).toArray(),
                        period -> IntStream.range(0, nodes)
                                .map(node -> drives + period * nodes + node)
                                .toArray(),
                        (rows, period) -> {
                            double[] errors = batch.read(batch.readoutError(), batch.row(stream, period), rows.length);
                            IntStream.range(0, rows.length)
                                    .forEach(node -> Arrays.setAll(
                                            forward,
                                            i -> forward[i]
                                                    + errors[node]
                                                            * tangents.rows.get(rows[node])[i]));
                        }));

        LoopWeights gradient = new LoopWeights(schedule);
        propagator.backward(batch, gradient);
        Parameters back = Parameters.zeros(schedule);
        gradient.copyLinksTo(back.modulations(), back.biases());
        double[] adjoint = Stream.concat(
                        Stream.of(back.modulations().data, back.biases().data),
                        batch.readStream(batch.driveError(), stream, nodes).stream())
                .flatMapToDouble(Arrays::stream)
                .toArray();
        double size = Arrays.stream(adjoint).map(Math::abs).max().orElseThrow();
        assertThat(size).isPositive();
        assertThat(forward).containsExactly(adjoint, within(2e-5 * size));
    }
}
