package org.fitdnn.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.neuron.DeviceEquations;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.internal.math.LeastSquares;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The traces come from closed forms, or from many small Verlet steps. */
@Tag("slow")
class DeviceFitTest {
    private static final Catalog CATALOG = Fitdnn.create().catalog();
    private static final double STEP = 1e-9;
    private static final double TAU = 4e-9;
    private static final double GAIN = 3e20;

    /** Each parameter is "name value" and is fitted; what follows a further space goes into its table. */
    private static DeviceFit fit(String output, String states, String... parameters) {
        StringBuilder text = new StringBuilder("drive = 'u'\noutput = '" + output + "'\n[parameters]\n");
        for (String parameter : parameters) {
            String[] parts = parameter.split(" ", 2);
            text.append(parts[0] + " = { fit = true, value = " + parts[1].replace(" ", ",") + " }\n");
        }
        return DeviceFit.of(
                CATALOG.create(DeviceEquations.class, "equations", Map.of("text", text + "[states]\n" + states)));
    }

    /** A held random drive through a low-pass that does not start at rest, with noise of a given memory. */
    private static Trace lowPass(int size, double noise, double memory, long seed) {
        Random random = new Random(seed);
        double[] drive = random.doubles(size, -1, 1).toArray();
        double[] response = new double[size];
        double state = GAIN;
        double error = random.nextGaussian();
        for (int i = 0; i < size; i++) {
            response[i] = state + noise * GAIN * error;
            state += (GAIN * drive[i] - state) * -Math.expm1(-STEP / TAU);
            error = memory * error + Math.sqrt(1 - memory * memory) * random.nextGaussian();
        }
        return Trace.of(drive, response, STEP);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.8})
    void theTruthLiesWithinTwoErrorsAboutNineteenTimesInTwenty(double memory) {
        DeviceFit fit = fit("n", "n = '(gain * u - n) / tau'", "gain 1e20", "tau 1e-8")
                .interpolation(Interpolation.HOLD)
                .delay(0);
        int trials = Integer.getInteger("fits", 150);
        double[] misses = IntStream.range(0, trials)
                .mapToObj(
                        seed -> fit.to(lowPass(400, 0.02, memory, 7919L * seed)).parameters())
                .flatMap(found -> Map.of("gain", GAIN, "tau", TAU).entrySet().stream()
                        .map(truth -> (found.get(truth.getKey()).value() - truth.getValue())
                                / found.get(truth.getKey()).error()))
                .mapToDouble(miss -> miss)
                .toArray();
        assertThat(Arrays.stream(misses).filter(miss -> Math.abs(miss) < 2).count() / (2.0 * trials))
                .isBetween(0.91, 0.985);
        assertThat(Math.sqrt(LeastSquares.sumOfSquares(misses) / misses.length)).isCloseTo(1, within(0.15));
    }

    /** Sines through a low-pass and a square law, recorded so many samples late. */
    private static Trace behindACable(double samples, long seed) {
        Random random = new Random(seed);
        double[] omegas = random.doubles(25, 0.02, 1.2).toArray();
        double[] phases = random.doubles(25, 0, 7).toArray();
        double tau = TAU / STEP;
        double[] drive = new double[700];
        double[] response = new double[drive.length];
        for (int i = 0; i < drive.length; i++) {
            double filtered = 0;
            for (int k = 0; k < omegas.length; k++) {
                drive[i] += 0.1 * Math.sin(omegas[k] * i + phases[k]);
                filtered += 0.1
                        * Math.sin(omegas[k] * (i - samples) + phases[k] - Math.atan(omegas[k] * tau))
                        / Math.hypot(1, omegas[k] * tau);
            }
            response[i] = Math.pow(1 + filtered, 2) + 1e-3 * random.nextGaussian();
        }
        return Trace.of(drive, response, STEP);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.4, 7.5, -3.2, 61})
    void theDelayBetweenTheChannelsIsFoundAndIsNoPartOfTheDevice(double samples) {
        FittedDevice found =
                fit("(1 + y)^2", "y = '(u - y) / tau'", "tau 2e-9").settle(20).to(behindACable(samples, 1));
        assertThat(found.delay().orElseThrow().value()).isCloseTo(samples * STEP, within(0.01 * STEP));
        assertThat(found.parameters()).containsOnlyKeys("tau");
        assertThat(found.parameters().get("tau").value()).isCloseTo(TAU, withinPercentage(0.3));
        assertThat(found.test(behindACable(samples, 2)).rmse()).isCloseTo(1e-3, withinPercentage(15));
    }

    @Test
    void aDelayIsReportedOnlyIfItIsThereOrIsGiven() {
        DeviceFit fit = fit("(1 + y)^2", "y = '(u - y) / tau'", "tau 2e-9");
        assertThat(fit.to(behindACable(0, 1)).delay()).isEmpty();
        FittedDevice given = fit.delay(7.5 * STEP).to(behindACable(7.5, 1));
        assertThat(given.training().rmse()).isCloseTo(1e-3, withinPercentage(15));
        double error = CATALOG.create(DeviceEquations.class, "equations", Map.of("text", given.deviceFile()))
                .errors()[0];
        assertThat(error).isCloseTo(given.parameters().get("tau").error(), withinPercentage(5));
    }

    @Test
    void aStraightLineHasTheTextbooksErrors() {
        FittedDevice found = fit("slope * u + offset", "", "slope 0", "offset 0")
                .to(Trace.of(new double[] {-2, -1, 0, 1, 2}, new double[] {-3, -2, 1, 4, 5}, 1));
        // The residuals 0.4, −0.8, 0, 0.8 and −0.4 have three degrees of freedom.
        double variance = 1.6 / 3;
        assertThat(found.parameters().values().stream()
                        .flatMapToDouble(each -> DoubleStream.of(each.value(), each.error()))
                        .toArray())
                .containsExactly(
                        new double[] {2.2, Math.sqrt(variance / 10), 1, Math.sqrt(variance / 5)}, within(1e-5));
    }

    @Test
    void parametersThatCannotBeToldApartAreNamed() {
        FittedDevice found = fit("n", "n = '(gain * u - n) / (r * c)'", "r 50", "gain 1e20", "c 1e-10", "unused 1")
                .to(lowPass(400, 0.01, 0, 1));
        assertThat(found.interpolation()).isEqualTo(Interpolation.HOLD);
        assertThat(found.indistinguishable()).containsExactly(List.of("r", "c"), List.of("unused"));
        assertThat(found.parameters().get("r").error()).isInfinite();
        assertThat(found.parameters().get("r").value()
                        * found.parameters().get("c").value())
                .isCloseTo(TAU, withinPercentage(2));
        assertThat(found.parameters().get("gain").error()).isBetween(1e-3 * GAIN, 1e-2 * GAIN);
    }

    @Test
    void aBoundHoldsAndIsReported() {
        FittedDevice found = fit("n", "n = '(gain * u - n) / tau'", "gain 1e20", "tau 1e-8 min=5e-9")
                .interpolation(Interpolation.HOLD)
                .to(lowPass(400, 0.01, 0, 1));
        assertThat(found.parameters().get("tau").value()).isEqualTo(5e-9);
        assertThat(found.warnings()).anyMatch(warning -> warning.startsWith("tau has ended at its bound"));
    }

    @Test
    void aStiffStateIsNoObstacle() {
        FittedDevice found = fit(
                        "n", "fast = '(u - fast) / 1e-16'\nn = '(gain * fast - n) / tau'", "gain 1e20", "tau 1e-8")
                .interpolation(Interpolation.HOLD)
                .to(lowPass(100, 1e-4, 0, 1));
        assertThat(found.parameters().get("tau").value()).isCloseTo(TAU, withinPercentage(0.1));
    }

    @Test
    void aResonatorIsFoundFromAfarAndPredictsAnotherTrace() {
        DoubleUnaryOperator drive = t -> IntStream.rangeClosed(1, 23)
                .mapToDouble(k -> 0.03 * Math.sin(0.0731 * k * t + k * k))
                .sum();
        double h = 1.0 / 200;
        double[] response = new double[1500];
        double y = 0;
        double speed = 0;
        for (int i = 0; i < response.length * 200; i++) {
            response[i / 200] = i % 200 == 0 ? y : response[i / 200];
            y += h / 2 * speed;
            speed = (speed * (1 - 0.025 * h) + h * (drive.applyAsDouble((i + 0.5) * h) - 0.5 * y - 0.1 * y * y * y))
                    / (1 + 0.025 * h);
            y += h / 2 * speed;
        }
        Trace whole = Trace.of(
                IntStream.range(0, 1500).mapToDouble(drive::applyAsDouble).toArray(), response, 1);
        FittedDevice found = fit("y", "y = 'w'\nw = 'b*u - c*w - k*y - k3*y^3'", "b 3", "c 0.02", "k 1.5", "k3 0.04")
                .settle(20)
                .to(whole.rows(100, 1000));
        assertThat(found.interpolation()).isEqualTo(Interpolation.BAND_LIMITED);
        assertThat(found.parameters().values().stream()
                        .mapToDouble(FittedDevice.Estimate::value)
                        .toArray())
                .containsExactly(new double[] {1, 0.05, 0.5, 0.1}, within(2e-4));
        assertThat(found.test(whole.rows(1000, 1450)).rmse()).isLessThan(1e-4);
    }

    @Test
    void onlyTheSamplesThatSettleTouchATestRun() {
        FittedDevice found = fit("n", "n = '(gain * u - n) / tau'", "gain 1e20", "tau 1e-8")
                .settle(5)
                .to(lowPass(200, 1e-3, 0, 1));
        Trace test = lowPass(50, 0, 0, 2);
        Trace shifted = Trace.of(
                IntStream.range(0, 50).mapToDouble(test::drive).toArray(),
                IntStream.range(0, 50)
                        .mapToDouble(i -> test.response(i) + (i < 5 ? 0 : GAIN))
                        .toArray(),
                STEP);
        assertThat(found.test(test).rmse()).isLessThan(1e-3 * GAIN);
        assertThat(found.test(shifted).model(6)).isCloseTo(found.test(test).model(6), within(1e-6 * GAIN));
        assertThat(found.test(shifted).rmse()).isCloseTo(GAIN, withinPercentage(0.1));
    }

    @Test
    void whatCannotBeFittedIsRefused() {
        assertThatThrownBy(() -> fit("n", "n = 'u - n'")).hasMessageContaining("fit = true");
        assertThatThrownBy(() -> fit("log(-k)", "", "k 1").to(lowPass(50, 0, 0, 1)))
                .isInstanceOf(NumericalException.class);
        assertThatThrownBy(() -> fit("k * u", "", "k 1").settle(50).to(lowPass(50, 0, 0, 1)))
                .hasMessageContaining("too few");
    }
}
