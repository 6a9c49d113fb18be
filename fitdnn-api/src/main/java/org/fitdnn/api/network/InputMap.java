package org.fitdnn.api.network;

import java.util.List;
import org.fitdnn.api.plugin.Names;

/** The function g in J = g(W_in [u; 1]). */
public enum InputMap {
    IDENTITY("identity"),
    TANH("tanh"),
    /** π/2 · tanh, which spans the rising flank of the sine. */
    HALF_PI_TANH("half-pi-tanh");

    private final String label;

    InputMap(String label) {
        this.label = label;
    }

    public static InputMap named(String label) {
        return Names.find("input map", label, List.of(values()), InputMap::label);
    }

    /** The name in options and files. */
    public String label() {
        return label;
    }

    public double value(double z) {
        return switch (this) {
            case IDENTITY -> z;
            case TANH -> StrictMath.tanh(z);
            case HALF_PI_TANH -> Math.PI / 2 * StrictMath.tanh(z);
        };
    }

    public double derivative(double z) {
        double tanh = StrictMath.tanh(z);
        return switch (this) {
            case IDENTITY -> 1;
            case TANH -> 1 - tanh * tanh;
            case HALF_PI_TANH -> Math.PI / 2 * (1 - tanh * tanh);
        };
    }
}
