package org.fitdnn.neurons;

import java.util.function.DoubleUnaryOperator;
import org.fitdnn.api.neuron.Nonlinearity;

/** A function given with its derivative. */
record Smooth(DoubleUnaryOperator f, DoubleUnaryOperator slope) implements Nonlinearity {
    static Smooth of(DoubleUnaryOperator f, DoubleUnaryOperator slope) {
        return new Smooth(f, slope);
    }

    @Override
    public double value(double a) {
        return f.applyAsDouble(a);
    }

    @Override
    public double derivative(double a) {
        return slope.applyAsDouble(a);
    }
}
