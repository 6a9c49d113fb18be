package org.fitdnn.solvers.internal.adaptive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * x within one slot, step by step. A step's dense output has degree 7, so its values at nine Chebyshev points hold all
 * of it. Keeping x, and not the state, spares a neuron whose output depends on a(t) a recursion through all layers.
 * The points avoid the step's ends, where such an x may already have jumped.
 */
final class DenseOutput {
    private static final int DEGREE = 8;
    private static final double[] ANGLES = IntStream.rangeClosed(0, DEGREE)
            .mapToDouble(k -> Math.PI * (k + 0.5) / (DEGREE + 1))
            .toArray();
    private static final double[] NODES =
            Arrays.stream(ANGLES).map(angle -> (1 - Math.cos(angle)) / 2).toArray();
    private static final double[] WEIGHTS = IntStream.rangeClosed(0, DEGREE)
            .mapToDouble(k -> (k % 2 == 0 ? 1 : -1) * Math.sin(ANGLES[k]))
            .toArray();

    private final List<double[]> values = new ArrayList<>();
    private double[] edges = new double[8];

    /** Adds the step that ends at a time within the slot. */
    void add(double end, DoubleUnaryOperator x) {
        int count = values.size();
        double start = edges[count];
        double[] samples = Arrays.stream(NODES)
                .map(node -> x.applyAsDouble(start + node * (end - start)))
                .toArray();
        edges = count + 1 < edges.length ? edges : Arrays.copyOf(edges, 2 * edges.length);
        edges[count + 1] = end;
        values.add(samples);
    }

    /** By the barycentric formula. */
    double at(double time) {
        int found = Arrays.binarySearch(edges, 1, values.size() + 1, time);
        int step = Math.min(values.size(), found >= 0 ? found : -found - 1) - 1;
        double s = Math.max(0, Math.min(1, (time - edges[step]) / (edges[step + 1] - edges[step])));
        double[] samples = values.get(step);
        double sum = 0;
        double weights = 0;
        for (int k = 0; k <= DEGREE; k++) {
            if (Math.abs(s - NODES[k]) < 1e-15) {
                return samples[k];
            }
            double weight = WEIGHTS[k] / (s - NODES[k]);
            sum += weight * samples[k];
            weights += weight;
        }
        return sum / weights;
    }
}
