package org.fitdnn.training.internal.fit;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.View;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.engine.FloatWeights;

/**
 * Learns the delays, one epoch at a time. While there are too many loops, every update shrinks each loop's norm by the
 * same amount (a group lasso), so that loops that earn nothing wither. The weakest are faded to zero over the epoch, and
 * then removed. Their number falls as a cube: quickly while loops are plentiful, slowly near the end.
 */
final class LoopFade {
    /** The shares of the epochs at which fading starts and ends. */
    private static final double START = 0.1;

    private static final double END = 0.7;

    private final FloatWeights weights;
    private final Architecture shape;
    private final int width;
    private final double shrinkage;
    private final List<Integer> kept;
    private final boolean[] stays;

    LoopFade(FloatWeights weights, Settings settings, int candidates, int epoch) {
        this.weights = weights;
        shape = weights.shape();
        width = Kernels.padded(shape.nodes());
        shrinkage = settings.get(Options.SPARSITY) * Math.sqrt((double) shape.nodes() * (shape.layers() - 1));
        int wanted = settings.get(Options.LOOPS);
        double progress =
                Math.max(0, Math.min(1, ((epoch + 1.0) / settings.get(Options.EPOCHS) - START) / (END - START)));
        long count = wanted + Math.round((candidates - wanted) * Math.pow(1 - progress, 3));
        double[] norms =
                IntStream.range(0, shape.loops()).mapToDouble(this::norm).toArray();
        kept = IntStream.range(0, shape.loops())
                .boxed()
                .sorted(Comparator.comparingDouble(loop -> -norms[loop]))
                .limit(count)
                .sorted()
                .toList();
        stays = new boolean[shape.loops()];
        kept.forEach(loop -> stays[loop] = true);
    }

    /** The loops that are left after this epoch. */
    List<Integer> kept() {
        return kept;
    }

    /** Follows an update, after which so many more remain in the epoch. */
    void apply(double rate, long updatesLeft) {
        float[] v = weights.loops().modulations();
        for (int loop = 0; loop < shape.loops(); loop++) {
            double factor = stays[loop]
                    ? Math.max(0, 1 - rate * shrinkage / Math.max(1e-12, norm(loop)))
                    : updatesLeft / (updatesLeft + 1.0);
            for (int layer = 1; layer < shape.layers(); layer++) {
                int row = weights.loops().modulationRow(layer, loop);
                Kernels.elementwise().affine((float) factor, 0, v, row, v, row, width);
            }
        }
    }

    private double norm(int loop) {
        float[] square = new float[1];
        double sum = 0;
        for (int layer = 1; layer < shape.layers(); layer++) {
            View row = View.rows(weights.loops().modulations(), width)
                    .from(0, weights.loops().modulationRow(layer, loop));
            Kernels.products().dots(1, 1, width, row, row, View.rows(square, 1));
            sum += square[0];
        }
        return Math.sqrt(sum);
    }
}
