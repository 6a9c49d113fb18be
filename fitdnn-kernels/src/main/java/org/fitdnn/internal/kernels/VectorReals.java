package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Lanes.COUNT;
import static org.fitdnn.internal.kernels.Lanes.FLOATS;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;

/** {@link Reals} in float32, on vectors. Rows are padded, so no loop has a tail. */
final class VectorReals extends Reals {
    /** Adding and then taking away this much flushes what has decayed to 0, before it turns subnormal and slow. */
    private static final float TINY = 1e-14f;

    private final float[] values;
    private final float[] partialSums = new float[COUNT];

    VectorReals(int length) {
        values = new float[length];
    }

    private static float[] of(Reals other) {
        return ((VectorReals) other).values;
    }

    @Override
    public Reals like(int length) {
        return new VectorReals(length);
    }

    @Override
    public int width(int lanes) {
        return Kernels.padded(lanes);
    }

    @Override
    public int length() {
        return values.length;
    }

    @Override
    public float[] floats() {
        return values;
    }

    @Override
    public double get(int index) {
        return values[index];
    }

    @Override
    public void set(int index, double value) {
        values[index] = (float) value;
    }

    @Override
    public void fill(int at, int length, double value) {
        Arrays.fill(values, at, at + length, (float) value);
    }

    @Override
    public void copy(int at, Reals source, int from, int length) {
        System.arraycopy(of(source), from, values, at, length);
    }

    @Override
    public void load(int at, float[] source, int from, int step, int count) {
        for (int i = 0; i < count; i++) {
            values[at + i] = source[from + i * step];
        }
    }

    @Override
    public void store(int at, float[] target, int to, int step, int count) {
        for (int i = 0; i < count; i++) {
            target[to + i * step] = values[at + i];
        }
    }

    @Override
    public void repeat(int at, int times, Reals source, int from, int width, double shift) {
        float[] row = of(source);
        for (int lane = 0; lane < width; lane += COUNT) {
            FloatVector value = fromArray(FLOATS, row, from + lane).add((float) shift);
            for (int time = 0; time < times; time++) {
                value.intoArray(values, at + time * width + lane);
            }
        }
    }

    @Override
    public void add(int at, double scale, Reals source, int from, int length) {
        float[] added = of(source);
        for (int i = 0; i < length; i += COUNT) {
            fromArray(FLOATS, added, from + i)
                    .fma(broadcast(FLOATS, (float) scale), fromArray(FLOATS, values, at + i))
                    .intoArray(values, at + i);
        }
    }

    @Override
    public void multiply(int at, Reals source, int from, int length) {
        float[] factors = of(source);
        for (int i = 0; i < length; i += COUNT) {
            fromArray(FLOATS, factors, from + i)
                    .mul(fromArray(FLOATS, values, at + i))
                    .intoArray(values, at + i);
        }
    }

    @Override
    public double total(int at, int length) {
        FloatVector sum = FloatVector.zero(FLOATS);
        for (int i = 0; i < length; i += COUNT) {
            sum = sum.add(fromArray(FLOATS, values, at + i));
        }
        sum.intoArray(partialSums, 0);
        return VectorProducts.sum(partialSums, 0);
    }

    @Override
    public double dot(int at, Reals source, int from, int length) {
        float[] factors = of(source);
        FloatVector sum = FloatVector.zero(FLOATS);
        for (int i = 0; i < length; i += COUNT) {
            sum = fromArray(FLOATS, values, at + i).fma(fromArray(FLOATS, factors, from + i), sum);
        }
        sum.intoArray(partialSums, 0);
        return VectorProducts.sum(partialSums, 0);
    }

    @Override
    public void transform(int at, Coefficients matrix, Reals source, int from, int width) {
        float[] in = of(source);
        int columns = matrix.columns;
        for (int lane = 0; lane < width; lane += COUNT) {
            for (int row = 0; row < matrix.rows; row++) {
                FloatVector sum = FloatVector.zero(FLOATS);
                for (int column = 0; column < columns; column++) {
                    sum = broadcast(FLOATS, matrix.rounded[row * columns + column])
                            .fma(fromArray(FLOATS, in, from + column * width + lane), sum);
                }
                sum.add(TINY).sub(TINY).intoArray(values, at + row * width + lane);
            }
        }
    }

    @Override
    public void gather(int length, Taps taps, Reals history, int base) {
        float[] past = of(history);
        int done = 0;
        for (; done + 6 * COUNT <= length; done += 6 * COUNT) {
            gatherSix(done, taps, past, base);
        }
        for (; done < length; done += 2 * COUNT) {
            gatherTwo(done, Math.min(length - COUNT, done + COUNT), taps, past, base);
        }
    }

    private void gatherSix(int first, Taps taps, float[] past, int base) {
        FloatVector s0 = fromArray(FLOATS, values, first);
        FloatVector s1 = fromArray(FLOATS, values, first + COUNT);
        FloatVector s2 = fromArray(FLOATS, values, first + 2 * COUNT);
        FloatVector s3 = fromArray(FLOATS, values, first + 3 * COUNT);
        FloatVector s4 = fromArray(FLOATS, values, first + 4 * COUNT);
        FloatVector s5 = fromArray(FLOATS, values, first + 5 * COUNT);
        for (int tap = 0; tap < taps.count; tap++) {
            FloatVector weight = broadcast(FLOATS, taps.rounded[tap]);
            int at = (base + taps.offsets[tap] + first) & View.INDEX_BITS;
            s0 = weight.fma(fromArray(FLOATS, past, at), s0);
            s1 = weight.fma(fromArray(FLOATS, past, at + COUNT), s1);
            s2 = weight.fma(fromArray(FLOATS, past, at + 2 * COUNT), s2);
            s3 = weight.fma(fromArray(FLOATS, past, at + 3 * COUNT), s3);
            s4 = weight.fma(fromArray(FLOATS, past, at + 4 * COUNT), s4);
            s5 = weight.fma(fromArray(FLOATS, past, at + 5 * COUNT), s5);
        }
        s0.intoArray(values, first);
        s1.intoArray(values, first + COUNT);
        s2.intoArray(values, first + 2 * COUNT);
        s3.intoArray(values, first + 3 * COUNT);
        s4.intoArray(values, first + 4 * COUNT);
        s5.intoArray(values, first + 5 * COUNT);
    }

    /** Two vectors, which may be the same one. */
    private void gatherTwo(int first, int second, Taps taps, float[] past, int base) {
        FloatVector low = fromArray(FLOATS, values, first);
        FloatVector high = fromArray(FLOATS, values, second);
        for (int tap = 0; tap < taps.count; tap++) {
            FloatVector weight = broadcast(FLOATS, taps.rounded[tap]);
            low = weight.fma(fromArray(FLOATS, past, base + taps.offsets[tap] + first), low);
            high = weight.fma(fromArray(FLOATS, past, base + taps.offsets[tap] + second), high);
        }
        low.intoArray(values, first);
        high.intoArray(values, second);
    }

    @Override
    public void spread(int length, Taps taps, Reals history, int base, Reals error) {
        float[] past = of(history);
        float[] errors = of(error);
        for (int tap = 0; tap < taps.count; tap++) {
            int at = base + taps.offsets[tap];
            FloatVector weight = broadcast(FLOATS, taps.rounded[tap]);
            FloatVector overlap = FloatVector.zero(FLOATS);
            for (int i = 0; i < length; i += COUNT) {
                FloatVector each = fromArray(FLOATS, errors, i);
                each.fma(weight, fromArray(FLOATS, values, at + i)).intoArray(values, at + i);
                overlap = each.fma(fromArray(FLOATS, past, at + i), overlap);
            }
            overlap.intoArray(partialSums, 0);
            taps.overlaps[tap] = VectorProducts.sum(partialSums, 0);
        }
    }
}
