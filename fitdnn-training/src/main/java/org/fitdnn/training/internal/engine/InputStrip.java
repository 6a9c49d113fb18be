package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Products;
import org.fitdnn.internal.kernels.View;

/** The columns of W_in for a range of nodes, in arrays of their own, so that no cache line passes between two threads. */
final class InputStrip {
    /** So many rows are updated and then used while they are still in the cache. */
    private static final int STRETCH = 96;

    private final Products products = Kernels.products();
    private final FloatWeights weights;
    private final int from;
    private final int width;
    private final int length;
    private final float[] columns;
    private final float[] changes;
    private final float[] projected;
    private final float[] streamed;

    private InputStrip(FloatWeights weights, int from, int to, int block) {
        this.weights = weights;
        this.from = from;
        width = to - from;
        length = weights.schedule.inputs() + 1;
        columns = new float[length * width];
        changes = new float[block * width];
        projected = new float[block * width];
        // The first strip's thread is not the one that loads the inputs.
        streamed = new float[from == 0 && to < weights.schedule.inputNodes() ? block * Kernels.padded(length) : 0];
        take(weights.input, columns, length);
    }

    /** One strip for each thread, but none narrower than two vectors. */
    static List<InputStrip> cut(FloatWeights weights, int threads, int block) {
        int vectors = weights.driveWidth / Kernels.PADDING;
        int covered = Kernels.covering(weights.schedule.inputNodes());
        int count = Math.max(1, Math.min(threads, vectors / 2));
        return IntStream.range(0, count)
                .mapToObj(i -> new InputStrip(
                        weights,
                        i * vectors / count * Kernels.PADDING,
                        Math.min(covered, (i + 1) * vectors / count * Kernels.PADDING),
                        block))
                .toList();
    }

    /** Applies the updates of one block, and projects the inputs of the next. */
    void handOver(PassRows done, int doneRows, PassRows next, int nextRows) {
        // The products jump between rows, and would wait for each line from another core's cache. A copy streams.
        System.arraycopy(next.inputs, 0, streamed, 0, streamed.length);
        take(done.projected, changes, doneRows);
        Arrays.fill(projected, 0);
        for (int m = 0; m < length; m += STRETCH) {
            int count = Math.min(STRETCH, length - m);
            View rows = View.rows(columns, width).from(m, 0);
            InputLayer.addGradient(
                    done.inputs(0), View.rows(changes, width), doneRows, m, count, width, View.rows(columns, width));
            products.multiplyAdd(nextRows, count, width, next.inputs(0).from(0, m), rows, View.rows(projected, width));
        }
        give(projected, next.projected, nextRows);
    }

    void writeBack() {
        give(columns, weights.input, length);
    }

    private void take(float[] whole, float[] strip, int rows) {
        for (int row = 0; row < rows; row++) {
            System.arraycopy(whole, row * weights.driveWidth + from, strip, row * width, width);
        }
    }

    private void give(float[] strip, float[] whole, int rows) {
        for (int row = 0; row < rows; row++) {
            System.arraycopy(strip, row * width, whole, row * weights.driveWidth + from, width);
        }
    }
}
