package org.fitdnn.api.neuron;

/** The function f in x′ = −αx + f(a). Only {@link #value} is required. */
@FunctionalInterface
public non-sealed interface Nonlinearity extends Neuron {
    /** f(a). */
    double value(double a);

    /** f′(a); by default a central difference. */
    default double derivative(double a) {
        double step = Differences.stepAt(a);
        return (value(a + step) - value(a - step)) / (2 * step);
    }

    /** f and f′ on float32 arrays, for training; by default a cubic table. Ask once and keep the result. */
    default FloatCurve floatCurve() {
        return new TabulatedCurve(this);
    }
}
