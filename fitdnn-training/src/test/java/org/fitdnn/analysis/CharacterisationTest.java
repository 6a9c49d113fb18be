package org.fitdnn.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.fitdnn.Fixtures.FITDNN;
import static org.fitdnn.Fixtures.settings;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.training.Model;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CharacterisationTest {
    private static final int STEPS = 4000;

    private static double[] uniform(int seed) {
        return new Random(seed).doubles(STEPS, -1, 1).toArray();
    }

    private static double[][] rows(IntFunction<double[]> row) {
        return IntStream.range(50, STEPS).mapToObj(row).toArray(double[][]::new);
    }

    @Test
    void knownPolynomialsHaveTheirCapacityInAnyUnitAndMixture() {
        double[] u = uniform(1);
        Capacity found = Capacity.of(rows(t -> new double[] {5e-3 + 1e-3 * u[t]}), rows(t -> new double[] {
            u[t] + 1e3 * u[t - 1] * u[t - 30],
            1e-9 * u[t - 1] * u[t - 30],
            7 + u[t - 45],
            u[t - 2] * u[t - 2],
            5 * Math.pow(u[t - 3], 3) - 3 * u[t - 3],
            u[t] * u[t - 4] * u[t - 9],
            u[t] * u[t - 1] * u[t - 2] * u[t - 3] * u[t - 5],
            2 * u[t - 45] - u[t],
            4
        }));
        assertThat(found.byDegree().stream().mapToDouble(value -> value).toArray())
                .containsExactly(new double[] {2, 2, 2, 0, 1, 0, 0}, within(0.02));
        assertThat(found.independentNodes()).isEqualTo(7);
        assertThat(found.byLag().get(45)).isCloseTo(1, within(1e-4));
        assertThat(found.memory()).isCloseTo(1, within(1e-4));
    }

    @Test
    void noiseHasNone() {
        Random random = new Random(2);
        assertThat(Capacity.of(
                                rows(t -> new double[] {random.nextGaussian()}),
                                rows(t -> random.doubles(30).toArray()))
                        .total())
                .isZero();
    }

    @Test
    void twoBinaryDrivesHaveOnlyTheirProducts() {
        double[] u = Arrays.stream(uniform(3)).map(Math::signum).toArray();
        double[] v = Arrays.stream(uniform(4)).map(Math::signum).toArray();
        Capacity found = Capacity.of(rows(t -> new double[] {u[t], v[t]}), rows(t ->
                new double[] {v[t - 2], u[t] * v[t], u[t] * u[t - 1] * v[t - 1]}));
        assertThat(found.byDegree().stream().mapToDouble(value -> value).toArray())
                .containsExactly(new double[] {1, 1, 1, 0, 0, 0, 0}, within(0.01));
    }

    @Test
    void aDriveThatDependsOnItsPastIsRefused() {
        double[] u = uniform(5);
        double[] v = uniform(6);
        List<IntToDoubleFunction> drives =
                List.of(t -> u[t] + 0.3 * u[t - 1], t -> u[t / 2], t -> u[t % 127], t -> Math.signum(v[t]) * u[t / 8]);
        for (IntToDoubleFunction drive : drives) {
            double[][] column = rows(t -> new double[] {drive.applyAsDouble(t)});
            assertThatThrownBy(() -> Capacity.of(column, column))
                    .hasMessageContaining("not independent from step to step");
        }
    }

    /** x′ = −x + g x(t − τ) + J has the characteristic equation s + 1 = g exp(−sτ). */
    @ParameterizedTest
    @CsvSource({
        "0.8, 11, collocation",
        "0.02, 11, collocation",
        "1.1, 11, collocation",
        "0.5, 37.4, trapezoid",
        "-0.6, 3, collocation"
    })
    void aLinearNeuronHasTheExponentOfItsCharacteristicEquation(double gain, String delay, String solver) {
        Model model = FITDNN.train(settings(
                        "task=narma10:train=100,test=50 baseline=reservoir ridge=0 neuron=expr:a nodes=10 theta=0.5 threads=1 solver="
                                + solver + " delays=" + delay))
                .model();
        Parameters weights = model.scheduled().parameters().copy();
        weights.modulations().fill(gain);
        double tau = 0.5 * Double.parseDouble(delay);
        // The rightmost root is the principal one of s = ln(g / (s + 1)) / τ, which a damped iteration finds.
        double[] s = {0, gain < 0 ? 1 : 0};
        for (int i = 0; i < 2000; i++) {
            double real = Math.log(Math.abs(gain) / Math.hypot(s[0] + 1, s[1])) / tau;
            s[1] += 0.1 * (((gain < 0 ? Math.PI : 0) - Math.atan2(s[1], s[0] + 1)) / tau - s[1]);
            s[0] += 0.1 * (real - s[0]);
        }
        Characterisation found = Characterisation.measure(
                FITDNN,
                model.withScheduled(model.scheduled().withParameters(weights)),
                Optional.empty(),
                settings("threads=1"),
                200);
        assertThat(found.lyapunovExponent()).isCloseTo(s[0] * 10 * 0.5, withinPercentage(0.5));
        assertThat(found.warnings().isEmpty()).isEqualTo(gain < 1);
    }

    @Test
    void theScansPassThroughTheModelsOwnScore() {
        Settings settings = settings("task=narma10:train=600,test=300 baseline=reservoir nodes=8 threads=1");
        Data data = FITDNN.load(settings);
        Run run = FITDNN.train(settings, data);
        Characterisation found =
                Characterisation.measure(FITDNN, run.model(), Optional.of(data), settings("threads=1"), 500);
        double own = run.test().orElseThrow().nmse().orElseThrow();
        assertThat(found.scans().get("loopGain"))
                .filteredOn(point -> point.score() == own)
                .extracting(Characterisation.Point::value)
                .containsExactly(1.0);
        assertThat(found.scans().get("bias"))
                .filteredOn(point -> point.score() == own)
                .extracting(Characterisation.Point::value)
                .containsExactly(0.0);
        Characterisation.Point noisiest = found.scans().get("noise").get(4);
        assertThat(noisiest.refitted()).isBetween(own, 1.1).isLessThan(noisiest.score());
    }
}
