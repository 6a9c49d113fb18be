package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Polynomials.E2;
import static org.fitdnn.internal.kernels.Polynomials.E3;
import static org.fitdnn.internal.kernels.Polynomials.E4;
import static org.fitdnn.internal.kernels.Polynomials.E5;
import static org.fitdnn.internal.kernels.Polynomials.E6;
import static org.fitdnn.internal.kernels.Polynomials.EXP_LIMIT;
import static org.fitdnn.internal.kernels.Polynomials.S11;
import static org.fitdnn.internal.kernels.Polynomials.S3;
import static org.fitdnn.internal.kernels.Polynomials.S5;
import static org.fitdnn.internal.kernels.Polynomials.S7;
import static org.fitdnn.internal.kernels.Polynomials.S9;
import static org.fitdnn.internal.kernels.Polynomials.TINY;
import static org.fitdnn.internal.kernels.Simd.COUNT;
import static org.fitdnn.internal.kernels.Simd.FLOATS;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Elementwise functions on vectors. Each formula stands whole in its loop, since a vector that crosses a call is boxed. */
final class VectorElementwise implements Elementwise {
    /** Adding this rounds to a whole number, which is then found in the lowest bits. */
    private static final float ROUNDER = 0x1.8p23f;

    private static final float PI_HIGH = (float) Math.PI;
    private static final float PI_LOW = (float) (Math.PI - PI_HIGH);
    private static final float LN2_HIGH = (float) StrictMath.log(2);
    private static final float LN2_LOW = (float) (StrictMath.log(2) - LN2_HIGH);

    /** No byte vector is shorter than eight lanes, so narrower machines convert pixels one by one. */
    private static final VectorSpecies<Byte> BYTES = COUNT == 16 ? ByteVector.SPECIES_128 : ByteVector.SPECIES_64;

    private final ScalarElementwise tail = new ScalarElementwise();

    @Override
    public void sin(float[] a, int aOffset, float[] out, int outOffset, int length) {
        int done = sine(0, a, aOffset, out, outOffset, length);
        tail.sin(a, aOffset + done, out, outOffset + done, length - done);
    }

    @Override
    public void cos(float[] a, int aOffset, float[] out, int outOffset, int length) {
        int done = sine(0.5f, a, aOffset, out, outOffset, length);
        tail.cos(a, aOffset + done, out, outOffset + done, length - done);
    }

    /** sin(a + phase · π). */
    private static int sine(float phase, float[] a, int aOffset, float[] out, int outOffset, int length) {
        int bound = FLOATS.loopBound(length);
        for (int i = 0; i < bound; i += COUNT) {
            FloatVector x = fromArray(FLOATS, a, aOffset + i);
            FloatVector rounded = x.fma(broadcast(FLOATS, 1 / PI_HIGH), broadcast(FLOATS, phase))
                    .add(ROUNDER);
            FloatVector turns = rounded.sub(ROUNDER).sub(phase);
            FloatVector r = turns.fma(broadcast(FLOATS, -PI_LOW), turns.fma(broadcast(FLOATS, -PI_HIGH), x));
            FloatVector z = r.mul(r);
            FloatVector series = z.fma(broadcast(FLOATS, S11), broadcast(FLOATS, S9))
                    .fma(z, broadcast(FLOATS, S7))
                    .fma(z, broadcast(FLOATS, S5))
                    .fma(z, broadcast(FLOATS, S3));
            IntVector sign = rounded.reinterpretAsInts().lanewise(VectorOperators.LSHL, 31);
            series.fma(z.mul(r), r)
                    .reinterpretAsInts()
                    .lanewise(VectorOperators.XOR, sign)
                    .reinterpretAsFloats()
                    .intoArray(out, outOffset + i);
        }
        return bound;
    }

    @Override
    public void tanh(float[] a, int aOffset, float[] out, int outOffset, int length) {
        int done = exponential(2, 1, a, aOffset, out, outOffset, length);
        for (int i = outOffset; i < outOffset + done; i += COUNT) {
            FloatVector expm1 = fromArray(FLOATS, out, i);
            expm1.div(expm1.add(2)).intoArray(out, i);
        }
        tail.tanh(a, aOffset + done, out, outOffset + done, length - done);
    }

    @Override
    public void exp(float[] a, int aOffset, float[] out, int outOffset, int length) {
        int done = exponential(1, 0, a, aOffset, out, outOffset, length);
        tail.exp(a, aOffset + done, out, outOffset + done, length - done);
    }

    /** exp(factor · a) − less, without cancellation when {@code less} is 1. */
    private static int exponential(
            float factor, float less, float[] a, int aOffset, float[] out, int outOffset, int length) {
        int bound = FLOATS.loopBound(length);
        for (int i = 0; i < bound; i += COUNT) {
            FloatVector x = fromArray(FLOATS, a, aOffset + i).mul(factor);
            // Java's min and max take many instructions, since they order −0 and 0.
            x = x.blend(-EXP_LIMIT, x.lt(-EXP_LIMIT)).blend(EXP_LIMIT, x.compare(VectorOperators.GT, EXP_LIMIT));
            FloatVector rounded = x.fma(broadcast(FLOATS, 1 / LN2_HIGH), broadcast(FLOATS, ROUNDER));
            FloatVector power = rounded.sub(ROUNDER);
            FloatVector r = power.fma(broadcast(FLOATS, -LN2_LOW), power.fma(broadcast(FLOATS, -LN2_HIGH), x));
            FloatVector series = r.fma(broadcast(FLOATS, E6), broadcast(FLOATS, E5))
                    .fma(r, broadcast(FLOATS, E4))
                    .fma(r, broadcast(FLOATS, E3))
                    .fma(r, broadcast(FLOATS, E2));
            FloatVector scale = rounded.reinterpretAsInts()
                    .add(Float.MAX_EXPONENT)
                    .lanewise(VectorOperators.LSHL, 23)
                    .reinterpretAsFloats();
            series.fma(r.mul(r), r).fma(scale, scale.sub(less)).intoArray(out, outOffset + i);
        }
        return bound;
    }

    @Override
    public void affine(float scale, float shift, float[] a, int aOffset, float[] out, int outOffset, int length) {
        int done = FLOATS.loopBound(length);
        for (int i = 0; i < done; i += COUNT) {
            fromArray(FLOATS, a, aOffset + i)
                    .fma(broadcast(FLOATS, scale), broadcast(FLOATS, shift))
                    .intoArray(out, outOffset + i);
        }
        tail.affine(scale, shift, a, aOffset + done, out, outOffset + done, length - done);
    }

    @Override
    public void addScaled(float scale, float[] x, int xOffset, float[] y, int yOffset, int length) {
        int done = FLOATS.loopBound(length);
        for (int i = 0; i < done; i += COUNT) {
            fromArray(FLOATS, x, xOffset + i)
                    .fma(broadcast(FLOATS, scale), fromArray(FLOATS, y, yOffset + i))
                    .intoArray(y, yOffset + i);
        }
        tail.addScaled(scale, x, xOffset + done, y, yOffset + done, length - done);
    }

    @Override
    public void multiply(float[] x, int xOffset, float[] y, int yOffset, int length) {
        int done = FLOATS.loopBound(length);
        for (int i = 0; i < done; i += COUNT) {
            fromArray(FLOATS, x, xOffset + i)
                    .mul(fromArray(FLOATS, y, yOffset + i))
                    .intoArray(y, yOffset + i);
        }
        tail.multiply(x, xOffset + done, y, yOffset + done, length - done);
    }

    @Override
    public void clamp(float low, float high, float[] values, int offset, int length) {
        int done = FLOATS.loopBound(length);
        for (int i = offset; i < offset + done; i += COUNT) {
            fromArray(FLOATS, values, i).max(low).min(high).intoArray(values, i);
        }
        tail.clamp(low, high, values, offset + done, length - done);
    }

    @Override
    public void pixels(byte[] pixels, int pixelOffset, float[] out, int outOffset, int length) {
        int done = BYTES.length() == COUNT ? FLOATS.loopBound(length) : 0;
        for (int i = 0; i < done; i += COUNT) {
            IntVector signed = (IntVector) ByteVector.fromArray(BYTES, pixels, pixelOffset + i)
                    .convertShape(VectorOperators.B2I, Simd.INTS, 0);
            ((FloatVector) signed.and(0xff).convert(VectorOperators.I2F, 0))
                    .div(255)
                    .intoArray(out, outOffset + i);
        }
        tail.pixels(pixels, pixelOffset + done, out, outOffset + done, length - done);
    }

    @Override
    public void addNoise(long key, float sigma, float[] values, int offset, int length) {
        VectorNoise.ofThisThread().add(this, key, sigma, values, offset, length);
    }

    @Override
    public void adam(AdamStep step, float[] weights, float[] gradient, float[] mean, float[] square, int from, int to) {
        float beta1 = step.beta1();
        float beta2 = step.beta2();
        for (int i = from; i < to; i += COUNT) {
            FloatVector g = fromArray(FLOATS, gradient, i);
            FloatVector m = fromArray(FLOATS, mean, i)
                    .fma(broadcast(FLOATS, beta1), g.mul(1 - beta1))
                    .add(TINY)
                    .sub(TINY);
            FloatVector v = fromArray(FLOATS, square, i)
                    .fma(broadcast(FLOATS, beta2), g.mul(1 - beta2).fma(g, broadcast(FLOATS, TINY)));
            m.intoArray(mean, i);
            v.intoArray(square, i);
            m.div(v.sqrt().add(step.epsilon()))
                    .fma(
                            broadcast(FLOATS, -step.rate()),
                            fromArray(FLOATS, weights, i).mul(step.keep()))
                    .intoArray(weights, i);
        }
    }
}
