package org.fitdnn.neurons;

import java.util.function.DoubleUnaryOperator;

/** Finds the states of rest. */
final class Roots {
    private Roots() {}

    /** Where a function that is positive at {@code low} and negative at {@code high} crosses zero, by bisection. */
    static double ofFalling(DoubleUnaryOperator f, double low, double high) {
        double left = low;
        double right = high;
        for (int halving = 0; halving < 100; halving++) {
            double middle = (left + right) / 2;
            if (f.applyAsDouble(middle) > 0) {
                left = middle;
            } else {
                right = middle;
            }
        }
        return left;
    }
}
