package org.fitdnn.neurons.internal.device;

import java.util.function.DoubleUnaryOperator;

/**
 * What a curve does to drives of bias + scale · a, where a is normally distributed with σ = 1.
 *
 * @param bias the middle of the window
 * @param scale its half width
 * @param swing the slope in a of the best straight line
 * @param spread the standard deviation of the output
 */
record Window(double bias, double scale, double swing, double spread) {
    /** The paper's neuron, after which the others are scaled. */
    static final Window SINE = on(Math::sin, 0, 1);

    static Window on(DoubleUnaryOperator curve, double bias, double scale) {
        double middle = curve.applyAsDouble(bias);
        double weights = 0;
        double sum = 0;
        double squares = 0;
        double withA = 0;
        double aSquares = 0;
        for (double a = -3; a <= 3; a += 0.25) {
            double weight = Math.exp(-a * a / 2);
            double change = curve.applyAsDouble(bias + scale * a) - middle;
            weights += weight;
            sum += weight * change;
            squares += weight * change * change;
            withA += weight * a * change;
            aSquares += weight * a * a;
        }
        return new Window(
                bias,
                scale,
                withA / Math.sqrt(aSquares * weights),
                Math.sqrt(Math.max(0, squares - sum * sum / weights) / weights));
    }

    /** The share of the output's variance that no straight line explains. */
    double nonlinearity() {
        return spread == 0 ? 0 : 1 - swing * swing / (spread * spread);
    }
}
