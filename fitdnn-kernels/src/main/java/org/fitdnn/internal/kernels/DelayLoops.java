package org.fitdnn.internal.kernels;

import java.util.stream.IntStream;

/**
 * The links between two layers: loop d feeds node n from node n + offset_d of the layer before, with weight v_d[n].
 *
 * <p>Signals are padded rows, whose padding is ignored. The weights are D padded rows, 0 where no link exists, with at
 * least 16 finite entries before and after them. An instance has work space, and serves one thread.
 */
public final class DelayLoops {
    /** Rows are handled in groups that fit the first-level cache. */
    private static final int GROUP = 24;

    private final Diagonals diagonals;
    private final Band forward;
    private final Band backward;
    private final DenseBand denseForward;
    private final DenseBand denseBackward;
    private final float[] signals;
    private final float[] errors;

    /** The offsets N − n_d must be sorted. */
    public DelayLoops(int nodes, int[] offsets) {
        this(nodes, offsets, Kernels.diagonals());
    }

    DelayLoops(int nodes, int[] offsets, Diagonals diagonals) {
        this.diagonals = diagonals;
        int width = Kernels.padded(nodes);
        forward = new Band(
                nodes, IntStream.range(0, offsets.length).map(d -> d * width).toArray(), offsets.clone());
        backward = new Band(
                nodes,
                IntStream.range(0, offsets.length)
                        .map(d -> d * width - offsets[d])
                        .toArray(),
                IntStream.of(offsets).map(offset -> -offset).toArray());
        denseForward = new DenseBand(forward);
        denseBackward = new DenseBand(backward);
        signals = new float[forward.haloed(GROUP)];
        errors = new float[signals.length];
    }

    /** a[n] = Σ_d v_d[n] · x[n + offset_d], for each row. */
    public void feed(float[] v, int vOffset, float[] x, float[] a, int rows) {
        multiply(forward, denseForward, v, vOffset, x, a, rows);
    }

    /**
     * The transpose of {@link #feed}: carries the error in a to the error in x, and then adds Σ_rows aError[n] · x[n +
     * offset_d] to gradient_d[n]. The gradient is laid out like v. In plain descent it is v itself.
     */
    public void feedBack(
            float[] v, float[] gradient, int vOffset, float[] x, float[] aError, float[] xError, int rows) {
        if (rows == 1 && gradient == v) {
            surroundWithZeros(aError, 0, 1, errors);
            surroundWithZeros(x, 0, 1, signals);
            diagonals.multiplyAndUpdate(backward, v, vOffset, errors, signals, xError);
            return;
        }
        multiply(backward, denseBackward, v, vOffset, aError, xError, rows);
        for (int row = 0; row < rows; row += GROUP) {
            int count = Math.min(GROUP, rows - row);
            surroundWithZeros(aError, row, count, errors);
            surroundWithZeros(x, row, count, signals);
            diagonals.correlate(forward, errors, signals, count, gradient, vOffset);
        }
    }

    private void multiply(Band band, DenseBand dense, float[] v, int vOffset, float[] in, float[] out, int rows) {
        if (dense.pays(rows)) {
            dense.multiply(v, vOffset, in, rows, out);
            return;
        }
        for (int row = 0; row < rows; row += GROUP) {
            int count = Math.min(GROUP, rows - row);
            surroundWithZeros(in, row, count, signals);
            diagonals.multiply(band, v, vOffset, signals, count, out, row * band.width);
        }
    }

    private void surroundWithZeros(float[] rows, int firstRow, int count, float[] haloed) {
        for (int row = 0; row < count; row++) {
            System.arraycopy(rows, (firstRow + row) * forward.width, haloed, forward.haloed(row), forward.nodes);
        }
    }
}
