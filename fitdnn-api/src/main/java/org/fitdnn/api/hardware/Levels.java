package org.fitdnn.api.hardware;

/**
 * The values that one channel of a generator can put out: each multiple of a step, from the lowest to the highest. So 0 is
 * always a level, and a channel that is idle stays silent. Codes count the levels from 0.
 *
 * @param step the distance between two levels
 * @param lowest the lowest level, in steps
 * @param highest the highest level, in steps
 */
public record Levels(double step, long lowest, long highest) {
    /** 2^bits − 1 levels from −fullScale to fullScale, or else 2^bits from 0 to fullScale. The full scale is above 0. */
    public static Levels of(int bits, double fullScale, boolean signed) {
        long highest = Math.max(1, (1L << (signed ? bits - 1 : bits)) - 1);
        return new Levels(fullScale / highest, signed ? -highest : 0, highest);
    }

    /** The value of the code 0. */
    public double offset() {
        return lowest * step;
    }

    /** The highest level. */
    public double fullScale() {
        return highest * step;
    }

    /** The level that is nearest to a value. */
    public double nearest(double value) {
        return step * inSteps(value);
    }

    /** Its code: the level is {@link #offset} + step · code. */
    public long code(double value) {
        return (long) inSteps(value) - lowest;
    }

    private double inSteps(double value) {
        return Math.max((double) lowest, Math.min((double) highest, Math.rint(value / step)));
    }
}
