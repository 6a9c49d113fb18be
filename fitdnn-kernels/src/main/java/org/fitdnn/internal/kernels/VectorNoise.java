package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;
import static org.fitdnn.internal.kernels.Lanes.COUNT;
import static org.fitdnn.internal.kernels.Lanes.FLOATS;
import static org.fitdnn.internal.kernels.Polynomials.NOISE_GROUP;

import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/**
 * The Box-Muller noise of {@link ScalarElementwise#addNoise}, in passes over a small buffer: the JIT gives up on
 * vectors in a loop that does all the steps at once.
 */
final class VectorNoise {
    private static final int CHUNK = 1024;
    private static final int HALF = NOISE_GROUP / 2;
    private static final int[] LANE_NUMBERS = IntStream.range(0, COUNT).toArray();
    private static final float LN2 = (float) StrictMath.log(2);

    private final int[] bits = new int[CHUNK];
    private final float[] radii = new float[CHUNK / 2];
    private final float[] phases = new float[CHUNK];

    void add(Elementwise functions, long key, float sigma, float[] values, int offset, int length) {
        for (int done = 0; done < length; done += CHUNK) {
            int count = Math.min(CHUNK, length - done);
            int whole = (count + NOISE_GROUP - 1) / NOISE_GROUP * NOISE_GROUP;
            hash((int) key + done, (int) (key >>> 32), whole);
            findRadii(whole);
            findPhases(whole);
            functions.sin(phases, 0, phases, 0, whole);
            scale(whole);
            functions.addScaled(sigma, phases, 0, values, offset + done, count);
        }
    }

    private void hash(int low, int high, int count) {
        for (int i = 0; i < count; i += COUNT) {
            IntVector h = IntVector.fromArray(Lanes.INTS, LANE_NUMBERS, 0).add(low + i);
            h = h.lanewise(XOR, h.lanewise(LSHR, 16)).mul(Polynomials.MIX1);
            h = h.lanewise(XOR, h.lanewise(LSHR, 13)).add(high).mul(Polynomials.MIX2);
            h = h.lanewise(XOR, h.lanewise(LSHR, 16)).mul(Polynomials.MIX1);
            h.lanewise(XOR, h.lanewise(LSHR, 15)).intoArray(bits, i);
        }
    }

    private void findRadii(int count) {
        for (int pair = 0; pair < count / 2; pair += COUNT) {
            IntVector random =
                    IntVector.fromArray(Lanes.INTS, bits, cosineOf(pair)).lanewise(LSHR, 1);
            IntVector u = ((FloatVector) random.convert(VectorOperators.I2F, 0))
                    .fma(broadcast(FLOATS, 0x1p-31f), broadcast(FLOATS, 0x1p-32f))
                    .reinterpretAsInts();
            IntVector power = u.sub(Polynomials.ROOT_HALF_BITS).lanewise(ASHR, 23);
            FloatVector mantissa = u.sub(power.lanewise(LSHL, 23)).reinterpretAsFloats();
            FloatVector s = mantissa.sub(1).div(mantissa.add(1));
            FloatVector z = s.mul(s);
            FloatVector series = z.fma(broadcast(FLOATS, -4f / 7), broadcast(FLOATS, -4f / 5))
                    .fma(z, broadcast(FLOATS, -4f / 3))
                    .fma(z, broadcast(FLOATS, -4f))
                    .mul(s);
            ((FloatVector) power.convert(VectorOperators.I2F, 0))
                    .fma(broadcast(FLOATS, -2 * LN2), series)
                    .sqrt()
                    .intoArray(radii, pair);
        }
    }

    private void findPhases(int count) {
        for (int pair = 0; pair < count / 2; pair += COUNT) {
            IntVector random = IntVector.fromArray(Lanes.INTS, bits, cosineOf(pair) + HALF);
            FloatVector angle = ((FloatVector) random.convert(VectorOperators.I2F, 0)).mul((float) (Math.PI * 0x1p-31));
            angle.add((float) (Math.PI / 2)).intoArray(phases, cosineOf(pair));
            angle.intoArray(phases, cosineOf(pair) + HALF);
        }
    }

    private void scale(int count) {
        for (int pair = 0; pair < count / 2; pair += COUNT) {
            FloatVector radius = fromArray(FLOATS, radii, pair);
            int at = cosineOf(pair);
            fromArray(FLOATS, phases, at).mul(radius).intoArray(phases, at);
            fromArray(FLOATS, phases, at + HALF).mul(radius).intoArray(phases, at + HALF);
        }
    }

    /** The position of a pair's first value. */
    private static int cosineOf(int pair) {
        return pair + (pair & -HALF);
    }
}
