package org.fitdnn.internal.kernels;

import java.util.Arrays;

/**
 * For each place of a schedule, a range of weighted shifts along a tape: what the loops deliver there. It serves one
 * thread.
 */
public final class Taps {
    /** Smaller weights could make products that are subnormal and slow. */
    private static final double NEGLIGIBLE = 1e-15;

    final int[] firsts;
    final int[] shifts;
    final double[] weights;
    final float[] rounded;
    private final int[] links;

    /**
     * @param firsts the first tap of each place, and then the number of taps
     * @param shifts for each tap, in slots of the tape
     * @param links for each tap, the number of its weight
     */
    public Taps(int[] firsts, int[] shifts, int[] links) {
        this.firsts = firsts;
        this.shifts = shifts;
        this.links = links;
        weights = new double[shifts.length];
        rounded = new float[shifts.length];
    }

    /** Takes the weights, by link. */
    public void weigh(double[] modulations) {
        Arrays.setAll(weights, tap -> modulations[links[tap]]);
        for (int tap = 0; tap < weights.length; tap++) {
            rounded[tap] = Math.abs(weights[tap]) < NEGLIGIBLE ? 0 : (float) weights[tap];
        }
    }

    /** Room for the overlaps of {@link Reals#gatherBack}. */
    public Reals newOverlaps(Reals kind) {
        return kind.like(Math.multiplyExact(links.length, kind.sumLength()));
    }

    /** Adds the overlaps to the gradient, by link, and clears them. */
    public void collect(Reals overlaps, double[] gradient) {
        int length = overlaps.sumLength();
        for (int tap = 0; tap < links.length; tap++) {
            gradient[links[tap]] += overlaps.total(tap * length, length);
        }
        overlaps.fill(0, overlaps.length(), 0);
    }
}
