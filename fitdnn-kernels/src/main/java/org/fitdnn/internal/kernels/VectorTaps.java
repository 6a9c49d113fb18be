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
        for (int lane = 0; lane < width; lane += 3 * COUNT) {
            sum(lane, Math.min(width - COUNT, lane + COUNT), Math.min(width - COUNT, lane + 2 * COUNT));
        }
        for (int lane = 0; lane < lanes; lane++) {
            out[lane] += line[lane];
        }
    }

    /** Three vectors of lanes, which may be the same one. */
    private void sum(int first, int second, int third) {
        FloatVector low = FloatVector.zero(FLOATS);
        FloatVector middle = low;
        FloatVector high = low;
        for (int tap = 0; tap < count; tap++) {
            FloatVector weight = broadcast(FLOATS, rounded[tap]);
            low = weight.fma(fromArray(FLOATS, history, rows[tap] * width + first), low);
            middle = weight.fma(fromArray(FLOATS, history, rows[tap] * width + second), middle);
            high = weight.fma(fromArray(FLOATS, history, rows[tap] * width + third), high);
        }
        low.intoArray(line, first);
        middle.intoArray(line, second);
        high.intoArray(line, third);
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
