package org.fitdnn.hardware;

import java.util.DoubleSummaryStatistics;
import org.fitdnn.api.network.Architecture;

/**
 * What a network asks of a bench with one fibre for each loop.
 *
 * @param slotSeconds θ
 * @param latencySeconds LNθ
 * @param inferencesPerSecond with inputs back to back, leaving the neuron no time to settle between them
 * @param longestFibreMetres the longest loop
 * @param fibreMetres all loops together
 * @param splittingLossDb the least loss of a passive split into D loops, 10 log₁₀ D
 * @param fibreLossDb the loss along the longest loop
 */
public record Budget(
        double slotSeconds,
        double latencySeconds,
        double inferencesPerSecond,
        double longestFibreMetres,
        double fibreMetres,
        double splittingLossDb,
        double fibreLossDb) {
    /** The group delay of standard single-mode fibre (ITU-T G.652.D) at 1550 nm. */
    public static final double FIBRE_SECONDS_PER_METRE = 4.893e-9;

    private static final double FIBRE_DB_PER_METRE = 0.2e-3;

    /** With so many seconds to a unit of model time. */
    public static Budget of(Architecture shape, double timeUnit) {
        double slot = shape.theta() * timeUnit;
        DoubleSummaryStatistics metres = shape.delays().stream()
                .mapToDouble(delay -> delay * slot / FIBRE_SECONDS_PER_METRE)
                .summaryStatistics();
        return new Budget(
                slot,
                shape.slots() * slot,
                1 / (shape.slots() * slot),
                metres.getMax(),
                metres.getSum(),
                10 * Math.log10(shape.loops()),
                FIBRE_DB_PER_METRE * metres.getMax());
    }
}
