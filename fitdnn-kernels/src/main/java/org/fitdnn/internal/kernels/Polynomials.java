package org.fitdnn.internal.kernels;

/** The constants behind the elementwise functions. The coefficients interpolate at Chebyshev points. */
final class Polynomials {
    // sin r = r + r³ (S3 + r² S5 + …) on |r| ≤ π/2
    static final float S3 = -1.6666667e-1f;
    static final float S5 = 8.333333e-3f;
    static final float S7 = -1.984108e-4f;
    static final float S9 = 2.7535934e-6f;
    static final float S11 = -2.4068013e-8f;

    // cos r = 1 + r² (C2 + r² C4 + …) on the same
    static final float C2 = -5.e-1f;
    static final float C4 = 4.166666e-2f;
    static final float C6 = -1.3888652e-3f;
    static final float C8 = 2.477458e-5f;
    static final float C10 = -2.6297516e-7f;

    // exp r = 1 + r + r² (E2 + r E3 + …) on |r| ≤ ln(2)/2
    static final float E2 = 5.e-1f;
    static final float E3 = 1.6666573e-1f;
    static final float E4 = 4.166655e-2f;
    static final float E5 = 8.363767e-3f;
    static final float E6 = 1.3926919e-3f;

    static final float EXP_LIMIT = 87;

    /** The logarithm takes its mantissa between √½ and √2. */
    static final int ROOT_HALF_BITS = Float.floatToRawIntBits((float) Math.sqrt(0.5));

    // The multipliers of MurmurHash3's 32-bit finaliser, which turns a counter into noise.
    static final int MIX1 = 0x85ebca6b;
    static final int MIX2 = 0xc2b2ae35;

    /** Noise comes in groups: 16 cosine halves of Box-Muller pairs, then their 16 sine halves. */
    static final int NOISE_GROUP = 32;

    /** Adam's moments are kept away from the subnormal range, where arithmetic is very slow. */
    static final float TINY = 1e-30f;

    private Polynomials() {}
}
