package org.fitdnn.internal.kernels;

/**
 * One loop as the points of a slot meet it. At the point q it delivers x from between two neighbouring rows of a tape, with
 * the gain target + excess · fade_q. It serves one thread.
 */
public final class DelayLine {
    /** Smaller gains and fades could make products that are subnormal and slow. */
    private static final double NEGLIGIBLE = 1e-15;

    final int[] sources;
    final double[] fractions;
    final double[] fades;
    final float[] roundedFractions;
    final float[] roundedFades;
    final int width;
    double target;
    double excess;
    double targetError;
    double excessError;
    private int firstLive;

    /**
     * @param sources for each point, where the earlier row lies, counted from the slot's start on the tape
     * @param fractions the share of the row after it
     * @param width the length of a row
     */
    public DelayLine(int[] sources, double[] fractions, double[] fades, int width) {
        this.sources = sources;
        this.fractions = fractions;
        this.fades = fades;
        this.width = width;
        roundedFractions = new float[sources.length];
        roundedFades = new float[sources.length];
        for (int q = 0; q < sources.length; q++) {
            roundedFractions[q] = rounded(fractions[q]);
            roundedFades[q] = rounded(fades[q]);
        }
    }

    static float rounded(double value) {
        return Math.abs(value) < NEGLIGIBLE ? 0 : (float) value;
    }

    /** Says that its target is always 0, so that the points before its first fade can be left out. */
    public DelayLine withoutTarget() {
        while (firstLive < fades.length && fades[firstLive] == 0) {
            firstLive++;
        }
        return this;
    }

    int begin(int firstPoint) {
        return Math.max(firstPoint, firstLive);
    }

    /** Sets the gain for a slot. */
    public DelayLine at(double newTarget, double newExcess) {
        target = newTarget;
        excess = newExcess;
        return this;
    }

    /** After {@link Reals#feedBack}, the gradient in the target. */
    public double targetError() {
        return targetError;
    }

    /** The same for the excess. */
    public double excessError() {
        return excessError;
    }
}
