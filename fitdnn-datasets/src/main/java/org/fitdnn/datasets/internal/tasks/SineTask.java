package org.fitdnn.datasets.internal.tasks;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.data.Task;
import org.fitdnn.datasets.internal.samples.Sequences;

/**
 * The supplement's y_i = s_i ∘ … ∘ s_1 on [−1, 1], with s_i(u) = sin(ω_i u + φ_i). The training points are evenly spaced,
 * and the test points lie halfway between them.
 *
 * @param depth i
 */
public record SineTask(int depth) implements Task {
    public static final int DEEPEST = 5;

    private static final double[] CYCLES = {0.65, 0.4, 0.3, 0.55, 0.45};
    private static final double[] PHASES = {1.0, -0.5, -0.3, 0.6, 0.2};
    private static final int INTERVALS = 400;

    @Override
    public Data load(DataRequest request) {
        Sequences.refuse(request);
        if (!request.options().get(DataOptions.DATA).isEmpty()) {
            throw new BadInputException("sine" + depth
                    + " is computed, and takes no --data; for a file of your own, use --task " + OWN_DATA);
        }
        OwnData.refuseReaderOptions(request, "sine" + depth);
        return Data.of(points(INTERVALS + 1, 0), points(INTERVALS, 0.5));
    }

    private Dataset points(int count, double shift) {
        double[][] inputs = IntStream.range(0, count)
                .mapToObj(i -> new double[] {2 * (i + shift) / INTERVALS - 1})
                .toArray(double[][]::new);
        double[][] targets =
                Stream.of(inputs).map(u -> new double[] {value(u[0])}).toArray(double[][]::new);
        return Dataset.of(new Schema(1, List.of("u"), null, Goal.REGRESSION, 1, List.of("y"), "y"), inputs, targets);
    }

    private double value(double u) {
        double y = u;
        for (int i = 0; i < depth; i++) {
            y = StrictMath.sin(2 * Math.PI * CYCLES[i] * y + PHASES[i]);
        }
        return y;
    }
}
