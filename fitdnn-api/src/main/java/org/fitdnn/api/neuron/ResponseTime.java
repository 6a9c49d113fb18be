package org.fitdnn.api.neuron;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/**
 * How long a device takes to answer a small step: the time at which its output first covers 1 − 1/e of its largest
 * change. What passes to the output at once does not count. For x′ = −αx + f(a) this is 1/α.
 */
public final class ResponseTime {
    private static final double GROWTH = 1.05;
    private static final double SHARE = -Math.expm1(-1);

    private ResponseTime() {}

    /** Around the neuron's rest at a = 0, or beside it if it does not respond there. In model time. */
    public static OptionalDouble of(GeneralNeuron neuron) {
        for (double a : new double[] {0, 0.5, -0.5}) {
            double[] start = neuron.initialState();
            OptionalDouble time =
                    at(neuron, new Equilibrium(neuron).rest(start, a).orElse(start), a);
            if (time.isPresent()) {
                return time;
            }
        }
        return OptionalDouble.empty();
    }

    /** Around this state and drive. Empty if the output does not move, or never settles. */
    public static OptionalDouble at(GeneralNeuron neuron, double[] state, double a) {
        Linearised linear = new Linearised(neuron, state, a);
        Integrator integrator = Integrator.implicit(linear);
        double[] change = linear.initialState();
        List<Double> sizes = new ArrayList<>(List.of(0.0));
        // Steps that grow with the time resolve any time scale, without being told one.
        for (double t = Equilibrium.INSTANT; t < 1e12; t *= GROWTH) {
            if (!integrator.step(change, t, t * (GROWTH - 1), time -> 1)) {
                return OptionalDouble.empty();
            }
            sizes.add(Math.abs(linear.output(change, 0)));
        }
        double level = SHARE * sizes.stream().reduce(0.0, Math::max);
        int after = 0;
        while (sizes.get(after) < level) {
            after++;
        }
        if (after == 0 || after > 0.9 * sizes.size()) {
            return OptionalDouble.empty();
        }
        double beyond = (sizes.get(after) - level) / (sizes.get(after) - sizes.get(after - 1));
        return OptionalDouble.of(Equilibrium.INSTANT * Math.pow(GROWTH, after - beyond));
    }

    /** The equations of small changes around a point. */
    private static final class Linearised implements GeneralNeuron {
        private final int n;
        private final double[] jacobian;
        private final double[] gradient;

        Linearised(GeneralNeuron neuron, double[] state, double a) {
            n = state.length;
            jacobian = new double[n * (n + 1)];
            gradient = new double[n + 1];
            neuron.rateJacobian(state, a, jacobian);
            neuron.outputGradient(state, a, gradient);
        }

        @Override
        public double[] initialState() {
            return new double[n];
        }

        @Override
        public void rate(double[] state, double a, double[] rate) {
            for (int i = 0; i < n; i++) {
                rate[i] = product(jacobian, i * (n + 1), state, a);
            }
        }

        @Override
        public double output(double[] state, double a) {
            return product(gradient, 0, state, a);
        }

        @Override
        public void rateJacobian(double[] state, double a, double[] into) {
            System.arraycopy(jacobian, 0, into, 0, jacobian.length);
        }

        private double product(double[] rows, int from, double[] state, double a) {
            double sum = rows[from + n] * a;
            for (int j = 0; j < n; j++) {
                sum += rows[from + j] * state[j];
            }
            return sum;
        }
    }
}
