package org.fitdnn.api.solver;

/**
 * What a bench can set, and training keeps to. Each limit may be infinite.
 *
 * @param leastGain the lowest M_d; 0 for a passive modulator
 * @param mostGain the highest M_d
 * @param bias the largest |b|
 */
public record SignalLimits(double leastGain, double mostGain, double bias) {
    public static final SignalLimits NONE = ofGain(Double.POSITIVE_INFINITY);

    /** Only |M_d| is limited. */
    public static SignalLimits ofGain(double largest) {
        return new SignalLimits(-largest, largest, Double.POSITIVE_INFINITY);
    }

    /** What both allow. */
    public SignalLimits and(SignalLimits other) {
        return new SignalLimits(
                Math.max(leastGain, other.leastGain), Math.min(mostGain, other.mostGain), Math.min(bias, other.bias));
    }
}
