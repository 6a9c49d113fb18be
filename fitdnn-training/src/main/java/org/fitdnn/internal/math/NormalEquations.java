package org.fitdnn.internal.math;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * JᵀJ and Jᵀr, for residuals that come in blocks. All blocks share the first unknowns, and each may have as many of its own
 * as the others: the first state of a piece of a trace, say. Those are eliminated block by block, which leaves a system as
 * small as the shared unknowns.
 *
 * @param shared how many unknowns all blocks share. The blocks' own follow, block after block
 * @param blocks for each, JᵀJ in the shared unknowns and its own, with Jᵀr as one more column
 */
public record NormalEquations(int shared, List<DMatrixRMaj> blocks) {
    /** From each block's derivatives of the model, with a row for each residual. */
    public static NormalEquations of(int shared, List<DMatrixRMaj> jacobians, double[] residuals) {
        List<DMatrixRMaj> blocks = new ArrayList<>();
        int row = 0;
        for (DMatrixRMaj jacobian : jacobians) {
            DMatrixRMaj curvature = new DMatrixRMaj(jacobian.numCols, jacobian.numCols);
            CommonOps_DDRM.multInner(jacobian, curvature);
            DMatrixRMaj own = new DMatrixRMaj(Arrays.copyOfRange(residuals, row, row + jacobian.numRows));
            blocks.add(CommonOps_DDRM.concatColumnsMulti(curvature, CommonOps_DDRM.multTransA(jacobian, own, null)));
            row += jacobian.numRows;
        }
        return new NormalEquations(shared, blocks);
    }

    private int own() {
        return blocks.get(0).numRows - shared;
    }

    /** The diagonal of JᵀJ. */
    double curvature(int unknown) {
        return entry(unknown, unknown < shared ? unknown : shared + (unknown - shared) % own());
    }

    /** Jᵀr. */
    double slope(int unknown) {
        return entry(unknown, shared + own());
    }

    private double entry(int unknown, int column) {
        return unknown < shared
                ? blocks.stream()
                        .mapToDouble(block -> block.get(unknown, column))
                        .sum()
                : blocks.get((unknown - shared) / own()).get(shared + (unknown - shared) % own(), column);
    }

    /** Δ in (JᵀJ + stiffness) Δ = Jᵀr + pull. An infinite stiffness holds an unknown still. Empty if rounding has left the matrix indefinite. */
    Optional<double[]> solve(double[] stiffness, double[] pull) {
        List<DMatrixRMaj> responses = new ArrayList<>();
        return reduced(stiffness, pull, responses)
                .flatMap(system -> solved(system, 0, shared, stiffness, pull, 0))
                .map(solution -> {
                    double[] change = Arrays.copyOf(solution.data, stiffness.length);
                    for (int i = shared; i < change.length; i++) {
                        DMatrixRMaj response = responses.get((i - shared) / own());
                        change[i] = response.get((i - shared) % own(), shared);
                        for (int j = 0; j < shared; j++) {
                            change[i] -= response.get((i - shared) % own(), j) * change[j];
                        }
                    }
                    return change;
                });
    }

    /** The equations of the shared unknowns, if the others always take their best values: the Schur complement. */
    public Optional<NormalEquations> projected(double[] stiffness, double[] pull) {
        return reduced(stiffness, pull, new ArrayList<>()).map(system -> new NormalEquations(shared, List.of(system)));
    }

    private Optional<DMatrixRMaj> reduced(double[] stiffness, double[] pull, List<DMatrixRMaj> responses) {
        DMatrixRMaj system = new DMatrixRMaj(shared, shared + 1);
        for (DMatrixRMaj block : blocks) {
            CommonOps_DDRM.addEquals(system, outside(block, 0, shared, shared, block.numRows));
            Optional<DMatrixRMaj> response =
                    solved(block, shared, block.numRows, stiffness, pull, shared + responses.size() * own());
            if (response.isEmpty()) {
                return Optional.empty();
            }
            responses.add(response.get());
            if (shared > 0 && own() > 0) {
                CommonOps_DDRM.multAdd(
                        -1, CommonOps_DDRM.extract(block, 0, shared, shared, block.numRows), response.get(), system);
            }
        }
        return Optional.of(system);
    }

    /** Solves for the unknowns of some rows, whose first has this number, with each of the other columns as the right side. */
    private static Optional<DMatrixRMaj> solved(
            DMatrixRMaj system, int from, int to, double[] stiffness, double[] pull, int first) {
        int size = to - from;
        DMatrixRMaj sides = outside(system, from, to, from, to);
        if (size == 0) {
            return Optional.of(sides);
        }
        DMatrixRMaj matrix = CommonOps_DDRM.extract(system, from, to, from, to);
        for (int i = 0; i < size; i++) {
            // A finite stand-in for infinity keeps the factors finite, and still leaves a change that rounds to none.
            matrix.add(i, i, Math.min(1e200, stiffness[first + i]));
            sides.add(i, sides.numCols - 1, pull[first + i]);
        }
        LinearSolverDense<DMatrixRMaj> cholesky = LinearSolverFactory_DDRM.chol(size);
        DMatrixRMaj solution = sides.createLike();
        if (!cholesky.setA(matrix)) {
            return Optional.empty();
        }
        cholesky.solve(sides, solution);
        for (int i = 0; i < size; i++) {
            if (Double.isInfinite(stiffness[first + i])) {
                Arrays.fill(solution.data, i * solution.numCols, (i + 1) * solution.numCols, 0);
            }
        }
        return Optional.of(solution);
    }

    /** Some rows, without a range of columns that ends before the last. */
    private static DMatrixRMaj outside(DMatrixRMaj system, int fromRow, int toRow, int fromColumn, int toColumn) {
        DMatrixRMaj rest = new DMatrixRMaj(toRow - fromRow, system.numCols - (toColumn - fromColumn));
        for (int row = 0; row < rest.numRows; row++) {
            int at = (fromRow + row) * system.numCols;
            System.arraycopy(system.data, at, rest.data, row * rest.numCols, fromColumn);
            System.arraycopy(
                    system.data, at + toColumn, rest.data, row * rest.numCols + fromColumn, system.numCols - toColumn);
        }
        return rest;
    }
}
