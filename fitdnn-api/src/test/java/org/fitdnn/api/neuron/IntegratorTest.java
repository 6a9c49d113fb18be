package org.fitdnn.api.neuron;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.Function;
import org.junit.jupiter.api.Test;

class IntegratorTest {
    /** s′ = α (a − s). */
    private record LowPass(double alpha) implements GeneralNeuron {
        @Override
        public double[] initialState() {
            return new double[1];
        }

        @Override
        public void rate(double[] state, double a, double[] rate) {
            rate[0] = alpha * (a - state[0]);
        }

        @Override
        public double output(double[] state, double a) {
            return state[0];
        }
    }

    private static double error(Function<GeneralNeuron, Integrator> method, double alpha, int steps) {
        Integrator integrator = method.apply(new LowPass(alpha));
        double[] state = {0};
        for (int i = 0; i < steps; i++) {
            assertThat(integrator.step(state, (double) i / steps, 1.0 / steps, Math::cos))
                    .isTrue();
        }
        return state[0] - alpha * (alpha * Math.cos(1) + Math.sin(1) - alpha * Math.exp(-alpha)) / (alpha * alpha + 1);
    }

    @Test
    void bothMethodsAreOfOrderFour() {
        assertThat(error(Integrator::explicit, 1, 16) / error(Integrator::explicit, 1, 32))
                .isCloseTo(16, within(1.0));
        assertThat(error(Integrator::implicit, 1, 16) / error(Integrator::implicit, 1, 32))
                .isCloseTo(16, within(1.0));
    }

    @Test
    void theImplicitOneDampsAStiffState() {
        assertThat(error(Integrator::implicit, 1e9, 2)).isCloseTo(0, within(1e-8));
    }

    @Test
    void theResponseTimeOfALowPassIsTheInverseOfItsRate() {
        for (double alpha : new double[] {1e-4, 1, 3e11}) {
            assertThat(ResponseTime.of(new LowPass(alpha)).orElseThrow()).isCloseTo(1 / alpha, withinPercentage(0.1));
        }
        assertThat(ResponseTime.of(new LowPass(0))).isEmpty();
    }

    @Test
    void theGainIsTheTransferFunction() {
        Equilibrium equilibrium = new Equilibrium(new LowPass(3));
        double[] rest = equilibrium.rest(new double[1], 0.25).orElseThrow();
        assertThat(rest).containsExactly(new double[] {0.25}, within(1e-12));
        assertThat(equilibrium.gain(rest, 0.25, 5)).isCloseTo(3.0 / 8, within(1e-9));
    }
}
