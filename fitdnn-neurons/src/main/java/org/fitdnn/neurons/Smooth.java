package org.fitdnn.neurons;

import java.util.function.DoubleUnaryOperator;
import org.fitdnn.api.neuron.Nonlinearity;

/** A function given with its derivative, and the rules that combine such functions. */
record Smooth(DoubleUnaryOperator f, DoubleUnaryOperator slope) implements Nonlinearity {
    static final Smooth IDENTITY = of(a -> a, a -> 1);

    static Smooth of(DoubleUnaryOperator f, DoubleUnaryOperator slope) {
        return new Smooth(f, slope);
    }

    static Smooth constant(double value) {
        return of(a -> value, a -> 0);
    }

    @Override
    public double value(double a) {
        return f.applyAsDouble(a);
    }

    @Override
    public double derivative(double a) {
        return slope.applyAsDouble(a);
    }

    Smooth plus(Smooth g) {
        return of(a -> value(a) + g.value(a), a -> derivative(a) + g.derivative(a));
    }

    Smooth negated() {
        return of(a -> -value(a), a -> -derivative(a));
    }

    Smooth times(Smooth g) {
        return of(a -> value(a) * g.value(a), a -> derivative(a) * g.value(a) + value(a) * g.derivative(a));
    }

    Smooth over(Smooth g) {
        return of(
                a -> value(a) / g.value(a),
                a -> (derivative(a) - value(a) / g.value(a) * g.derivative(a)) / g.value(a));
    }

    Smooth toThe(Smooth g) {
        return of(a -> Math.pow(value(a), g.value(a)), a -> {
            double base = value(a);
            double exponent = g.value(a);
            return chain(exponent * Math.pow(base, exponent - 1), derivative(a))
                    + chain(Math.pow(base, exponent) * Math.log(base), g.derivative(a));
        });
    }

    /** This function of another. */
    Smooth after(Smooth inner) {
        return of(a -> value(inner.value(a)), a -> chain(derivative(inner.value(a)), inner.derivative(a)));
    }

    Smooth max(Smooth g) {
        return of(a -> Math.max(value(a), g.value(a)), a -> value(a) > g.value(a) ? derivative(a) : g.derivative(a));
    }

    /** What does not change has no effect, even where the outer slope has no value, as in the logarithm of a^2's rule. */
    private static double chain(double outer, double inner) {
        return inner == 0 ? 0 : outer * inner;
    }
}
