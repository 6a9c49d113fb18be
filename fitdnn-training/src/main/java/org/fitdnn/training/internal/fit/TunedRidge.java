package org.fitdnn.training.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.network.Affine;
import org.fitdnn.api.network.OutputMap;

/**
 * A linear read-out of any features, with the {@link Ridge} penalty that does best on held-out examples.
 *
 * @param weights W, with the bias last. For classes it gives the scores of a softmax
 * @param penalty λ
 * @param loss on the held-out examples: the mean cross-entropy for classes, and otherwise half the mean squared error
 */
public record TunedRidge(DMatrixRMaj weights, double penalty, double loss) {
    private static final List<Double> PENALTIES =
            List.of(1e1, 1.0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-10, 1e-12, 1e-14);

    /** A floor under the variance of fitted values within a class, which may be 0. */
    private static final double LEAST_VARIANCE = 1e-4;

    /** Features with their targets, which are computed as they are gone through. */
    @FunctionalInterface
    public interface Examples {
        void forEach(BiConsumer<double[], double[]> use);

        /** These examples, computed once and kept. */
        private Examples kept() {
            List<Map.Entry<double[], double[]>> all = new ArrayList<>();
            forEach((x, y) -> all.add(Map.entry(x, y)));
            return use -> all.forEach(example -> use.accept(example.getKey(), example.getValue()));
        }
    }

    /** Fitted on the first examples, and judged on the others. */
    public static TunedRidge choose(int features, Schema schema, Examples fitted, Examples held) {
        Ridge ridge = new Ridge(features, schema.outputs());
        fitted.forEach(ridge::add);
        return choose(ridge, schema, held.kept());
    }

    /** W from all examples, once the held-out ones have chosen the penalty. */
    public static DMatrixRMaj fit(int features, Schema schema, Examples fitted, Examples held) {
        Ridge ridge = new Ridge(features, schema.outputs());
        fitted.forEach(ridge::add);
        Examples kept = held.kept();
        TunedRidge chosen = choose(ridge, schema, kept);
        kept.forEach(ridge::add);
        return solve(ridge, chosen.penalty, schema).orElse(chosen.weights);
    }

    private static TunedRidge choose(Ridge ridge, Schema schema, Examples held) {
        OutputMap map = schema.goal() == Goal.CLASSIFICATION ? OutputMap.SOFTMAX : OutputMap.LINEAR;
        return PENALTIES.stream()
                .flatMap(penalty -> solve(ridge, penalty, schema)
                        .map(weights -> new TunedRidge(weights, penalty, loss(weights, map, held)))
                        .stream())
                .filter(candidate -> Double.isFinite(candidate.loss))
                .min(Comparator.comparingDouble(TunedRidge::loss))
                .orElseThrow(() ->
                        new NumericalException("no read-out can be fitted, since the nodes are not finite numbers"));
    }

    private static Optional<DMatrixRMaj> solve(Ridge ridge, double penalty, Schema schema) {
        return ridge.towards(ridge.moments().createLike(), penalty)
                .map(weights -> schema.goal() == Goal.CLASSIFICATION ? discriminant(weights, ridge) : weights);
    }

    private static double loss(DMatrixRMaj weights, OutputMap map, Examples examples) {
        DoubleStream.Builder losses = DoubleStream.builder();
        examples.forEach((x, y) -> losses.add(map.loss(Affine.apply(weights, x), y)));
        return losses.build().average().orElse(0);
    }

    /**
     * The largest fitted value never names a class that lies between two others, such as an inner symbol of four. Fisher's
     * discriminant of the fitted values z does, and is linear too: class k scores μ_kᵀ Σ⁻¹ (z − μ_k / 2) + ln p_k.
     */
    private static DMatrixRMaj discriminant(DMatrixRMaj weights, Ridge ridge) {
        int classes = weights.numRows;
        // The values of an example add up to 1, which says nothing.
        DMatrixRMaj centred = weights.copy();
        IntStream.range(0, classes).forEach(k -> centred.add(k, weights.numCols - 1, -1.0 / classes));
        DMatrixRMaj within = CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(centred, ridge.gram(), null), centred, null);
        DMatrixRMaj means = CommonOps_DDRM.multTransB(ridge.moments(), centred, null);
        double[] counts = CommonOps_DDRM.extractColumn(ridge.moments(), weights.numCols - 1, null).data;
        double total = Arrays.stream(counts).sum();
        DMatrixRMaj sums = means.copy();
        CommonOps_DDRM.divideRows(
                Arrays.stream(counts).map(count -> Math.max(1, count)).toArray(), means);
        CommonOps_DDRM.multAddTransA(-1, sums, means, within);
        CommonOps_DDRM.add(1 / total, within, LEAST_VARIANCE, CommonOps_DDRM.identity(classes), within);
        CommonOps_DDRM.invert(within);
        DMatrixRMaj directions = CommonOps_DDRM.mult(means, within, null);
        DMatrixRMaj lengths = CommonOps_DDRM.multTransB(directions, means, null);
        DMatrixRMaj scores = CommonOps_DDRM.mult(directions, centred, null);
        for (int k = 0; k < classes; k++) {
            scores.add(
                    k,
                    scores.numCols - 1,
                    Math.log(Math.max(counts[k], LEAST_VARIANCE) / total) - lengths.get(k, k) / 2);
        }
        return scores;
    }
}
