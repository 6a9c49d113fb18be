package org.fitdnn.api.network;

import java.util.function.IntToDoubleFunction;

/**
 * How the generator's channels follow their steps: y′ = (step − y) / lag.
 *
 * @param lag the time constant, in slots; 0 for a generator that follows at once
 */
public record LowPass(double lag) {
    /** After so many time constants, what is left of a jump is lost in rounding. */
    private static final double MEMORY = 40;

    /** The generator of a circuit, for slots of length θ. */
    public static LowPass of(Circuit circuit, double theta) {
        return new LowPass(circuit.lag() / theta);
    }

    /** The share of a jump that is still to go after so many slots. */
    public double fade(double slots) {
        return lag > 0 ? Math.exp(-slots / lag) : 0;
    }

    /**
     * A channel at a fraction of a slot.
     *
     * @param steps what it is set to in each slot, from 0 on
     * @param initial its value when slot 0 begins
     */
    public double played(IntToDoubleFunction steps, double initial, int slot, double fraction) {
        double value = steps.applyAsDouble(slot);
        for (int jump = slot; jump >= 0 && slot - jump < MEMORY * lag; jump--) {
            double height = steps.applyAsDouble(jump) - (jump > 0 ? steps.applyAsDouble(jump - 1) : initial);
            value -= height * fade(slot - jump + fraction);
        }
        return value;
    }
}
