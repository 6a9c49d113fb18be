package org.fitdnn.training.internal.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.internal.kernels.Kernels;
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

    private final LoopWeights weights;
    private final Schedule schedule;
    private final double shrinkage;
    private final List<Integer> kept;
    private final boolean[] stays;
    private final double[] squares;

    LoopFade(FloatWeights live, Settings settings, int candidates, int epoch) {
        weights = live.loops();
        schedule = live.schedule();
        int fed = schedule.period()
                - (schedule.carry() || schedule.layers().size() == 1
                        ? 0
                        : schedule.layers().get(0).length());
        shrinkage = settings.get(Options.SPARSITY) * Math.sqrt(fed);
        int wanted = settings.get(Options.LOOPS);
        double progress =
                Math.max(0, Math.min(1, ((epoch + 1.0) / settings.get(Options.EPOCHS) - START) / (END - START)));
        long count = wanted + Math.round((candidates - wanted) * Math.pow(1 - progress, 3));
        squares = new double[schedule.loops().size()];
        measure();
        kept = IntStream.range(0, squares.length)
                .boxed()
                .sorted(Comparator.comparingDouble(loop -> -squares[loop]))
                .limit(count)
                .sorted()
                .toList();
        stays = new boolean[squares.length];
        kept.forEach(loop -> stays[loop] = true);
    }

    /** The loops that are left after this epoch. */
    List<Integer> kept() {
        return kept;
    }

    /** Follows an update, after which so many more remain in the epoch. */
    void apply(double rate, long updatesLeft) {
        measure();
        float[] v = weights.modulations();
        schedule.forEachOpenSpan((loop, slots, link) -> {
            double factor = stays[loop]
                    ? Math.max(0, 1 - rate * shrinkage / Math.max(1e-12, Math.sqrt(squares[loop])))
                    : updatesLeft / (updatesLeft + 1.0);
            int at = weights.modulationsAt(loop, slots, link);
            Kernels.elementwise().affine((float) factor, 0, v, at, v, at, slots.length());
        });
    }

    private void measure() {
        Arrays.fill(squares, 0);
        float[] v = weights.modulations();
        schedule.forEachOpenSpan((loop, slots, link) -> {
            float sum = 0;
            for (int at = weights.modulationsAt(loop, slots, link), end = at + slots.length(); at < end; at++) {
                sum += v[at] * v[at];
            }
            squares[loop] += sum;
        });
    }
}
