package org.fitdnn.kernels;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** The vector shape of this machine. */
final class Lanes {
    static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED.length() > Kernels.PADDING
            ? FloatVector.SPECIES_512
            : FloatVector.SPECIES_PREFERRED;
    static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);
    static final int COUNT = FLOATS.length();

    private Lanes() {}

    /** Without real vectors the Vector API is emulated, which is far slower than plain loops. */
    static boolean areFast() {
        return COUNT >= 4;
    }

    static FloatVector load(float[] data, int offset) {
        return FloatVector.fromArray(FLOATS, data, offset);
    }

    static FloatVector all(float value) {
        return FloatVector.broadcast(FLOATS, value);
    }
}
