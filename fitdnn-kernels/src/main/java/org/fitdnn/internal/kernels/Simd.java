package org.fitdnn.internal.kernels;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The vector shape of this machine. Kernels call the Vector API directly, and never through helpers of our own: the JIT
 * always inlines the former, but in a large caller may leave a helper as a call, and a vector that crosses a call is boxed.
 */
final class Simd {
    static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED.length() > Kernels.PADDING
            ? FloatVector.SPECIES_512
            : FloatVector.SPECIES_PREFERRED;
    static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);
    static final int COUNT = FLOATS.length();

    /** Whether a padded row has an even number of vectors. Two can then share an address or a gain, and hide each other's latency. */
    static final boolean PAIRS = COUNT < Kernels.PADDING;

    static final int STRIDE = PAIRS ? 2 * COUNT : COUNT;

    private Simd() {}

    /** Without real vectors the Vector API is emulated, which is far slower than plain loops. */
    static boolean areFast() {
        return COUNT >= 4;
    }
}
