package org.fitdnn.internal.math;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.SingularValueDecomposition_F64;
import org.fitdnn.api.NumericalException;

/** How well a least-squares fit knows its unknowns, from the singular values of its Jacobian. */
public final class StandardErrors {
    /** With columns of length 1, a singular value below this is the error of the difference quotients. */
    private static final double BLIND = 1e-6;

    /** An unknown takes part in a blind direction if its share in it is above this. */
    private static final double INVOLVED = 1e-3;

    private static final double TIED = 0.98;
    private static final int MOST_LAGS = 300;

    private final DMatrixRMaj scaled;
    private final int samples;
    private final double[] norms;
    /** (JᵀJ)⁻¹ over the directions that the data sees. */
    private final DMatrixRMaj inverse;
    /** The projection onto those that it does not. */
    private final DMatrixRMaj blind;

    private final double[] autocovariance;

    /** The Jacobian has a row for each residual. A prior with a leash counts as one more measurement. */
    public StandardErrors(DMatrixRMaj jacobian, double[] residuals, List<LeastSquares.Prior> priors) {
        int n = jacobian.numCols;
        samples = residuals.length;
        double spread = Math.sqrt(LeastSquares.sumOfSquares(residuals) / samples);
        scaled = CommonOps_DDRM.concatRowsMulti(
                jacobian,
                CommonOps_DDRM.diag(priors.stream()
                        .mapToDouble(prior -> spread / prior.leash())
                        .toArray()));
        norms = IntStream.range(0, n)
                .mapToDouble(
                        j -> Math.sqrt(LeastSquares.sumOfSquares(CommonOps_DDRM.extractColumn(scaled, j, null).data)))
                .map(norm -> norm > 0 ? norm : 1)
                .toArray();
        CommonOps_DDRM.divideCols(scaled, norms);
        SingularValueDecomposition_F64<DMatrixRMaj> svd =
                DecompositionFactory_DDRM.svd(scaled.numRows, n, false, true, true);
        if (!svd.decompose(scaled.copy())) {
            throw new NumericalException("the errors of the fit cannot be computed");
        }
        DMatrixRMaj directions = svd.getV(null, false);
        inverse = new DMatrixRMaj(n, n);
        blind = new DMatrixRMaj(n, n);
        for (int k = 0; k < n; k++) {
            double value = svd.getSingularValues()[k];
            DMatrixRMaj direction = CommonOps_DDRM.extractColumn(directions, k, null);
            CommonOps_DDRM.multAddTransB(
                    value < BLIND ? 1 : 1 / (value * value), direction, direction, value < BLIND ? blind : inverse);
        }
        autocovariance = autocovariance(residuals, residuals.length - n);
    }

    /** Only the variance if the residuals look independent; otherwise twice as many lags as stand out from chance. */
    private static double[] autocovariance(double[] residuals, int freedom) {
        double[] all = IntStream.rangeClosed(0, Math.min(MOST_LAGS, residuals.length / 8))
                .mapToDouble(lag -> laggedProduct(residuals, lag) / freedom)
                .toArray();
        int lags = 0;
        // An oscillating residual passes through 0 on its way, so a few quiet lags are not yet the end.
        for (int lag = 1; lag < all.length && lag <= 2 * lags + 3; lag++) {
            lags = Math.abs(all[lag]) > 3 * all[0] / Math.sqrt(residuals.length) ? lag : lags;
        }
        return Arrays.copyOf(all, Math.min(all.length, 2 * lags + 1));
    }

    private static double laggedProduct(double[] values, int lag) {
        double sum = 0;
        for (int i = lag; i < values.length; i++) {
            sum += values[i] * values[i - lag];
        }
        return sum;
    }

    public boolean residualsAreCorrelated() {
        return autocovariance.length > 1;
    }

    /** Infinite for an unknown that the data cannot determine. Correlated residuals can only widen it. */
    public double of(int unknown) {
        if (isBlind(unknown)) {
            return Double.POSITIVE_INFINITY;
        }
        // The estimate moves by the sum of these times the noise.
        double[] influence = Arrays.copyOf(
                CommonOps_DDRM.mult(scaled, CommonOps_DDRM.extractColumn(inverse, unknown, null), null).data, samples);
        double correlated = 0;
        for (int lag = 1; lag < autocovariance.length; lag++) {
            double taper = Math.min(1, 2 - 2.0 * lag / autocovariance.length);
            correlated += 2 * taper * autocovariance[lag] * laggedProduct(influence, lag);
        }
        return Math.sqrt(autocovariance[0] * inverse.get(unknown, unknown) + Math.max(0, correlated)) / norms[unknown];
    }

    /**
     * Among the first unknowns, the groups that the data cannot tell apart: a change in one is made up for by the
     * others, exactly, or so nearly that its error is half its value. A group of one has no effect of its own.
     */
    public List<List<Integer>> groups(double[] values) {
        boolean[] vague = new boolean[values.length];
        IntStream.range(0, values.length).forEach(i -> vague[i] = of(i) > Math.abs(values[i]) / 2);
        List<List<Integer>> groups = new ArrayList<>();
        for (int unknown = 0; unknown < values.length; unknown++) {
            int i = unknown;
            List<Integer> group = new ArrayList<>(List.of(i));
            groups.removeIf(other -> other.stream().anyMatch(j -> areTied(i, j, vague)) && group.addAll(other));
            groups.add(group);
        }
        return groups.stream()
                .filter(group -> group.size() > 1 || isBlind(group.get(0)))
                .map(group -> group.stream().sorted().toList())
                .toList();
    }

    private boolean isBlind(int unknown) {
        return blind.get(unknown, unknown) > INVOLVED * INVOLVED;
    }

    private boolean areTied(int i, int j, boolean[] vague) {
        if (isBlind(i) || isBlind(j)) {
            return isBlind(i) && isBlind(j) && correlation(blind, i, j) > 0.01;
        }
        return vague[i] && vague[j] && correlation(inverse, i, j) > TIED;
    }

    private static double correlation(DMatrixRMaj matrix, int i, int j) {
        return Math.abs(matrix.get(i, j)) / Math.sqrt(matrix.get(i, i) * matrix.get(j, j));
    }
}
