package org.fitdnn.internal.kernels;

import static org.fitdnn.internal.kernels.Polynomials.E2;
import static org.fitdnn.internal.kernels.Polynomials.E3;
import static org.fitdnn.internal.kernels.Polynomials.E4;
import static org.fitdnn.internal.kernels.Polynomials.E5;
import static org.fitdnn.internal.kernels.Polynomials.E6;
import static org.fitdnn.internal.kernels.Polynomials.EXP_LIMIT;
import static org.fitdnn.internal.kernels.Polynomials.NOISE_GROUP;
import static org.fitdnn.internal.kernels.Polynomials.S11;
import static org.fitdnn.internal.kernels.Polynomials.S3;
import static org.fitdnn.internal.kernels.Polynomials.S5;
import static org.fitdnn.internal.kernels.Polynomials.S7;
import static org.fitdnn.internal.kernels.Polynomials.S9;
import static org.fitdnn.internal.kernels.Polynomials.TINY;

/** Elementwise functions in plain loops. They also finish the tails of the vector ones. */
final class ScalarElementwise implements Elementwise {
    private static final double LN2 = StrictMath.log(2);

    @Override
    public void sin(float[] a, int aOffset, float[] out, int outOffset, int length) {
        for (int i = 0; i < length; i++) {
            out[outOffset + i] = sine(a[aOffset + i]);
        }
    }

    @Override
    public void cos(float[] a, int aOffset, float[] out, int outOffset, int length) {
        for (int i = 0; i < length; i++) {
            out[outOffset + i] = sine(a[aOffset + i] + Math.PI / 2);
        }
    }

    @Override
    public void tanh(float[] a, int aOffset, float[] out, int outOffset, int length) {
        for (int i = 0; i < length; i++) {
            double exp = exponential(2 * a[aOffset + i]);
            out[outOffset + i] = (float) ((exp - 1) / (exp + 1));
        }
    }

    @Override
    public void exp(float[] a, int aOffset, float[] out, int outOffset, int length) {
        for (int i = 0; i < length; i++) {
            out[outOffset + i] = (float) exponential(a[aOffset + i]);
        }
    }

    @Override
    public void affine(float scale, float shift, float[] a, int aOffset, float[] out, int outOffset, int length) {
        for (int i = 0; i < length; i++) {
            out[outOffset + i] = scale * a[aOffset + i] + shift;
        }
    }

    @Override
    public void addScaled(float scale, float[] x, int xOffset, float[] y, int yOffset, int length) {
        for (int i = 0; i < length; i++) {
            y[yOffset + i] += scale * x[xOffset + i];
        }
    }

    @Override
    public void multiply(float[] x, int xOffset, float[] y, int yOffset, int length) {
        for (int i = 0; i < length; i++) {
            y[yOffset + i] *= x[xOffset + i];
        }
    }

    @Override
    public void clamp(float low, float high, float[] values, int offset, int length) {
        for (int i = offset; i < offset + length; i++) {
            values[i] = Math.min(high, Math.max(low, values[i]));
        }
    }

    @Override
    public void pixels(byte[] pixels, int pixelOffset, float[] out, int outOffset, int length) {
        for (int i = 0; i < length; i++) {
            out[outOffset + i] = (pixels[pixelOffset + i] & 0xff) / 255f;
        }
    }

    @Override
    public void addNoise(long key, float sigma, float[] values, int offset, int length) {
        int half = NOISE_GROUP / 2;
        for (int group = 0; group < length; group += NOISE_GROUP) {
            for (int i = group; i < Math.min(length, group + half); i++) {
                double radius = sigma * Math.sqrt(-2 * logarithm(((hash(key, i) >>> 1) + 0.5f) * 0x1p-31f));
                double angle = hash(key, i + half) * (Math.PI * 0x1p-31);
                values[offset + i] += (float) (radius * sine(angle + Math.PI / 2));
                if (i + half < length) {
                    values[offset + i + half] += (float) (radius * sine(angle));
                }
            }
        }
    }

    @Override
    public void adam(AdamStep step, float[] weights, float[] gradient, float[] mean, float[] square, int from, int to) {
        for (int i = from; i < to; i++) {
            float g = gradient[i];
            mean[i] = (step.beta1() * mean[i] + (1 - step.beta1()) * g + TINY) - TINY;
            square[i] = step.beta2() * square[i] + ((1 - step.beta2()) * g * g + TINY);
            weights[i] =
                    step.keep() * weights[i] - step.rate() * mean[i] / ((float) Math.sqrt(square[i]) + step.epsilon());
        }
    }

    private static float sine(double a) {
        double turns = Math.rint(a * (1 / Math.PI));
        double r = (a - turns * Math.PI) * (1 - 2 * ((long) turns & 1));
        double z = r * r;
        return (float) (r + r * z * (S3 + z * (S5 + z * (S7 + z * (S9 + z * S11)))));
    }

    private static double exponential(float a) {
        double limited = Math.min(EXP_LIMIT, Math.max(-EXP_LIMIT, a));
        double power = Math.rint(limited * (1 / LN2));
        double r = limited - power * LN2;
        double scale = Double.longBitsToDouble(((long) power + Double.MAX_EXPONENT) << 52);
        return scale * (1 + r + r * r * (E2 + r * (E3 + r * (E4 + r * (E5 + r * E6)))));
    }

    /** ln u = k ln 2 + 2 artanh((m − 1)/(m + 1)), for u = 2^k m with m near 1. */
    private static double logarithm(float u) {
        int bits = Float.floatToRawIntBits(u);
        int power = (bits - Polynomials.ROOT_HALF_BITS) >> 23;
        double mantissa = Float.intBitsToFloat(bits - (power << 23));
        double s = (mantissa - 1) / (mantissa + 1);
        double z = s * s;
        return power * LN2 + s * (2 + z * (2.0 / 3 + z * (2.0 / 5 + z * (2.0 / 7))));
    }

    /** One half of the key enters before each round, so that streams are not shifted copies of one another. */
    private static int hash(long key, int counter) {
        int h = counter + (int) key;
        h = (h ^ (h >>> 16)) * Polynomials.MIX1;
        h = ((h ^ (h >>> 13)) + (int) (key >>> 32)) * Polynomials.MIX2;
        h = (h ^ (h >>> 16)) * Polynomials.MIX1;
        return h ^ (h >>> 15);
    }
}
