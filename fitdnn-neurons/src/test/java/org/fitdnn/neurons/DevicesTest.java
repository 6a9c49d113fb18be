package org.fitdnn.neurons;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.junit.jupiter.api.Test;

class DevicesTest {
    private static GeneralNeuron laser(double amperes, double compression) {
        return new Laser(1e-10, 2e-12, 2e-9, 1.2e4, 1.5e8, compression, 1e-10, amperes, 5e-3).neuron();
    }

    /** The trace and the determinant of ∂F/∂s at rest, for a neuron with two states. */
    private static double[] traceAndDeterminant(GeneralNeuron neuron) {
        double[] j = new double[6];
        neuron.rateJacobian(neuron.initialState(), 0, j);
        return new double[] {j[0] + j[4], j[0] * j[4] - j[1] * j[3]};
    }

    private static void assertAtRest(GeneralNeuron neuron) {
        double[] rate = new double[neuron.initialState().length];
        neuron.rate(neuron.initialState(), 0, rate);
        assertThat(rate).containsExactly(new double[rate.length], within(1e-10));
    }

    @Test
    void aModulatorHasItsExtinctionRatioAndIsASineAtQuadrature() {
        Nonlinearity f = Nonlinearities.machZehnder(2, -Math.PI / 4, 20);
        assertThat(f.value(Math.PI / 4) / f.value(-Math.PI / 4)).isCloseTo(100, within(1e-9));
        assertThat(f.value(0.3)).isCloseTo(1 + 99.0 / 101 * Math.sin(0.6), within(1e-15));
    }

    @Test
    void mackeyGlassIsOddAndPeaksWhereItShould() {
        Nonlinearity f = Nonlinearities.mackeyGlass(2, 7);
        double peak = Math.pow(6, -1.0 / 7);
        assertThat(f.derivative(peak)).isCloseTo(0, within(1e-14));
        assertThat(f.value(-peak)).isCloseTo(-2 * peak * 6 / 7, within(1e-14));
    }

    @Test
    void anAbsorberBleaches() {
        Nonlinearity f = Nonlinearities.saturableAbsorber(0.6, 0.1, 2, 0);
        assertThat(new double[] {f.value(-1), f.value(1e-9) / 1e-9, f.value(2) / 2, f.value(1e9) / 1e9})
                .containsExactly(new double[] {0, 0.3, 0.6, 0.9}, within(1e-8));
    }

    @Test
    void aMeasuredCurveSmoothsNoisyUnsortedRepeatedPoints() {
        Random random = new Random(1);
        double[] a = random.ints(600, -100, 101).mapToDouble(i -> i / 40.0).toArray();
        Nonlinearity f = Spline.fit(
                a,
                Arrays.stream(a)
                        .map(x -> Math.sin(x) + 0.03 * random.nextGaussian())
                        .toArray());
        for (double x = -2; x <= 2; x += 0.1) {
            assertThat(f.value(x)).isCloseTo(Math.sin(x), within(0.02));
            assertThat(f.derivative(x)).isCloseTo(Math.cos(x), within(0.1));
        }
        assertThat(f.value(9)).isEqualTo(f.value(2.5));
        assertThat(Spline.parse(f.portableSpec().orElseThrow().replace("measured:spline=", ""))
                        .value(0.7))
                .isEqualTo(f.value(0.7));
    }

    @Test
    void theOscillatorHasItsTwoCornerFrequencies() {
        GeneralNeuron oscillator = new BandpassOscillator(0.5, 40, 3, 0.3).neuron();
        assertAtRest(oscillator);
        assertThat(traceAndDeterminant(oscillator))
                .containsExactly(new double[] {-(2 + 1 / 40.0), 2 / 40.0}, within(1e-14));
    }

    @Test
    void theAmplifiersGainIsHalvedAtTheKnownOutputPower() {
        double full = Math.exp(3.04);
        assertThat(new OpticalAmplifier(1, 3.04, 1e-12).neuron().initialState()[0])
                .isCloseTo(3.04, within(1e-9));
        GeneralNeuron halved = new OpticalAmplifier(1, 3.04, 2 * Math.log(2) / (full - 2)).neuron();
        assertAtRest(halved);
        assertThat(halved.output(halved.initialState(), 0)).isCloseTo(full * Math.log(2) / (full - 2), within(1e-12));
    }

    @Test
    void theLaserHasItsThresholdAndRelaxationFrequency() {
        assertThat(laser(15.3e-3, 0).initialState()[0]).isLessThan(1e-5);
        assertThat(laser(20.354e-3, 0).initialState()[0]).isCloseTo(1, within(1e-3));
        assertAtRest(laser(20e-3, 5e-7));
        // ω² = g (I − I_th) / e.
        assertThat(Math.sqrt(traceAndDeterminant(laser(20.354e-3, 0))[1]) / 1e-10)
                .isCloseTo(Math.sqrt(1.2e4 * 5e-3 / 1.602e-19), withinPercentage(0.1));
    }
}
