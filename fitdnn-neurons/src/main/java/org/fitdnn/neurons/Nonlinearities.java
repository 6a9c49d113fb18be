package org.fitdnn.neurons;

import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.internal.kernels.Elementwise;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.neurons.internal.formula.FormulaParser;

/** The built-in first-order neurons. */
final class Nonlinearities {
    private static final Elementwise ELEMENTWISE = Kernels.elementwise();

    private Nonlinearities() {}

    static Nonlinearity sin() {
        return new Sinusoid(0, 1, 1, 0);
    }

    static Nonlinearity tanh() {
        return new WithCurve(Smooth.of(Math::tanh, a -> 1 - Math.pow(Math.tanh(a), 2)), new FloatCurve() {
            @Override
            public void values(float[] a, float[] out, int outOffset, int length) {
                ELEMENTWISE.tanh(a, 0, out, outOffset, length);
            }

            @Override
            public void slopes(float[] a, float[] out, int length) {
                ELEMENTWISE.tanh(a, 0, out, 0, length);
                ELEMENTWISE.multiply(out, 0, out, 0, length);
                ELEMENTWISE.affine(-1, 1, out, 0, out, 0, length);
            }
        });
    }

    static Nonlinearity relu() {
        return new WithCurve(Smooth.of(a -> Math.max(0, a), a -> a > 0 ? 1 : 0), new FloatCurve() {
            @Override
            public void values(float[] a, float[] out, int outOffset, int length) {
                System.arraycopy(a, 0, out, outOffset, length);
                ELEMENTWISE.clamp(0, Float.POSITIVE_INFINITY, out, outOffset, length);
            }

            @Override
            public void slopes(float[] a, float[] out, int length) {
                // A ramp too steep to tell from the step, with no branch.
                ELEMENTWISE.affine(1e20f, 0, a, 0, out, 0, length);
                ELEMENTWISE.clamp(0, 1, out, 0, length);
            }
        });
    }

    /** Arithmetic in {@code a}, such as {@code 0.9*sin(a+0.2)^2}, with its derivative worked out. */
    static Nonlinearity formula(String formula) {
        return FormulaParser.curve(formula);
    }

    /** f = β [1 + m cos(2a + 2φ)] / 2, with m = (r − 1) / (r + 1) for the power extinction ratio r. */
    static Nonlinearity machZehnder(double beta, double phi, double extinctionDb) {
        double ratio = Math.pow(10, extinctionDb / 10);
        return new Sinusoid(beta / 2, beta / 2 * (ratio - 1) / (ratio + 1), 2, 2 * phi + Math.PI / 2);
    }

    /** f = η a / (1 + |a|^p). The published form has a^p, which has a pole or no value for negative a. */
    static Nonlinearity mackeyGlass(double eta, double p) {
        return Smooth.of(a -> eta * a / (1 + Math.pow(Math.abs(a), p)), a -> {
            double power = Math.pow(Math.abs(a), p);
            return eta * (1 + (1 - p) * power) / ((1 + power) * (1 + power));
        });
    }

    /** f = P (1 − q_ns − q₀ / (1 + P / P_sat)), for the incident power P = max(0, a + offset). */
    static Nonlinearity saturableAbsorber(
            double saturable, double nonSaturable, double saturationPower, double offset) {
        if (saturable + nonSaturable > 1) {
            throw new BadInputException("q0 + q-ns must be at most 1: no more than all of the light can be absorbed");
        }
        return Smooth.of(
                a -> {
                    double power = Math.max(0, a + offset);
                    return power * (1 - nonSaturable - saturable / (1 + power / saturationPower));
                },
                a -> a + offset > 0
                        ? 1 - nonSaturable - saturable / Math.pow(1 + (a + offset) / saturationPower, 2)
                        : 0);
    }

    private record WithCurve(Smooth f, FloatCurve floatCurve) implements Nonlinearity {
        @Override
        public double value(double a) {
            return f.value(a);
        }

        @Override
        public double derivative(double a) {
            return f.derivative(a);
        }
    }
}
