package org.fitdnn.api.data;

import java.util.List;
import java.util.Locale;
import org.fitdnn.api.plugin.Names;

/** What a data set asks of a network. */
public enum Goal {
    /** Name each sample's class. */
    CLASSIFICATION,
    /** Give real numbers. */
    REGRESSION,
    /** Give an image of the input's shape, with values in [0, 1]. */
    RECONSTRUCTION,
    /** Nothing: the samples come without targets, and can only be predicted. */
    NONE;

    public static Goal named(String label) {
        return Names.find("goal", label, List.of(values()), Goal::label);
    }

    /** The name in files. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
