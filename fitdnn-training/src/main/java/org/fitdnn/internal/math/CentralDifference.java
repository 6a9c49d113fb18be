package org.fitdnn.internal.math;

import java.util.function.DoubleSupplier;

/** The slope of a function in one of the values that it reads. */
public final class CentralDifference {
    private CentralDifference() {}

    /** Moves the value up and down, and puts it back. */
    public static double of(DoubleSupplier function, double[] values, int index, double step) {
        double original = values[index];
        values[index] = original + step;
        double above = function.getAsDouble();
        values[index] = original - step;
        double below = function.getAsDouble();
        values[index] = original;
        return (above - below) / (2 * step);
    }
}
