package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.Layout;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleBuilder;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.Errors;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Model;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.plugins.Estimators;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The engines against each other and against {@code adaptive} on random schedules, and the layouts that options give. */
class ScheduleTest {
    private static final Fitdnn FITDNN = Fixtures.FITDNN;

    @TempDir
    Path temp;

    static IntStream seeds() {
        return IntStream.range(0, 24);
    }

    private static Span span(RandomStream random, int period) {
        int start = random.nextInt(period);
        return new Span(start, start + 1 + random.nextInt(period - start));
    }

    private static ScheduledNetwork random(int seed, boolean onGrid, String... kinds) {
        RandomStream random = new RandomStream(seed);
        int period = 1 + random.nextInt(6);
        int neurons = 1 + seed % 3;
        ScheduleBuilder builder = Schedule.builder(period, 2, 2)
                .theta(0.1 * Math.pow(20, random.nextDouble()))
                .carry(seed % 4 > 0)
                .inputMap(InputMap.TANH);
        for (int k = 0; k < neurons; k++) {
            Span input = span(random, period);
            Span readout = span(random, period);
            builder.neuron(random.nextDouble(0.5, 2), random.nextDouble(-0.5, 0.5))
                    .input(k, input.start(), input.end())
                    .readout(neurons - 1 - k, readout.start(), readout.end());
        }
        for (int loop = random.nextInt(5); loop > 0; loop--) {
            builder.loop(
                    random.nextInt(neurons),
                    random.nextInt(neurons),
                    1 + random.nextInt(3 * period) + (onGrid ? 0 : random.nextInt(8) / 8.0),
                    List.of(span(random, period)));
        }
        Schedule schedule = builder.build();
        Parameters parameters = Parameters.zeros(schedule);
        parameters.blocks().forEach(block -> Arrays.setAll(block.data, i -> (float) random.nextDouble(-0.9, 0.9)));
        return ScheduledNetwork.of(
                schedule,
                IntStream.range(0, neurons)
                        .mapToObj(k -> FITDNN.catalog().create(Neuron.class, kinds[k % kinds.length]))
                        .toList(),
                parameters);
    }

    private static List<double[]> inputs(ScheduledNetwork network, int seed) {
        Random random = new Random(seed);
        return Stream.generate(() -> random.doubles(2, -1, 1).toArray())
                .limit(network.schedule().carry() ? 5 : 1)
                .toList();
    }

    private static double[] flat(ScheduleSensitivity gradient) {
        return Stream.of(gradient.drives(), gradient.modulations(), gradient.biases())
                .flatMapToDouble(block -> Arrays.stream(block.data))
                .toArray();
    }

    private static List<double[]> errors(ScheduleEquation equation) {
        Random random = new Random(1);
        return Stream.generate(() -> random.doubles(equation.schedule().readoutNodes(), -1, 1)
                        .toArray())
                .limit(equation.periods())
                .toList();
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theEnginesAgreeWithEachOtherAndWithAdaptive(int seed) {
        ScheduledNetwork network = random(seed, true, "sin", "tanh");
        ScheduleEquation equation = network.equation(inputs(network, seed), 0);
        ScheduleSolution tableau =
                Fixtures.solver("collocation:tolerance=1e-10").run(equation);
        ScheduleSolution marched = Fixtures.solver("trapezoid:tolerance=1e-7").run(equation);
        assertThat(tableau.states().data)
                .containsExactly(
                        Fixtures.solver("adaptive:tolerance=1e-10")
                                .run(equation)
                                .states()
                                .data,
                        within(1e-8));
        assertThat(marched.states().data).containsExactly(tableau.states().data, within(1e-6));
        assertThat(flat(marched.adjoint(errors(equation))))
                .containsExactly(flat(tableau.adjoint(errors(equation))), within(2e-5));
    }

    private static Solver onBench(String solver) {
        return FITDNN.hardware(
                        Fixtures.settings(
                                "hardware.drive.bandwidth=4 hardware.modulator.extinction-db=15 hardware.loops.gain-error=0.1 hardware.neuron.bias-drift=0.1 hardware.readout.jitter=0.1"))
                .device(Fixtures.solver(solver), 1, 1);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void marchingFollowsRealDelaysGeneralNeuronsAndHardware(int seed) {
        ScheduledNetwork network = random(seed, false, "bandpass-oeo", "sin");
        ScheduleEquation equation = network.equation(inputs(network, seed), 0);
        int last = equation.periods() - 1;
        assertThat(onBench("trapezoid:substeps=1024").run(equation).readout(last))
                .containsExactly(
                        onBench("adaptive:tolerance=1e-8").run(equation).readout(last), within(1e-5));
        Solver coarse = onBench("trapezoid:substeps=3");
        ScheduleSolution solution = coarse.run(equation);
        // A leak is a kink in the gain, which the error passes straight through.
        double[] differences = flat(Estimators.finiteDifference(1e-5)
                .estimateRun(coarse, solution, new Errors(List.of(), errors(equation))));
        double[] adjoint = flat(solution.adjoint(errors(equation)));
        IntStream.range(0, adjoint.length)
                .filter(i -> differences[i] != 0)
                .forEach(i -> assertThat(adjoint[i]).isCloseTo(differences[i], within(1e-6)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"collocation:points=3", "step", "trapezoid:substeps=5", "euler", "adaptive:tolerance=1e-9"})
    void aRunGoesOnFromItsHistory(String name) {
        for (int seed : new int[] {1, 2, 3, 5}) {
            boolean marches = Fixtures.solver(name).marchesInTime();
            Solver solver = marches ? onBench(name) : Fixtures.solver(name);
            ScheduledNetwork network = random(seed, !marches, "sin", marches ? "soa" : "tanh");
            List<double[]> inputs = inputs(network, seed);
            ScheduleSolution whole = solver.run(network.equation(inputs, 0));
            History history = History.rest(network);
            for (int step = 0; step < inputs.size(); step++) {
                ScheduleSolution piece = solver.run(
                        network.equation(List.of(inputs.get(step)), step).after(history));
                assertThat(piece.readout(0)).containsExactly(whole.readout(step), within(1e-9));
                history = piece.history();
            }
        }
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void batchesFollowSingleRunsBothWays(int seed) {
        boolean marches = seed % 2 == 1;
        Solver solver = marches ? onBench("trapezoid:substeps=4") : Fixtures.solver("collocation:points=2,substeps=2");
        ScheduledNetwork network = random(seed, !marches, "sin", marches ? "soa" : "tanh");
        ScheduleWorkload workload =
                ScheduleWorkload.of(network, 4, network.schedule().carry() ? 3 : 1, List.of());
        assertThat(pass(solver.batches(workload).fork(), workload))
                .containsExactly(
                        pass(
                                Propagator.streamByStream(
                                        solver, workload, (solution, errors) -> solution.adjoint(errors.readouts())),
                                workload),
                        within(1e-4));
    }

    /** Two batches, of which the second goes on from the first if it can, and all that the second gives. */
    private static double[] pass(Propagator propagator, ScheduleWorkload workload) {
        Schedule schedule = workload.schedule();
        Batch batch = new Batch(schedule, 3 * workload.periods());
        RandomStream random = new RandomStream(1);
        for (int round = 0; round < 2; round++) {
            batch.setStreams(3, workload.periods(), round > 0 && schedule.carry());
            for (int row = 0; row < batch.rows(); row++) {
                batch.samples()[row] = 100L * (row % 3) + row / 3;
                batch.write(
                        DoubleStream.generate(random::nextGaussian)
                                .limit(batch.width())
                                .toArray(),
                        batch.drive(),
                        row);
                batch.write(
                        DoubleStream.generate(random::nextGaussian)
                                .limit(batch.readoutWidth())
                                .toArray(),
                        batch.readoutError(),
                        row);
            }
            propagator.forward(batch);
        }
        LoopWeights gradient = new LoopWeights(schedule);
        propagator.backward(batch, gradient);
        ScheduleSensitivity sums = ScheduleSensitivity.zeros(schedule, 0);
        gradient.copyLinksTo(sums.modulations(), sums.biases());
        return DoubleStream.concat(
                        Arrays.stream(flat(sums)),
                        IntStream.range(0, batch.rows())
                                .boxed()
                                .flatMap(row -> Stream.of(
                                        batch.read(batch.readout(), row, schedule.readoutNodes()),
                                        batch.read(batch.driveError(), row, schedule.inputNodes())))
                                .flatMapToDouble(Arrays::stream))
                .toArray();
    }

    @Test
    void threeNodesGiveWhatTheManualWorksOutByHand() {
        Schedule schedule = Schedule.builder(3, 1, 1)
                .theta(Math.log(2))
                .neuron(1, 0)
                .loop(0, 0, 1, List.of(new Span(2, 3)))
                .loop(0, 0, 2, List.of(new Span(2, 3)))
                .input(0, 0, 2)
                .readout(0, 2, 3)
                .build();
        Parameters weights = Parameters.zeros(schedule);
        weights.input().setData(new double[] {2, 0, 1, 0});
        weights.modulations().setData(new double[] {3, -1});
        weights.output().setData(new double[] {2, 0});
        ScheduleEquation equation = ScheduledNetwork.of(
                        schedule, List.of(FITDNN.catalog().create(Neuron.class, "relu")), weights)
                .equation(List.of(new double[] {1}), 0);
        assertThat(Fixtures.solver("collocation:tolerance=1e-10").run(equation).states().data)
                .containsExactly(new double[] {1, 1, 1 + Math.log(2)}, within(1e-9));
        ScheduleSolution solution = Fixtures.solver("step").run(equation);
        assertThat(solution.states().data).containsExactly(new double[] {1, 1, 1.5}, within(1e-12));
        assertThat(solution.output(0)).containsExactly(new double[] {3}, within(1e-12));
    }

    @Test
    void layoutsOpenTheirLoopsWhereTheSourceMayLie() {
        Function<Layout.Links, List<Span>> open = links -> new Layout(List.of(6, 4, 3), links, 1)
                .wire(1, 1, List.of(3), new Schedule.Relaxation(1, 0))
                .build()
                .loops()
                .get(0)
                .open();
        assertThat(open.apply(Layout.Links.PREVIOUS)).containsExactly(new Span(6, 9), new Span(10, 13));
        assertThat(open.apply(Layout.Links.ALL)).containsExactly(new Span(3, 6), new Span(6, 10), new Span(10, 13));
        assertThat(new Layout(List.of(6, 4, 3), Layout.Links.EARLIER, 1)
                        .wire(1, 1, List.of(9), new Schedule.Relaxation(1, 0))
                        .build()
                        .loops()
                        .get(0)
                        .open())
                .containsExactly(new Span(9, 10), new Span(10, 13));
        Schedule shared = new Layout(List.of(7, 4), Layout.Links.PREVIOUS, 2)
                .wire(1, 1, List.of(3), new Schedule.Relaxation(1, 0))
                .build();
        assertThat(List.of(
                        shared.period(),
                        shared.inputNodes(),
                        shared.readoutNodes(),
                        shared.loops().size()))
                .containsExactly(6, 7, 4, 2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "nodes=9,4,5",
                "nodes=6 layers=3 links=earlier",
                "nodes=5,4 links=all delays=learned loops=4",
                "nodes=7 neurons=2 hardware=optoelectronic",
                "nodes=6,5 neurons=3 estimator=alignment neuron=soa"
            })
    void everyLayoutResumesToTheSameBitsAndReopens(String layout) {
        Settings settings = Fixtures.settings(layout + " epochs=4 samples=70");
        Model whole = FITDNN.train(settings.with("threads", 1), Fixtures.data()).model();
        Model resumed =
                Fixtures.interruptedAndResumed(settings, Fixtures.data(), temp).model();
        assertThat(resumed.scheduled().parameters().flatten())
                .isEqualTo(whole.scheduled().parameters().flatten());
        FITDNN.save(whole, temp.resolve("model.json"));
        double[] input = {0.4, 0.1, -0.7};
        assertThat(FITDNN.open(temp).predict(input)).isEqualTo(whole.predict(input));
        assertThat(FITDNN.open(temp.resolve("model.json")).predict(input))
                .containsExactly(whole.predict(input), within(1e-10));
        Model continued = FITDNN.train(Fixtures.settings("epochs=0").with("init", temp.toString()), Fixtures.data())
                .model();
        assertThat(continued.predict(input)).containsExactly(whole.predict(input), within(1e-5));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "nodes=9,4,5 batch-size=1",
                "nodes=6 neurons=2 links=all batch-size=40",
                "nodes=5 layers=3 estimator=alignment batch-size=40"
            })
    void updatesEqualPlainDescentInFloat64(String layout) {
        Settings settings = Fixtures.settings(
                "preset=paper estimator=adjoint standardise=false substeps=3 rate=0.1 epochs=1 " + layout);
        Dataset samples = Fixtures.samples(layout.endsWith("=1") ? 1 : 40, 3);
        Model start = FITDNN.train(settings.with("epochs", 0), Data.of(samples, samples))
                .model();
        double[] gradient =
                FITDNN.scheduleGradient(start, samples, settings).parameters().flatten();
        double[] expected = start.scheduled().parameters().flatten();
        Arrays.setAll(expected, i -> expected[i] - 0.1 * gradient[i]);
        assertThat(FITDNN.train(settings, Data.of(samples, samples))
                        .model()
                        .scheduled()
                        .parameters()
                        .flatten())
                .containsExactly(expected, within(1e-6));
    }

    @Test
    void aWiringThatCutsTheInputOffIsRefused() {
        assertThatThrownBy(() -> FITDNN.resolve(Fixtures.settings("nodes=20,5,5 delays=22"), Fixtures.data()))
                .hasMessageContaining("no input can reach the read-out");
    }

    @Test
    void whatFormatOneCanHoldIsWrittenInIt() throws IOException {
        FITDNN.save(
                FITDNN.train(Fixtures.settings("nodes=4,4 links=earlier epochs=1"), Fixtures.data())
                        .model(),
                temp.resolve("model.json"));
        assertThat(Files.readString(temp.resolve("model.json"))).contains("fitdnn-json-1");
    }

    @Test
    void aPluginForThePapersNetworkRunsItAndIsRefusedAnyOtherByName() {
        Fitdnn fitdnn = Fitdnn.create(new FitdnnModule() {
            @Override
            protected void configure() {
                register(Solver.class, "older", "knows only solve", given -> (Solver) Fixtures.solver("step")::solve);
            }
        });
        Settings settings = Fixtures.settings("nodes=4 epochs=1 estimator=backprop");
        assertThat(Fixtures.weights(fitdnn.train(settings.with("solver", "older"), Fixtures.data())))
                .containsExactly(
                        Fixtures.weights(fitdnn.train(settings.with("solver", "step"), Fixtures.data())), within(1e-5));
        assertThatThrownBy(() -> fitdnn.resolve(Fixtures.settings("nodes=4,3 solver=older"), Fixtures.data()))
                .hasMessageContainingAll("solver older", "only the paper's network");
    }

    @Test
    void aLongPeriodWithFewLinksTakesLittleMemory() {
        // The period squared would be 10^12 entries.
        int period = 1_000_000;
        Schedule schedule = Schedule.builder(period, 1, 1)
                .theta(40)
                .neuron(1, 0)
                .loop(0, 0, period - 1, List.of(new Span(period - 1, period)))
                .input(0, 0, 1)
                .readout(0, period - 1, period)
                .build();
        Parameters weights = Parameters.zeros(schedule);
        weights.input().set(0, 0.5);
        weights.modulations().set(0, 2);
        assertThat(Fixtures.solver("step")
                        .run(ScheduledNetwork.of(
                                        schedule, List.of(FITDNN.catalog().create(Neuron.class, "sin")), weights)
                                .equation(List.of(new double[] {1}), 0))
                        .readout(0)[0])
                .isCloseTo(Math.sin(2 * Math.sin(0.5)), within(1e-12));
    }
}
