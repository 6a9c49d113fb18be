package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.fitdnn.Fixtures.FITDNN;
import static org.fitdnn.Fixtures.settings;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.hardware.Bench;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.hardware.ScheduleBench;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.hardware.HardwareScore;
import org.fitdnn.hardware.LoopCalibration;
import org.fitdnn.training.Model;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a real bench asks of training: limits, no reset, and measurements in the loop. */
class BenchTest {
    private static final String SERIES = "nodes=6 delays=7,3 window=10 washout=2 epochs=1 batch-size=2 ";

    /** The drive warms it, and the warmth shifts its sine for some 40 slots. */
    private static final String WARMING = """
            drive = "v"
            output = "q"
            states.q = { rate = "sin(v + 3 * heat) - q" }
            states.heat = { rate = "(v^2 - heat) / 20" }
            """;

    private static Data series() {
        return Data.of(Fixtures.series(200, 1), Fixtures.series(300, 2));
    }

    private static double[] flat(double[][] rows) {
        return Stream.of(rows).flatMapToDouble(Arrays::stream).toArray();
    }

    /** Offers a simulated device as the bench {@code lab}. */
    private static Fitdnn withBench(int substeps, String keys) {
        Solver device = FITDNN.hardware(settings(keys)).device(Fixtures.solver("trapezoid:substeps=" + substeps), 1, 0);
        ScheduleBench bench = signals -> IntStream.range(0, signals.periods())
                .mapToObj(device.run(signals)::readout)
                .toList();
        return Fitdnn.create(new FitdnnModule() {
            @Override
            protected void configure() {
                register(Bench.class, "lab", "a simulated bench", none -> bench);
            }
        });
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void trainingStartsAndStaysWithinThePassiveLimits(int epochs) {
        Settings free = settings("nodes=16 loops=4 loop-gain=3 rate=0.1 epochs=" + epochs);
        assertThat(beyondLimits(free)).containsOnly(true);
        assertThat(beyondLimits(free.with(settings("hardware=passive hardware.drive.bias-range=0.125"))))
                .containsOnly(false);
    }

    @Test
    void theBudgetChargesNegativeGainsToMinGainAndNotToTheBits() {
        Model signed = FITDNN.train(settings("epochs=1 ridge=1e-8 " + SERIES), series())
                .model();
        HardwareScore score = HardwareScore.measure(
                FITDNN,
                signed,
                series().test().orElseThrow(),
                settings("hardware.drive.bits=24 hardware.modulator.min-gain=0"),
                1);
        double whole = score.mean() - score.ideal().value();
        assertThat(whole).isGreaterThan(1e-3);
        assertThat(score.cost("modulator.min-gain")).isCloseTo(whole, within(1e-5));
        assertThat(score.cost("drive.bits")).isCloseTo(0, within(1e-5));
    }

    @Test
    void aCommonFullScaleLimitsTrainingToo() {
        Settings settings =
                settings("nodes=16 loops=4 loop-gain=3 epochs=1 hardware.drive.bits=8 hardware.drive.range=0.125");
        assertThat(beyondLimits(settings)).containsExactly(true, false, false);
    }

    @Test
    void aBenchPlaysInputsBackToBack() {
        Model model = FITDNN.train(
                        settings("nodes=4 loops=2 epochs=0 theta=0.1 solver=trapezoid substeps=8"), Fixtures.data())
                .model();
        Dataset samples = Fixtures.samples(150, 3);
        Fitdnn lab = withBench(8, "");
        assertThat(flat(lab.predict(lab.configure(model, settings("bench=lab pause=3")), samples)))
                .containsExactly(
                        flat(FITDNN.predict(FITDNN.configure(model, settings("pause=3")), samples)), within(1e-5));
    }

    private static boolean[] beyondLimits(Settings settings) {
        Parameters weights =
                FITDNN.train(settings, Fixtures.data()).model().scheduled().parameters();
        return new boolean[] {
            CommonOps_DDRM.elementMin(weights.modulations()) < 0,
            CommonOps_DDRM.elementMax(weights.modulations()) > 1,
            CommonOps_DDRM.elementMaxAbs(weights.biases()) > 0.125
        };
    }

    @ParameterizedTest
    @CsvSource({"INPUT,input,0.5", "BIAS,bias,0.2", "MODULATION,modulation,0.1"})
    void eachKindOfChannelIsClippedAtItsOwnRange(Impairment.Channel channel, String name, double range) {
        ScheduleEquation set =
                ScheduledNetwork.of(Fixtures.network("sin", 0.5)).equation(List.of(new double[] {1, -2, 3}), 0);
        ScheduleSolution played = FITDNN.hardware(settings("hardware.drive." + name + "-range=" + range))
                .device(Fixtures.solver("collocation"), 1, 0)
                .run(set);
        for (int slot = 0; slot < set.slots(); slot++) {
            double[] expected = {set.drive(0, slot), set.bias(0, slot), set.modulation(1, slot)};
            int clipped = List.of(Impairment.Channel.values()).indexOf(channel);
            expected[clipped] = Math.max(-range, Math.min(range, expected[clipped]));
            assertThat(new double[] {played.drive(0, slot, 1), played.bias(0, slot, 1), played.modulation(1, slot, 1)})
                    .containsExactly(expected, within(1e-12));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"passive", "optoelectronic", "electronic"})
    void everyProfileTrainsEveryKindOfSchedule(String profile) {
        for (String shape : List.of(
                "nodes=8,4,4", "nodes=4 layers=3 links=earlier", "nodes=6 links=all", "nodes=6 neurons=2", SERIES)) {
            Data data = shape.equals(SERIES) ? series() : Fixtures.data();
            Settings settings =
                    settings("loops=4 epochs=1 " + shape.replace("delays=7,3", "") + " hardware=" + profile);
            Run run = FITDNN.train(settings, data);
            Model onDevice = FITDNN.configure(run.model(), settings("hardware=" + profile));
            Dataset test = data.test().orElseThrow();
            assertThat(FITDNN.evaluate(onDevice, test).value())
                    .as(shape)
                    .isEqualTo(run.test().orElseThrow().value());
            assertThat(FITDNN.predict(onDevice, test)).as(shape).isNotEqualTo(FITDNN.predict(run.model(), test));
        }
    }

    @Test
    void backToBackANeuronThatIsNotDrivenDecaysThroughAllInputsAndPauses() {
        Model model = FITDNN.train(settings("nodes=3 layers=1 theta=0.01 x0=1 neuron=expr:0 epochs=0"), Fixtures.data())
                .model();
        Dataset samples = Fixtures.samples(150, 3);
        double[][] outputs = FITDNN.predict(FITDNN.configure(model, settings("pause=2 threads=2")), samples);
        for (int sample = 0; sample < samples.size(); sample++) {
            int start = sample * (3 + 2);
            double[] x = IntStream.rangeClosed(1, 3)
                    .mapToDouble(node -> Math.exp(-0.01 * (start + node)))
                    .toArray();
            assertThat(outputs[sample]).containsExactly(model.scheduled().output(x), within(1e-5));
        }
    }

    @Test
    void aSlowStateCostsAccuracyBackToBackAndAPauseOrTrainingWinsItBack(@TempDir Path temp) throws IOException {
        Settings settings = settings("nodes=10 loops=3 epochs=25 rate=0.03 operating-point=none substeps=2")
                .with("neuron", "device:" + Files.writeString(temp.resolve("warming.toml"), WARMING));
        Dataset test = Fixtures.data().test().orElseThrow();
        Model model = FITDNN.train(settings, Fixtures.data()).model();
        double fromRest = FITDNN.evaluate(model, test).value();
        double backToBack = FITDNN.evaluate(FITDNN.configure(model, settings("back-to-back=true")), test)
                .value();
        double trained = FITDNN.train(settings.with("back-to-back", true), Fixtures.data())
                .test()
                .orElseThrow()
                .value();
        assertThat(backToBack).isLessThan(fromRest - 0.15);
        assertThat(flat(FITDNN.predict(FITDNN.configure(model, settings("pause=600")), test)))
                .containsExactly(flat(FITDNN.predict(model, test)), within(1e-3));
        assertThat(trained).isGreaterThan(backToBack + 0.15);
    }

    @Test
    void aRunBackToBackResumesAsIfItHadNotStopped(@TempDir Path temp) {
        Settings settings = settings("nodes=6 loops=3 epochs=3 pause=2 hardware=passive");
        assertThat(Fixtures.weights(Fixtures.interruptedAndResumed(settings.with("threads", 1), Fixtures.data(), temp)))
                .isEqualTo(Fixtures.weights(FITDNN.train(settings.with("threads", 2), Fixtures.data())));
        assertThatThrownBy(() -> FITDNN.train(settings(SERIES + "back-to-back=true"), series()))
                .hasMessageContaining("already follow each other");
    }

    @ParameterizedTest
    @ValueSource(strings = {SERIES, "nodes=6,4 neurons=2 loops=1 epochs=1"})
    void aBenchInTheLoopTrainsAndScoresAsTheDeviceBehindIt(String shape) {
        String hidden = "hardware.loops.gain-factors=0.7,1.2 ";
        Data data = shape.equals(SERIES) ? series() : Fixtures.data();
        Settings settings = settings(hidden + "solver=trapezoid substeps=8 " + shape + " ridge=0");
        Fitdnn lab = withBench(8, hidden);
        Model direct = FITDNN.train(settings, data).model();
        assertThat(lab.train(settings.with("bench", "lab"), data)
                        .model()
                        .scheduled()
                        .parameters()
                        .flatten())
                .containsExactly(direct.scheduled().parameters().flatten(), within(1e-3));
        Dataset test = data.test().orElseThrow();
        assertThat(flat(lab.predict(lab.configure(direct, settings("bench=lab")), test)))
                .containsExactly(flat(FITDNN.predict(FITDNN.configure(direct, settings(hidden)), test)), within(1e-4));
    }

    @Test
    void calibrationOnABenchLeavesAShutLoopNominalAndSaysSo() {
        Model model = FITDNN.train(settings(SERIES), series()).model();
        Parameters weights = model.scheduled().parameters().copy();
        Arrays.fill(weights.modulations().data, 6, 12, 0);
        LoopCalibration found = LoopCalibration.onBench(
                withBench(
                        128,
                        "hardware.loops.gain-factors=0.7,1.2 hardware.loops.delay-offsets=-0.25,0.5 hardware.readout.noise=0.001"),
                model.withScheduled(model.scheduled().withParameters(weights)),
                Fixtures.series(60, 4),
                settings("bench=lab"));
        assertThat(found.gainFactors().stream()
                        .mapToDouble(LoopCalibration.Estimate::value)
                        .toArray())
                .containsExactly(new double[] {0.7, 1}, within(0.005));
        assertThat(found.delayOffsets().stream()
                        .mapToDouble(LoopCalibration.Estimate::value)
                        .toArray())
                .containsExactly(new double[] {-0.25, 0}, within(0.01));
        assertThat(found.warnings()).singleElement().asString().contains("the loops [2]");
    }
}
