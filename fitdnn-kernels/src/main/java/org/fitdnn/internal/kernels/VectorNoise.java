package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;
import static org.fitdnn.internal.kernels.Polynomials.NOISE_GROUP;
import static org.fitdnn.internal.kernels.Simd.COUNT;
import static org.fitdnn.internal.kernels.Simd.FLOATS;

import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/**
 * The Box-Muller noise of {@link ScalarElementwise#addNoise}, in passes over a small buffer: the JIT gives up on
 * vectors in a method that does all the steps at once.
 */
final class VectorNoise {
    private static final int CHUNK = 1024;
    private static final int HALF = NOISE_GROUP / 2;
    private static final float LN2 = (float) StrictMath.log(2);
    private static final ThreadLocal<VectorNoise> OWN = ThreadLocal.withInitial(VectorNoise::new);

    // The buffer has rows of HALF values, and each two rows are the halves of Box-Muller pairs. A row holds
    // neighbouring positions of one key, or one position of several keys. These are the positions at which the rows
    // begin.
    private static final int[] ALONG_A_KEY =
            IntStream.range(0, CHUNK / HALF).map(row -> row * HALF).toArray();
    private static final int[] ACROSS_KEYS = IntStream.range(0, CHUNK / HALF)
            .map(row -> cosineOf(row / 2) + row % 2 * HALF)
            .toArray();

    /** For each column, the halves of its key. The lower one counts the positions. */
    private final int[] lows = new int[HALF];

    private final int[] highs = new int[HALF];
    private final int[] bits = new int[CHUNK];
    private final float[] radii = new float[CHUNK / 2];
    private final float[] normals = new float[CHUNK];

    /** One call site for three passes keeps the JIT from inlining them into one method. */
    private final IntConsumer[] passes = {this::hash, this::findRadii, this::turn};

    private int first;
    private int[] positions = ALONG_A_KEY;

    private VectorNoise() {}

    static VectorNoise ofThisThread() {
        return OWN.get();
    }

    void add(Elementwise functions, long key, float sigma, float[] values, int offset, int length) {
        for (int column = 0; column < HALF; column++) {
            lows[column] = (int) key + column;
            highs[column] = (int) (key >>> 32);
        }
        for (int done = 0; done < length; done += CHUNK) {
            int count = Math.min(CHUNK, length - done);
            draw(done, ALONG_A_KEY, wholeGroups(count));
            functions.addScaled(sigma, normals, 0, values, offset + done, count);
        }
    }

    /** See {@link Reals#noise}. */
    void fillLanes(long[] keys, float sigma, float[] values, int rows) {
        for (int lane = 0; lane < keys.length; lane += HALF) {
            for (int column = 0; column < HALF; column++) {
                lows[column] = (int) keys[lane + column];
                highs[column] = (int) (keys[lane + column] >>> 32);
            }
            for (int done = 0; done < rows; done += ACROSS_KEYS.length) {
                int count = wholeGroups(Math.min(ACROSS_KEYS.length, rows - done)) * HALF;
                draw(done, ACROSS_KEYS, count);
                deal(count, sigma, values, done * keys.length + lane, keys.length, rows - done);
            }
        }
    }

    private void deal(int count, float sigma, float[] values, int at, int width, int rows) {
        for (int i = 0; i < count; i += COUNT) {
            int row = ACROSS_KEYS[i / HALF];
            if (row < rows) {
                fromArray(FLOATS, normals, i).mul(sigma).intoArray(values, at + row * width + (i & (HALF - 1)));
            }
        }
    }

    private static int wholeGroups(int count) {
        return (count + NOISE_GROUP - 1) / NOISE_GROUP * NOISE_GROUP;
    }

    private void draw(int firstPosition, int[] layout, int count) {
        first = firstPosition;
        positions = layout;
        for (IntConsumer pass : passes) {
            pass.accept(count);
        }
    }

    private void hash(int count) {
        for (int column = 0; column < HALF; column += COUNT) {
            IntVector low = IntVector.fromArray(Simd.INTS, lows, column).add(first);
            IntVector high = IntVector.fromArray(Simd.INTS, highs, column);
            for (int row = 0; row < count / HALF; row++) {
                IntVector h = low.add(positions[row]);
                h = h.lanewise(XOR, h.lanewise(LSHR, 16)).mul(Polynomials.MIX1);
                h = h.lanewise(XOR, h.lanewise(LSHR, 13)).add(high).mul(Polynomials.MIX2);
                h = h.lanewise(XOR, h.lanewise(LSHR, 16)).mul(Polynomials.MIX1);
                h.lanewise(XOR, h.lanewise(LSHR, 15)).intoArray(bits, row * HALF + column);
            }
        }
    }

    private void findRadii(int count) {
        for (int pair = 0; pair < count / 2; pair += COUNT) {
            IntVector random =
                    IntVector.fromArray(Simd.INTS, bits, cosineOf(pair)).lanewise(LSHR, 1);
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

    /** A whole turn is 2³². Doubling an angle drops its half turns, which leaves |r| ≤ π/2; they become the radius's sign. */
    private void turn(int count) {
        for (int pair = 0; pair < count / 2; pair += COUNT) {
            int at = cosineOf(pair);
            IntVector angle = IntVector.fromArray(Simd.INTS, bits, at + HALF);
            FloatVector r =
                    ((FloatVector) angle.add(angle).convert(VectorOperators.I2F, 0)).mul((float) (Math.PI * 0x1p-32));
            FloatVector radius = angle.add(1 << 30)
                    .and(Integer.MIN_VALUE)
                    .lanewise(XOR, fromArray(FLOATS, radii, pair).reinterpretAsInts())
                    .reinterpretAsFloats();
            FloatVector z = r.mul(r);
            z.fma(broadcast(FLOATS, Polynomials.C10), broadcast(FLOATS, Polynomials.C8))
                    .fma(z, broadcast(FLOATS, Polynomials.C6))
                    .fma(z, broadcast(FLOATS, Polynomials.C4))
                    .fma(z, broadcast(FLOATS, Polynomials.C2))
                    .fma(z.mul(radius), radius)
                    .intoArray(normals, at);
            FloatVector arc = r.mul(radius);
            z.fma(broadcast(FLOATS, Polynomials.S11), broadcast(FLOATS, Polynomials.S9))
                    .fma(z, broadcast(FLOATS, Polynomials.S7))
                    .fma(z, broadcast(FLOATS, Polynomials.S5))
                    .fma(z, broadcast(FLOATS, Polynomials.S3))
                    .fma(z.mul(arc), arc)
                    .intoArray(normals, at + HALF);
        }
    }

    /** The position of a pair's first value. */
    private static int cosineOf(int pair) {
        return pair + (pair & -HALF);
    }
}
