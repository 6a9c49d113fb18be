package org.fitdnn.training.internal.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.network.Affine;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.training.internal.engine.Readouts;

/**
 * Turns a read-out that was fitted to classes by least squares into one for the softmax. Only its scale is left to choose, which
 * changes no decision. It is the one with the least cross-entropy on held-out steps.
 */
final class ClassScores {
    private ClassScores() {}

    /** A single row stands for the first of two classes. */
    static DMatrixRMaj of(DMatrixRMaj fitted, Readouts held) {
        DMatrixRMaj weights = fitted.copy();
        if (fitted.numRows == 1) {
            weights = CommonOps_DDRM.concatRowsMulti(fitted, fitted);
            CommonOps_DDRM.scaleRow(-1, weights, 1);
            weights.add(1, weights.numCols - 1, 1);
        }
        DMatrixRMaj unscaled = weights;
        // The scales run from 1 to 64. If no held-out step is wrong, the loss would fall for ever.
        double[] losses = new double[25];
        held.forEach((x, y) -> {
            double[] scores = Affine.apply(unscaled, x);
            Arrays.setAll(
                    losses,
                    k -> losses[k]
                            + OutputMap.SOFTMAX.loss(
                                    Arrays.stream(scores)
                                            .map(score -> score * scale(k))
                                            .toArray(),
                                    y));
        });
        CommonOps_DDRM.scale(
                scale(IntStream.range(0, losses.length)
                        .boxed()
                        .min(Comparator.comparingDouble(k -> losses[k]))
                        .orElseThrow()),
                weights);
        return weights;
    }

    private static double scale(int k) {
        return StrictMath.pow(2, k / 4.0);
    }
}
