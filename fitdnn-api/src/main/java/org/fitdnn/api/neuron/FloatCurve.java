package org.fitdnn.api.neuron;

/** A function and its derivative on whole float32 arrays. Input and output may be the same array. */
public interface FloatCurve {
    /** Sets {@code out[outOffset + i] = f(a[i])} for i below {@code length}, a multiple of 16. */
    void values(float[] a, float[] out, int outOffset, int length);

    /** Sets {@code out[i] = f′(a[i])} for i below {@code length}, a multiple of 16. */
    void slopes(float[] a, float[] out, int length);
}
