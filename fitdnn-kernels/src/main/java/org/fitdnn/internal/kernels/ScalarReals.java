package org.fitdnn.internal.kernels;

import static org.fitdnn.internal.kernels.Coefficients.TILE;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** {@link Reals} in float64. */
final class ScalarReals extends Reals {
    private static final boolean VECTORS = Kernels.hasWideVectors();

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
        // The JIT unrolls a loop only if it knows the step.
        for (int i = 0; step == 1 && i < count; i++) {
            values[at + i] = source[from + i];
        }
        for (int i = 0; step != 1 && i < count; i++) {
            values[at + i] = source[from + i * step];
        }
    }

    @Override
    public void store(int at, float[] target, int to, int step, int count) {
        for (int i = 0; step == 1 && i < count; i++) {
            target[to + i] = (float) values[at + i];
        }
        for (int i = 0; step != 1 && i < count; i++) {
            target[to + i * step] = (float) values[at + i];
        }
    }

    @Override
    public void noise(long[] keys, float sigma, int rows) {
        for (int lane = 0; lane < keys.length; lane++) {
            float[] drawn = new float[rows];
            Kernels.elementwise().addNoise(keys[lane], sigma, drawn, 0, rows);
            for (int row = 0; row < rows; row++) {
                values[row * keys.length + lane] = drawn[row];
            }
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
    public void addToRows(int at, int times, Reals source, int from, int width, double shift) {
        double[] row = of(source);
        for (int lane = 0; lane < width; lane++) {
            double value = row[from + lane] + shift;
            for (int i = at + lane, end = at + times * width; i < end; i += width) {
                values[i] += value;
            }
        }
    }

    @Override
    public void blend(int at, double first, double second, Reals source, int from, int further, int length) {
        double[] in = of(source);
        for (int i = 0; i < length; i++) {
            values[at + i] = first * in[from + i] + second * in[from + further + i];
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
    public void products(int at, int rows, Reals left, Reals right, int from, int width, Reals sum, int sumAt) {
        for (int i = 0; i < rows * width; i++) {
            values[at + i] = of(left)[from + i] * of(right)[from + i];
        }
        sum.fill(sumAt, width, 0);
        sum.addRows(sumAt, rows, this, at, width);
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
        double[] edge = of(edges);
        if (VECTORS && width == 1 && table.forward) {
            for (int first = 0; first < table.inner; first += TILE) {
                edge[edgeTo] +=
                        VectorPoints.crossTile(table, first, of(source), from, edge[edgeFrom], values, at + first);
            }
            return;
        }
        for (int first = 0; first < table.inner; first += TILE) {
            for (int lane = 0; lane < width; lane++) {
                edge[edgeTo + lane] += crossTile(
                        table, first, of(source), from + lane, edge[edgeFrom + lane], at + first * width + lane, width);
            }
        }
    }

    /** As in {@link VectorPanels}. Returns what is added to the far edge. */
    private double crossTile(Coefficients table, int firstRow, double[] in, int from, double edge, int at, int width) {
        double[] entries = table.tiles;
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0, end = 0;
        for (int column = table.inner; column >= 0; column--) {
            double value = column > 0 ? in[from + (column - 1) * width] : edge;
            int i = table.tileAt(firstRow) + column * (TILE + 1);
            end += value * entries[i + TILE];
            s0 += value * entries[i];
            s1 += value * entries[i + 1];
            s2 += value * entries[i + 2];
            s3 += value * entries[i + 3];
            s4 += value * entries[i + 4];
            s5 += value * entries[i + 5];
        }
        int last = table.inner - 1 - firstRow;
        values[at + Math.min(last, 5) * width] = s5;
        values[at + Math.min(last, 4) * width] = s4;
        values[at + Math.min(last, 3) * width] = s3;
        values[at + Math.min(last, 2) * width] = s2;
        values[at + Math.min(last, 1) * width] = s1;
        values[at] = s0;
        return end;
    }

    @Override
    public void gather(int at, int length, Taps taps, int place, Reals tape, int slot) {
        double[] past = of(tape);
        for (int done = 0; VECTORS && done < length; done += VectorPoints.WRITTEN) {
            VectorPoints.gather(values, at + done, length, slot * length + done, taps, place, past);
        }
        for (int done = 0; !VECTORS && done < length; done += TILE) {
            double s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0;
            for (int tap = taps.firsts[place], end = taps.firsts[place + 1]; tap < end; tap++) {
                double weight = taps.weights[tap];
                int from = (slot + taps.shifts[tap]) * length + done;
                s0 += weight * past[from];
                s1 += weight * past[from + 1];
                s2 += weight * past[from + 2];
                s3 += weight * past[from + 3];
                s4 += weight * past[from + 4];
                s5 += weight * past[from + 5];
            }
            values[at + done] = s0;
            values[at + done + 1] = s1;
            values[at + done + 2] = s2;
            values[at + done + 3] = s3;
            values[at + done + 4] = s4;
            values[at + done + 5] = s5;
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
            for (int q = line.begin(firstPoint), i = lane + (q - firstPoint) * width;
                    q < firstPoint + points;
                    q++, i += width) {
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
            for (int q = line.begin(firstPoint), i = lane + (q - firstPoint) * width;
                    q < firstPoint + points;
                    q++, i += width) {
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
