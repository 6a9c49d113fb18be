package org.fitdnn.api.data;

import java.util.Optional;

/** A random change to a training input. It is shared by threads. */
@FunctionalInterface
public interface Augmentation {
    /** Changes the {@link Schema#features} values from {@code offset} in place. The same key gives the same change. */
    void apply(float[] values, int offset, Schema schema, long key);

    /** Why it cannot be applied to such data, if it cannot. */
    default Optional<String> objection(Schema schema) {
        return Optional.empty();
    }
}
