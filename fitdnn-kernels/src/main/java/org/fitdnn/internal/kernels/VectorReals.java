package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Simd.COUNT;
import static org.fitdnn.internal.kernels.Simd.FLOATS;

import jdk.incubator.vector.FloatVector;

/** {@link Reals} in float32, on vectors. Rows are padded, so no loop has a tail. */
final class VectorReals extends Reals {
    /** Adding and then taking away this much flushes what has decayed to 0, before it turns subnormal and slow. */
    static final float TINY = 1e-14f;

    private final float[] values;
    private final float[] partialSums = new float[2 * COUNT];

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
        int whole = FLOATS.loopBound(length);
        for (int i = 0; i < whole; i += COUNT) {
            broadcast(FLOATS, (float) value).intoArray(values, at + i);
        }
        for (int i = whole; i < length; i++) {
            values[at + i] = (float) value;
        }
    }

    @Override
    public void copy(int at, Reals source, int from, int length) {
        if (length == COUNT) {
            fromArray(FLOATS, of(source), from).intoArray(values, at);
        } else {
            System.arraycopy(of(source), from, values, at, length);
        }
    }

    @Override
    public void recall(int at, Reals source, int from, int length) {
        recall(of(source), from, values, at, length);
    }

    /** From the end, or the processor would not fetch the tape ahead. */
    static void recall(float[] source, int from, float[] target, int at, int length) {
        for (int i = length - COUNT; i >= 0; i -= COUNT) {
            fromArray(FLOATS, source, from + i).intoArray(target, at + i);
        }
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
    public void noise(long[] keys, float sigma, int rows) {
        VectorNoise.ofThisThread().fillLanes(keys, sigma, values, rows);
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
    public void addToRows(int at, int times, Reals source, int from, int width, double shift) {
        float[] row = of(source);
        for (int lane = 0; lane < width; lane += COUNT) {
            FloatVector value = fromArray(FLOATS, row, from + lane).add((float) shift);
            for (int i = at + lane, end = at + times * width; i < end; i += width) {
                value.add(fromArray(FLOATS, values, i)).intoArray(values, i);
            }
        }
    }

    @Override
    public void blend(int at, double first, double second, Reals source, int from, int further, int length) {
        float[] in = of(source);
        for (int i = 0; i < length; i += COUNT) {
            fromArray(FLOATS, in, from + i)
                    .fma(
                            broadcast(FLOATS, (float) first),
                            fromArray(FLOATS, in, from + further + i).mul((float) second))
                    .intoArray(values, at + i);
        }
    }

    @Override
    public double dot(int at, Reals other, int from, int length) {
        float[] factors = of(other);
        FloatVector sum = FloatVector.zero(FLOATS);
        for (int i = 0; i < length; i += COUNT) {
            sum = fromArray(FLOATS, values, at + i).fma(fromArray(FLOATS, factors, from + i), sum);
        }
        sum.intoArray(partialSums, 0);
        return VectorProducts.sum(partialSums, 0);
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
    public void addRows(int at, int times, Reals source, int from, int width) {
        float[] rows = of(source);
        for (int lane = 0; lane < width; lane += COUNT) {
            FloatVector sum = fromArray(FLOATS, values, at + lane);
            for (int time = 0; time < times; time++) {
                sum = sum.add(fromArray(FLOATS, rows, from + time * width + lane));
            }
            sum.intoArray(values, at + lane);
        }
    }

    @Override
    public void products(int at, int rows, Reals left, Reals right, int from, int width, Reals sum, int sumAt) {
        float[] first = of(left);
        float[] second = of(right);
        for (int lane = 0; lane < width; lane += COUNT) {
            FloatVector total = FloatVector.zero(FLOATS);
            for (int i = lane, end = rows * width; i < end; i += width) {
                FloatVector product = fromArray(FLOATS, first, from + i).mul(fromArray(FLOATS, second, from + i));
                product.intoArray(values, at + i);
                total = total.add(product);
            }
            total.intoArray(of(sum), sumAt + lane);
        }
    }

    @Override
    public void relax(int at, int rows, int step, double keep) {
        FloatVector kept = broadcast(FLOATS, DelayLine.rounded(keep));
        for (int lane = 0; lane < Math.abs(step); lane += COUNT) {
            FloatVector value = fromArray(FLOATS, values, at + lane - step);
            for (int row = 0, i = at + lane; row < rows; row++, i += step) {
                value = value.fma(kept, fromArray(FLOATS, values, i));
                value.add(TINY).sub(TINY).intoArray(values, i);
            }
        }
    }

    @Override
    public void cross(
            int at, Coefficients table, Reals source, int from, Reals edges, int edgeFrom, int edgeTo, int width) {
        for (int first = 0; first < table.inner; first += Coefficients.TILE) {
            for (int lane = 0; lane < width; lane += COUNT) {
                VectorPanels.cross(
                        table,
                        first,
                        of(source),
                        from + lane,
                        values,
                        at + first * width + lane,
                        of(edges),
                        edgeFrom + lane,
                        edgeTo + lane,
                        width);
            }
        }
    }

    @Override
    public void gather(int at, int length, Taps taps, int place, Reals tape, int slot) {
        for (int done = 0; done < length; done += VectorTaps.TILE) {
            VectorTaps.gather(values, at + done, length, slot * length + done, taps, place, of(tape));
        }
    }

    @Override
    public void gatherBack(int at, int length, Taps taps, int place, Reals errors, int slot, Reals x, Reals overlaps) {
        for (int done = 0; done < length; done += VectorTaps.TILE) {
            VectorTaps.gatherBack(
                    values,
                    at + done,
                    length,
                    slot * length + done,
                    length - done,
                    taps,
                    place,
                    of(errors),
                    of(x),
                    of(overlaps));
        }
    }

    @Override
    int sumLength() {
        return COUNT;
    }

    @Override
    public void feed(DelayLine line, int firstPoint, int points, Reals tape, int base) {
        VectorTaps.feed(values, line, firstPoint, points, of(tape), base);
    }

    @Override
    public void feedBack(DelayLine line, int firstPoint, int points, Reals tape, int base, Reals tapeError) {
        FloatVector.zero(FLOATS).intoArray(partialSums, 0);
        FloatVector.zero(FLOATS).intoArray(partialSums, COUNT);
        for (int lane = 0; lane < line.width; lane += Simd.STRIDE) {
            VectorTaps.feedBack(values, line, firstPoint, points, of(tapeError), base, lane);
            VectorTaps.overlap(values, line, firstPoint, points, of(tape), base, lane, partialSums);
        }
        line.targetError = VectorProducts.sum(partialSums, 0);
        line.excessError = VectorProducts.sum(partialSums, COUNT);
    }
}
