package org.fitdnn.api.hardware;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * Derivatives for impairments that bring none of their own. Clipping and quantisation have no slope that could train a
 * weight, so the error passes straight through them.
 */
final class Slopes {
    private static final double STEP = 1e-6;

    private Slopes() {}

    static double of(DoubleUnaryOperator f, double at) {
        double step = STEP * Math.max(1, Math.abs(at));
        double middle = f.applyAsDouble(at);
        double left = (middle - f.applyAsDouble(at - step)) / step;
        double right = (f.applyAsDouble(at + step) - middle) / step;
        return isSmooth(left, right) ? (left + right) / 2 : 1;
    }

    /** A generator may mix its steps, as a filter does, so each step is moved on its own. */
    static void pullBack(Impairment generator, double[] signal, double[] error) {
        double[] middle = generated(generator, signal, 0, 0);
        if (Arrays.equals(middle, signal) && leavesAlone(generator, signal)) {
            return;
        }
        double[] pulled = new double[signal.length];
        for (int i = 0; i < signal.length; i++) {
            double step = STEP * Math.max(1, Math.abs(signal[i]));
            double[] below = generated(generator, signal, i, -step);
            double[] above = generated(generator, signal, i, step);
            boolean smooth = false;
            for (int j = 0; j < signal.length; j++) {
                double left = (middle[j] - below[j]) / step;
                double right = (above[j] - middle[j]) / step;
                if (isSmooth(left, right)) {
                    smooth = true;
                    pulled[i] += error[j] * (left + right) / 2;
                }
            }
            pulled[i] = smooth ? pulled[i] : error[i];
        }
        System.arraycopy(pulled, 0, error, 0, error.length);
    }

    /** Steps that are all 0 say nothing about a gain, so others are tried too. */
    private static boolean leavesAlone(Impairment generator, double[] signal) {
        double[] shifted = Arrays.stream(signal).map(value -> value + STEP).toArray();
        return Arrays.equals(generated(generator, shifted, 0, 0), shifted);
    }

    private static double[] generated(Impairment generator, double[] signal, int moved, double by) {
        double[] copy = signal.clone();
        if (copy.length > 0) {
            copy[moved] += by;
        }
        generator.generate(copy);
        return copy;
    }

    private static boolean isSmooth(double left, double right) {
        return left != 0 && right != 0 && Math.abs(left - right) <= 1e-2 * Math.max(1, Math.abs(left));
    }
}
