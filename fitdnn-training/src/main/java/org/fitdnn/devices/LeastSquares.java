package org.fitdnn.devices;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Levenberg-Marquardt for a {@link Shooting} problem. A library's would treat the states of hundreds of pieces as one
 * dense matrix. Here each piece's states are eliminated first, which leaves a system as small as the parameters.
 */
final class LeastSquares {
    private static final double LEAST_DAMPING = 1e-12;
    private static final double MOST_DAMPING = 1e8;

    private final Shooting problem;
    private final int shared;
    private final int width;
    private final double[] anchor;
    private final double[] leash;
    /** Each column is scaled by the largest norm that it has had (Moré), so no step depends on the units. */
    private final double[] norms;

    /**
     * The best unknowns that were found.
     *
     * <p>{@code converged} is false if they were still improving when the iterations ran out.
     */
    static final class Solution {
        final double[] unknowns;
        final double[] residuals;
        final boolean converged;

        Solution(double[] unknowns, double[] residuals, boolean converged) {
            this.unknowns = unknowns;
            this.residuals = residuals;
            this.converged = converged;
        }

        double meanSquare() {
            return sumOfSquares(residuals) / residuals.length;
        }
    }

    /**
     * To move a column's unknown by its leash costs as much as one residual does. That keeps an unknown near its guess
     * as long as the data says nothing about it. A leash may be infinite.
     */
    LeastSquares(Shooting problem, double[] leash) {
        this.problem = problem;
        this.leash = leash;
        shared = problem.freeParameters.length;
        width = shared + problem.freeStates.length;
        anchor = problem.guess();
        norms = new double[width];
    }

    static double sumOfSquares(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value * value;
        }
        return sum;
    }

    /** Stops when a step gains less than so many residuals' worth. Empty if the guess itself blows up. */
    Optional<Solution> solve(int iterations, double worthwhile) {
        return problem.residuals(anchor)
                .filter(residuals -> Double.isFinite(sumOfSquares(residuals)))
                .map(residuals -> improve(new Solution(anchor, residuals, width == 0), iterations, worthwhile));
    }

    private Solution improve(Solution start, int iterations, double worthwhile) {
        Solution best = start;
        double damping = 1e-3;
        for (int iteration = 0; iteration < iterations && !best.converged; iteration++) {
            double variance = best.meanSquare();
            List<DMatrixRMaj> systems = normalEquations(best, variance);
            double cost = cost(best.unknowns, best.residuals, variance);
            Solution next = new Solution(best.unknowns, best.residuals, true);
            for (; damping < MOST_DAMPING && variance > 0; damping *= 5) {
                double[] tried = step(best.unknowns, systems, damping);
                Optional<double[]> residuals = problem.residuals(tried);
                double gain = cost
                        - residuals.map(found -> cost(tried, found, variance)).orElse(Double.POSITIVE_INFINITY);
                if (gain > 0) {
                    next = new Solution(tried, residuals.orElseThrow(), gain < worthwhile * variance && damping < 1);
                    damping = Math.max(LEAST_DAMPING, damping / 10);
                    break;
                }
            }
            best = next;
        }
        return best;
    }

    private double cost(double[] unknowns, double[] residuals, double variance) {
        double pull = 0;
        for (int i = 0; i < unknowns.length; i++) {
            int column = i < shared ? i : shared + (i - shared) % (width - shared);
            pull += Math.pow((unknowns[i] - anchor[i]) / leash[column], 2);
        }
        return sumOfSquares(residuals) + variance * pull;
    }

    /** For each piece [JᵀJ, Jᵀr] with the leashes, in scaled unknowns. */
    private List<DMatrixRMaj> normalEquations(Solution at, double variance) {
        List<DMatrixRMaj> systems = new ArrayList<>();
        for (DMatrixRMaj jacobian : problem.jacobians(at.unknowns, at.residuals, false)) {
            int piece = systems.size();
            int rows = jacobian.numRows;
            DMatrixRMaj residuals =
                    DMatrixRMaj.wrap(rows, 1, Arrays.copyOfRange(at.residuals, piece * rows, (piece + 1) * rows));
            DMatrixRMaj system =
                    CommonOps_DDRM.multTransA(jacobian, CommonOps_DDRM.concatColumnsMulti(jacobian, residuals), null);
            for (int column = piece == 0 ? 0 : shared; column < width; column++) {
                int place = problem.place(piece, column);
                double weight = variance / (leash[column] * leash[column]);
                system.add(column, column, weight);
                system.add(column, width, weight * (anchor[place] - at.unknowns[place]));
            }
            systems.add(system);
        }
        for (int column = 0; column < width; column++) {
            double squares = total(systems, column, column) / (column < shared ? 1 : systems.size());
            norms[column] = Math.max(norms[column], Math.sqrt(squares));
        }
        double[] scales = scales(at.unknowns, systems);
        for (DMatrixRMaj system : systems) {
            CommonOps_DDRM.multRows(scales, system);
            CommonOps_DDRM.multCols(system, scales);
        }
        return systems;
    }

    /** A scale of 0 holds an unknown still: one that has no effect, or that presses against its bound. */
    private double[] scales(double[] unknowns, List<DMatrixRMaj> systems) {
        return IntStream.rangeClosed(0, width)
                .mapToDouble(column -> {
                    if (column == width) {
                        return 1;
                    }
                    double wish = Math.copySign(Double.MAX_VALUE, total(systems, column, width));
                    boolean pressing = problem.allowed(column, wish) == unknowns[column];
                    return pressing || norms[column] == 0 ? 0 : 1 / norms[column];
                })
                .toArray();
    }

    private static double total(List<DMatrixRMaj> systems, int row, int column) {
        return systems.stream().mapToDouble(system -> system.get(row, column)).sum();
    }

    private double[] step(double[] unknowns, List<DMatrixRMaj> systems, double damping) {
        DMatrixRMaj reduced = new DMatrixRMaj(width, width + 1);
        List<DMatrixRMaj> eliminated = new ArrayList<>();
        for (DMatrixRMaj system : systems) {
            DMatrixRMaj rest = system.copy();
            eliminate(rest, shared, width, damping);
            CommonOps_DDRM.addEquals(reduced, rest);
            eliminated.add(rest);
        }
        eliminate(reduced, 0, shared, damping);
        double[] moved = unknowns.clone();
        double[] change = new double[width];
        substitute(reduced, 0, shared, change);
        for (int piece = 0; piece < systems.size(); piece++) {
            substitute(eliminated.get(piece), shared, width, change);
            for (int column = 0; column < width; column++) {
                int place = problem.place(piece, column);
                double wanted = unknowns[place] + (norms[column] > 0 ? change[column] / norms[column] : 0);
                moved[place] = bounded(place, unknowns[place], wanted);
            }
        }
        return moved;
    }

    /** A bound is approached in a few steps. To jump to one, such as a rate of 0, can cut off part of the model for good. */
    private double bounded(int unknown, double from, double wanted) {
        double bound = problem.allowed(unknown, wanted);
        boolean far = Math.abs(from - bound) > 2e-3 * Math.abs(anchor[unknown] - bound);
        return bound != wanted && far ? bound + (from - bound) / 10 : bound;
    }

    /** Damps the unknowns from one index to another, and removes each from the rows above its own, the last first. */
    private void eliminate(DMatrixRMaj system, int from, int to, double damping) {
        for (int k = to - 1; k >= from; k--) {
            system.add(k, k, damping);
            for (int i = 0; i < k; i++) {
                double factor = system.get(i, k) / system.get(k, k);
                for (int j = 0; j <= width; j++) {
                    system.add(i, j, -factor * system.get(k, j));
                }
            }
        }
    }

    private void substitute(DMatrixRMaj system, int from, int to, double[] change) {
        for (int k = from; k < to; k++) {
            double sum = system.get(k, width);
            for (int j = 0; j < k; j++) {
                sum -= system.get(k, j) * change[j];
            }
            change[k] = sum / system.get(k, k);
        }
    }
}
