package org.fitdnn.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/** Signals that are orthogonal, and have a mean square of 1. The first is the constant. */
final class Basis {
    /** What is left of a signal below this share is only the rounding of float32, or of a file's digits. */
    private static final double ROUNDING = 2e-6;

    private final List<double[]> signals = new ArrayList<>();

    Basis(int steps) {
        signals.add(DoubleStream.generate(() -> 1).limit(steps).toArray());
    }

    /** Adds what is new in a signal, if anything, by the method of Gram and Schmidt. It takes the array over. */
    void add(double[] signal) {
        double whole = Math.sqrt(mean(signal, signal));
        remove(signals.get(0), signal);
        double spread = Math.sqrt(mean(signal, signal));
        signals.forEach(known -> remove(known, signal));
        double left = Math.sqrt(mean(signal, signal));
        if (left > ROUNDING * spread && left > ROUNDING * ROUNDING * whole) {
            Arrays.setAll(signal, step -> signal[step] / left);
            signals.add(signal);
        }
    }

    private static void remove(double[] known, double[] signal) {
        double share = mean(known, signal);
        for (int step = 0; step < signal.length; step++) {
            signal[step] -= share * known[step];
        }
    }

    private static double mean(double[] one, double[] other) {
        double sum = 0;
        for (int step = 0; step < one.length; step++) {
            sum += one[step] * other[step];
        }
        return sum / one.length;
    }

    int size() {
        return signals.size();
    }

    double[] get(int index) {
        return signals.get(index);
    }

    float[] rounded(int index) {
        double[] signal = signals.get(index);
        float[] rounded = new float[signal.length];
        for (int step = 0; step < signal.length; step++) {
            rounded[step] = (float) signal[step];
        }
        return rounded;
    }
}
