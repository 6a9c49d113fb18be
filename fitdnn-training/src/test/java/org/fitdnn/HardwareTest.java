package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.hardware.HardwareScore;
import org.fitdnn.training.Model;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Spread;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each impairment against a value that is known without the code. */
class HardwareTest {
    private static final double[] INPUT = {0.5, -0.3, 0.8};

    private static Solver device(String solver, int serial, String keys) {
        Map<String, String> values =
                Fixtures.settings(keys.replaceAll("(\\S+)", "hardware.$1")).partsOf("hardware");
        return Fixtures.FITDNN.hardware(Settings.defaults()).with(values).device(Fixtures.solver(solver), serial, 1);
    }

    /** One loop with delay N and the given gain, J = 1 and b = 0. */
    private static DelayEquation simple(String f, int nodes, double theta, double gain, long sample) {
        Architecture shape =
                new Architecture(1, nodes, 2, 1, List.of(nodes), theta, 1, 0, InputMap.IDENTITY, OutputMap.LINEAR);
        Weights weights = Weights.zeros(shape);
        weights.modulations().get(0).fill(gain);
        double[] drive = new double[nodes];
        Arrays.fill(drive, 1);
        return new DelayEquation(
                new Network(shape, Fixtures.FITDNN.catalog().create(Neuron.class, "expr:" + f), weights),
                drive,
                sample);
    }

    private static Spread spread(int count, IntToDoubleFunction value) {
        return Spread.of(IntStream.range(0, count).mapToDouble(value).boxed().toList());
    }

    @Test
    void anEmptyProfileIsTheIdealSystem() {
        DelayEquation equation = Fixtures.network("sin", 0.5).equation(INPUT);
        assertThat(device("collocation", 1, "time-unit=1e-6").solve(equation).readout())
                .isEqualTo(Fixtures.solver("collocation").solve(equation).readout());
    }

    @ParameterizedTest
    @ValueSource(strings = {"euler:substeps=64", "euler:substeps=256", "trapezoid:substeps=4", "trapezoid:substeps=32"})
    void processNoiseHasTheSameVarianceAtAnyStep(String solver) {
        Network silent = Fixtures.network("expr:0", 5000, 2, List.of(1), 1, 2, 0, 1);
        double[] x = device(solver, 1, "neuron.noise=0.3")
                .solve(silent.equation(INPUT))
                .states()
                .data;
        assertThat(Arrays.stream(x).map(v -> v * v).average().orElseThrow())
                .isCloseTo(0.3 * 0.3 / (2 * 2), withinPercentage(5));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "loops.delay-offsets=-0.4,0.31,-0.07,1.5",
                "loops.delay-error=0.1 drive.bandwidth=5 modulator.extinction-db=10 neuron.bias-drift=0.2 readout.jitter=0.1"
            })
    void effectsInTimeAgreeWithTheAdaptiveSolver(String keys) {
        DelayEquation equation = Fixtures.network("sin", 0.5).equation(INPUT);
        double[] marched = device("trapezoid", 1, keys).solve(equation).readout();
        assertThat(marched)
                .containsExactly(
                        device("adaptive:tolerance=1e-9", 1, keys)
                                .solve(equation)
                                .readout(),
                        within(1e-5));
        assertThat(Math.abs(marched[4]
                        - Fixtures.solver("collocation").solve(equation).readout()[4]))
                .isGreaterThan(1e-3);
    }

    @Test
    void aLongerLoopDelaysTheSignal() {
        // The first layer gives x = 1 − e^{−t}. It arrives at t = 1.25, and is filtered once more for 0.75.
        double expected = (1 - Math.exp(-1)) * Math.exp(-1) + 1 - 1.75 * Math.exp(-0.75);
        assertThat(device("trapezoid", 1, "loops.delay-offsets=0.25")
                        .solve(simple("a", 1, 1, 1, 0))
                        .readout()[0])
                .isCloseTo(expected, within(1e-5));
    }

    @Test
    void aFilteredDriveGivesTwoPoles() {
        assertThat(device("trapezoid", 1, "drive.bandwidth=3")
                        .solve(simple("a", 1, 1, 0, 0))
                        .x(1))
                .isCloseTo(1 - (3 * Math.exp(-1) - Math.exp(-3)) / 2, within(1e-5));
    }

    @Test
    void gainsAreClippedQuantisedAndLeak() {
        assertThat(device("step", 1, "modulator.max-gain=2")
                        .solve(simple("a", 1, 1, -5, 0))
                        .modulation(0, 1.5))
                .isEqualTo(-2);
        Solution coarse = device("step", 1, "drive.bits=3 drive.range=1.2").solve(simple("a", 1, 1, 0.3, 0));
        assertThat(new double[] {coarse.modulation(0, 1.5), coarse.bias(1.5)})
                .containsExactly(new double[] {0.4, 0}, within(1e-15));
        // The loop is shut in the first layer, and yet brings in the time before 0.
        Network resting = Fixtures.network("expr:a", 1, 1, List.of(1), 1, 1, 0.5, 1);
        assertThat(device("trapezoid", 1, "modulator.max-gain=2 modulator.extinction-db=20")
                        .solve(new DelayEquation(resting, new double[1], 0))
                        .x(1))
                .isCloseTo(0.5 * Math.exp(-1) + 0.02 * 0.5 * (1 - Math.exp(-1)), within(1e-5));
    }

    @Test
    void errorsOfManufactureAreFixedPerDeviceAndHaveTheirSpread() {
        assertThat(spread(
                                1000,
                                i -> device("step", i + 1, "loops.gain-error=0.02")
                                        .solve(simple("a", 1, 1, 2, 0))
                                        .modulation(0, 1.5))
                        .deviation())
                .isCloseTo(0.04, withinPercentage(8));
        // With f = 1 + 0·a, x = 1 − e^{−t}, so a(t) = x(t − τ) tells τ.
        DoubleUnaryOperator delayFrom = a -> 1.5 + Math.log(1 - a);
        Spread delays = spread(
                600,
                i -> delayFrom.applyAsDouble(device("euler:substeps=200", i + 1, "loops.delay-error=0.05")
                        .solve(simple("1", 1, 1, 1, 0))
                        .activation(1.5)));
        assertThat(delays.mean()).isCloseTo(1, within(0.01));
        assertThat(delays.deviation()).isCloseTo(0.05, withinPercentage(10));
        Solver one = device("trapezoid", 3, "loops.gain-error=0.02 loops.delay-error=0.05");
        assertThat(one.solve(simple("a", 1, 1, 1, 5)).readout())
                .isEqualTo(one.solve(simple("a", 1, 1, 1, 6)).readout());
    }

    @Test
    void driftIsSlowAndHasItsSpread() {
        Solver drifting = device("euler:substeps=1", 1, "neuron.bias-drift=0.1");
        IntToDoubleFunction drift =
                sample -> drifting.solve(simple("a", 1, 1, 0, sample)).bias(0.5);
        assertThat(spread(1000, i -> drift.applyAsDouble(437 * i)).deviation()).isCloseTo(0.1, withinPercentage(8));
        assertThat(spread(200, i -> drift.applyAsDouble(437 * i + 1) - drift.applyAsDouble(437 * i))
                        .deviation())
                .isLessThan(0.002);
    }

    @Test
    void theReadoutIsNoisyLateClippedAndQuantised() {
        double[] noisy = device("step", 1, "readout.noise=0.03")
                .solve(simple("0", 4000, 1, 0, 0))
                .readout();
        assertThat(spread(4000, node -> noisy[node]).deviation()).isCloseTo(0.03, withinPercentage(4));
        // Over so short a time, x = t.
        double[] late = device("trapezoid:substeps=1", 1, "readout.jitter=0.1")
                .solve(simple("1", 2000, 1e-7, 0, 0))
                .readout();
        double[] punctual = Fixtures.solver("trapezoid:substeps=1")
                .solve(simple("1", 2000, 1e-7, 0, 0))
                .readout();
        assertThat(spread(1999, node -> (late[node] - punctual[node]) / 1e-7).deviation())
                .isCloseTo(0.1, withinPercentage(6));
        assertThat(device("map", 1, "readout.range=0.5")
                        .solve(simple("0.7", 1, 1, 0, 0))
                        .readout())
                .containsExactly(0.5);
        assertThat(device("map", 1, "readout.bits=2 readout.range=3")
                        .solve(simple("0.1", 1, 1, 0, 0))
                        .readout())
                .containsExactly(1);
    }

    @Test
    void batchesMeetTheSameDeviceAndNoiseAsSingleSolves() {
        Model model = Fixtures.FITDNN
                .train(Fixtures.settings("nodes=10 epochs=1"), Fixtures.data())
                .model();
        Model onDevice = Fixtures.FITDNN.configure(
                model,
                Fixtures.settings(
                        "hardware=optoelectronic hardware.readout.bits=24 hardware.drive.bits=24 substeps=6"));
        Dataset samples = Fixtures.samples(60, 4);
        assertThat(Fixtures.FITDNN.predict(onDevice, samples)[55])
                .containsExactly(
                        onDevice.solver()
                                .solve(onDevice.equation(samples.input(55), 55))
                                .output(),
                        within(1e-4));
    }

    @Test
    void trainingKeepsToTheGainLimitAndTheBudgetFindsWhatHurts() {
        Settings settings = Fixtures.settings("nodes=16 epochs=40 rate=0.02 hardware.modulator.max-gain=0.25");
        Model model = Fixtures.FITDNN.train(settings, Fixtures.data()).model();
        assertThat(CommonOps_DDRM.elementMaxAbs(
                        model.network().weights().modulations().get(0)))
                .isEqualTo(0.25);
        HardwareScore score = HardwareScore.measure(
                Fixtures.FITDNN, model, Fixtures.samples(500, 5), settings.with("hardware.readout.noise", 0.5), 4);
        assertThat(score.cost("modulator.max-gain")).isCloseTo(0, within(1e-12));
        assertThat(score.cost("readout.noise")).isGreaterThan(0.1);
        assertThat(score.spread()).isPositive();
    }
}
