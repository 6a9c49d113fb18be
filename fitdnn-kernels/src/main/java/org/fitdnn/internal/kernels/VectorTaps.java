package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Lanes.COUNT;
import static org.fitdnn.internal.kernels.Lanes.FLOATS;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;

/** {@link Taps} in float32. Fetching the rows is the limit. */
final class VectorTaps extends Taps {
    /** Smaller numbers, and their products, could turn subnormal and slow. */
    private static final double NEGLIGIBLE = 1e-15;

    private final int width;
    private final float[] history;
    private final float[] line;
    private final float[] rounded;
    private final float[] partialSums;
    private float[] errors = new float[0];

    VectorTaps(int capacity, int length, int lanes) {
        super(capacity, lanes);
        width = Kernels.padded(lanes);

        history = new float[length * width];
        line = new float[width];
        rounded = new float[capacity];
        partialSums = new float[capacity * COUNT];
    }

    private static float round(double value) {
        return Math.abs(value) < NEGLIGIBLE ? 0 : (float) value;
    }

    private void roundWeights() {
        for (int tap = 0; tap < count; tap++) {
            rounded[tap] = round(weights[tap]);
        }
    }

    @Override
    public void write(int row, double[] values) {
        for (int lane = 0; lane < lanes; lane++) {
            history[row * width + lane] = round(values[lane]);
        }
    }

    @Override
    public double read(int row, int lane) {
        return history[row * width + lane];
    }

    @Override
    public void addTo(double[] out) {
        roundWeights();
        int done = 0;
        for (; done + 6 * COUNT <= width; done += 6 * COUNT) {
            sumSix(done);
        }
        for (; done < width; done += 2 * COUNT) {
            sumTwo(done, Math.min(width - COUNT, done + COUNT));
        }
        for (int lane = 0; lane < lanes; lane++) {
            out[lane] += line[lane];
        }
    }

    private void sumSix(int first) {
        FloatVector s0 = FloatVector.zero(FLOATS), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
        for (int tap = 0; tap < count; tap++) {
            FloatVector weight = broadcast(FLOATS, rounded[tap]);
            int at = (rows[tap] * width + first) & View.INDEX_BITS;
            s0 = weight.fma(fromArray(FLOATS, history, at), s0);
            s1 = weight.fma(fromArray(FLOATS, history, at + COUNT), s1);
            s2 = weight.fma(fromArray(FLOATS, history, at + 2 * COUNT), s2);
            s3 = weight.fma(fromArray(FLOATS, history, at + 3 * COUNT), s3);
            s4 = weight.fma(fromArray(FLOATS, history, at + 4 * COUNT), s4);
            s5 = weight.fma(fromArray(FLOATS, history, at + 5 * COUNT), s5);
        }
        s0.intoArray(line, first);
        s1.intoArray(line, first + COUNT);
        s2.intoArray(line, first + 2 * COUNT);
        s3.intoArray(line, first + 3 * COUNT);
        s4.intoArray(line, first + 4 * COUNT);
        s5.intoArray(line, first + 5 * COUNT);
    }

    /** Two vectors of lanes, which may be the same one. */
    private void sumTwo(int first, int second) {
        FloatVector low = FloatVector.zero(FLOATS);
        FloatVector high = low;
        for (int tap = 0; tap < count; tap++) {
            FloatVector weight = broadcast(FLOATS, rounded[tap]);
            low = weight.fma(fromArray(FLOATS, history, rows[tap] * width + first), low);
            high = weight.fma(fromArray(FLOATS, history, rows[tap] * width + second), high);
        }
        low.intoArray(line, first);
        high.intoArray(line, second);
    }

    @Override
    public void clearErrors() {
        errors = errors.length == 0 ? new float[history.length] : errors;
        Arrays.fill(errors, 0);
    }

    @Override
    public void spread(double[] error) {
        roundWeights();
        for (int lane = 0; lane < width; lane++) {
            line[lane] = lane < lanes ? round(error[lane]) : 0;
        }
        Arrays.fill(partialSums, 0, count * COUNT, 0);
        for (int lane = 0; lane < width; lane += COUNT) {
            spreadVector(lane);
        }
        for (int tap = 0; tap < count; tap++) {
            overlaps[tap] = VectorProducts.sum(partialSums, tap * COUNT);
        }
    }

    private void spreadVector(int lane) {
        FloatVector error = fromArray(FLOATS, line, lane);
        for (int tap = 0; tap < count; tap++) {
            int at = rows[tap] * width + lane;
            error.fma(broadcast(FLOATS, rounded[tap]), fromArray(FLOATS, errors, at))
                    .intoArray(errors, at);
            error.fma(fromArray(FLOATS, history, at), fromArray(FLOATS, partialSums, tap * COUNT))
                    .intoArray(partialSums, tap * COUNT);
        }
    }

    @Override
    public void addError(int row, double[] into, int offset) {
        for (int lane = 0; lane < lanes; lane++) {
            into[offset + lane] += errors[row * width + lane];
        }
    }
}
