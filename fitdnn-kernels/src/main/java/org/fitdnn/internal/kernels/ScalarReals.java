package org.fitdnn.internal.kernels;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** {@link Reals} in float64. */
final class ScalarReals extends Reals {
    private final double[] values;

    ScalarReals(int length) {
        values = new double[length];
    }

    private static double[] of(Reals other) {
        return ((ScalarReals) other).values;
    }

    @Override
    public Reals like(int length) {
        return new ScalarReals(length);
    }

    @Override
    public int width(int lanes) {
        return lanes;
    }

    @Override
    public int length() {
        return values.length;
    }

    @Override
    public float @Nullable [] floats() {
        return null;
    }

    @Override
    public double get(int index) {
        return values[index];
    }

    @Override
    public void set(int index, double value) {
        values[index] = value;
    }

    @Override
    public void fill(int at, int length, double value) {
        Arrays.fill(values, at, at + length, value);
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
            target[to + i * step] = (float) values[at + i];
        }
    }

    @Override
    public void repeat(int at, int times, Reals source, int from, int width, double shift) {
        double[] row = of(source);
        for (int lane = 0; lane < width; lane++) {
            double value = row[from + lane] + shift;
            for (int time = 0; time < times; time++) {
                values[at + time * width + lane] = value;
            }
        }
    }

    @Override
    public void add(int at, double scale, Reals source, int from, int length) {
        double[] added = of(source);
        for (int i = 0; i < length; i++) {
            values[at + i] += scale * added[from + i];
        }
    }

    @Override
    public void multiply(int at, Reals source, int from, int length) {
        double[] factors = of(source);
        for (int i = 0; i < length; i++) {
            values[at + i] *= factors[from + i];
        }
    }

    @Override
    public double dot(int at, Reals other, int from, int length) {
        double[] factors = of(other);
        double sum = 0;
        for (int i = 0; i < length; i++) {
            sum += values[at + i] * factors[from + i];
        }
        return sum;
    }

    @Override
    public double total(int at, int length) {
        double sum = 0;
        for (int i = at; i < at + length; i++) {
            sum += values[i];
        }
        return sum;
    }

    @Override
    public void addRows(int at, int times, Reals source, int from, int width) {
        double[] rows = of(source);
        for (int lane = 0; lane < width; lane++) {
            for (int time = 0; time < times; time++) {
                values[at + lane] += rows[from + time * width + lane];
            }
        }
    }

    @Override
    public void products(int at, int rows, Reals left, Reals right, int from, int width, Reals sum) {
        for (int i = 0; i < rows * width; i++) {
            values[at + i] = of(left)[from + i] * of(right)[from + i];
        }
        sum.fill(0, width, 0);
        sum.addRows(0, rows, this, at, width);
    }

    @Override
    public void relax(int at, int rows, int step, double keep) {
        for (int lane = 0; lane < Math.abs(step); lane++) {
            double value = values[at + lane - step];
            for (int row = 0, i = at + lane; row < rows; row++, i += step) {
                value = keep * value + values[i];
                values[i] = value;
            }
        }
    }

    @Override
    public void cross(
            int at, Coefficients table, Reals source, int from, Reals edges, int edgeFrom, int edgeTo, int width) {
        double[] in = of(source);
        double[] edge = of(edges);
        int inner = table.inner;
        for (int lane = 0; lane < width; lane++) {
            for (int row = 0, entry = 0; row <= inner; row++) {
                double sum = table.exact[entry++] * edge[edgeFrom + lane];
                for (int column = 0; column < inner; column++) {
                    sum += table.exact[entry++] * in[from + column * width + lane];
                }
                if (row < inner) {
                    values[at + row * width + lane] = sum;
                } else {
                    edge[edgeTo + lane] += sum;
                }
            }
        }
    }

    @Override
    public void gather(int at, int length, Taps taps, int place, Reals tape, int slot) {
        double[] past = of(tape);
        for (int i = 0; i < length; i++) {
            double sum = values[at + i];
            for (int tap = taps.firsts[place], end = taps.firsts[place + 1]; tap < end; tap++) {
                sum += taps.weights[tap] * past[(slot + taps.shifts[tap]) * length + i];
            }
            values[at + i] = sum;
        }
    }

    @Override
    public void gatherBack(int at, int length, Taps taps, int place, Reals errors, int slot, Reals x, Reals overlaps) {
        double[] later = of(errors);
        double[] own = of(x);
        fill(at, length, 0);
        for (int tap = taps.firsts[place]; tap < taps.firsts[place + 1]; tap++) {
            double overlap = 0;
            for (int i = 0, from = (slot + taps.shifts[tap]) * length; i < length; i++) {
                values[at + i] += taps.weights[tap] * later[from + i];
                overlap += own[slot * length + i] * later[from + i];
            }
            of(overlaps)[tap] += overlap;
        }
    }

    @Override
    int sumLength() {
        return 1;
    }

    @Override
    public void feed(DelayLine line, int firstPoint, int points, Reals tape, int base) {
        double[] past = of(tape);
        int width = line.width;
        for (int lane = 0; lane < width; lane++) {
            for (int q = firstPoint, i = lane; q < firstPoint + points; q++, i += width) {
                values[i] += (line.target + line.excess * line.fades[q]) * delayed(line, q, past, base + lane);
            }
        }
    }

    private static double delayed(DelayLine line, int q, double[] past, int base) {
        int from = base + line.sources[q];
        double share = line.fractions[q];
        return share == 0 ? past[from] : past[from] + share * (past[from + line.width] - past[from]);
    }

    @Override
    public void feedBack(DelayLine line, int firstPoint, int points, Reals tape, int base, Reals tapeError) {
        double[] errors = of(tapeError);
        int width = line.width;
        line.targetError = 0;
        line.excessError = 0;
        for (int lane = 0; lane < width; lane++) {
            for (int q = firstPoint, i = lane; q < firstPoint + points; q++, i += width) {
                double overlap = values[i] * delayed(line, q, of(tape), base + lane);
                line.targetError += overlap;
                line.excessError += overlap * line.fades[q];
                double error = values[i] * (line.target + line.excess * line.fades[q]);
                errors[base + lane + line.sources[q]] += (1 - line.fractions[q]) * error;
                errors[base + lane + line.sources[q] + width] += line.fractions[q] * error;
            }
        }
    }
}
