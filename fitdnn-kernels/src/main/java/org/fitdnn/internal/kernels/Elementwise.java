package org.fitdnn.internal.kernels;

/** Functions applied entry by entry. Lengths are arbitrary, and an output may be the same range as an input. */
public interface Elementwise {
    /** out = sin(a). */
    void sin(float[] a, int aOffset, float[] out, int outOffset, int length);

    /** out = cos(a). */
    void cos(float[] a, int aOffset, float[] out, int outOffset, int length);

    /** out = tanh(a). */
    void tanh(float[] a, int aOffset, float[] out, int outOffset, int length);

    /** out = exp(a), with a limited to ±87, so that the result is neither infinite nor subnormal. */
    void exp(float[] a, int aOffset, float[] out, int outOffset, int length);

    /** out = scale · a + shift. */
    void affine(float scale, float shift, float[] a, int aOffset, float[] out, int outOffset, int length);

    /** y += scale · x. */
    void addScaled(float scale, float[] x, int xOffset, float[] y, int yOffset, int length);

    /** y *= x. */
    void multiply(float[] x, int xOffset, float[] y, int yOffset, int length);

    /** Limits each value to [low, high]. */
    void clamp(float low, float high, float[] values, int offset, int length);

    /** out = pixel / 255, for unsigned bytes. */
    void pixels(byte[] pixels, int pixelOffset, float[] out, int outOffset, int length);

    /** Adds fresh Gaussian noise that depends on the key and the position within the range alone. */
    void addNoise(long key, float sigma, float[] values, int offset, int length);

    /** One AdamW update of a range whose ends are multiples of 16. */
    void adam(AdamStep step, float[] weights, float[] gradient, float[] mean, float[] square, int from, int to);

    /**
     * The coefficients of w ← keep · w − rate · m / (√v + epsilon), with the bias corrections folded in.
     *
     * @param beta1 the memory of the mean m
     * @param beta2 the memory of the mean square v
     * @param rate the step size
     * @param epsilon what keeps the quotient finite
     * @param keep 1 − ηλ
     */
    record AdamStep(float beta1, float beta2, float rate, float epsilon, float keep) {}
}
