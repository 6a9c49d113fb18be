package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.fitdnn.internal.kernels.formula.Equations;
import org.fitdnn.internal.kernels.formula.Terms;

/** {@link ImplicitStage} as terms: s = known + c F(s, a), linearised at some s and a. */
final class SymbolicStage {
    private final Terms terms;
    private final int n;
    private final double factor;
    private final int[] state;
    private final int[] rates;
    private final int[] jacobian;

    /** The inverse of I − c ∂F/∂s is the transposed cofactors over the determinant. That needs no pivots, so no branch. */
    private final int[][] cofactors;

    private final int inverseDeterminant;

    SymbolicStage(Terms terms, Equations equations, double factor, int[] state, int a) {
        this.terms = terms;
        this.factor = factor;
        this.state = state;
        n = state.length;
        rates = equations.writeInto(terms, state, a, equations.rates());
        jacobian = equations.writeInto(terms, state, a, equations.jacobian());
        int all = (1 << n) - 1;
        cofactors = new int[n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                cofactors[i][j] = terms.affine(0, (i + j) % 2 == 0 ? 1 : -1, minor(all ^ (1 << i), all ^ (1 << j)));
            }
        }
        inverseDeterminant = terms.over(terms.constant(1), minor(all, all));
    }

    /** The determinant of some rows and columns, given as bits, by Laplace's expansion. */
    private int minor(int rows, int columns) {
        if (rows == 0) {
            return terms.constant(1);
        }
        int i = Integer.numberOfTrailingZeros(rows);
        int sum = terms.constant(0);
        for (int rest = columns, k = 0; rest != 0; rest &= rest - 1, k++) {
            int j = Integer.numberOfTrailingZeros(rest);
            int entry = terms.affine(i == j ? 1 : 0, -factor, jacobian[i * (n + 1) + j]);
            int product = terms.times(entry, minor(rows ^ (1 << i), columns ^ (1 << j)));
            sum = k % 2 == 0 ? terms.plus(sum, product) : terms.minus(sum, product);
        }
        return sum;
    }

    /** What Newton's method adds to s. */
    int[] correction(int[] known) {
        int[] residuals = new int[n];
        Arrays.setAll(residuals, i -> terms.plus(terms.minus(known[i], state[i]), terms.affine(0, factor, rates[i])));
        return IntStream.range(0, n)
                .map(i -> terms.times(inverseDeterminant, dot(residuals, j -> cofactors[j][i])))
                .toArray();
    }

    /** From the error in a solution s to that in what was known. */
    int[] knownError(int[] error) {
        return IntStream.range(0, n)
                .map(i -> terms.times(inverseDeterminant, dot(error, j -> cofactors[i][j])))
                .toArray();
    }

    /** From there to the error in a. */
    int driveError(int[] knownError) {
        return terms.affine(0, factor, dot(knownError, i -> jacobian[i * (n + 1) + n]));
    }

    private int dot(int[] vector, IntUnaryOperator other) {
        return IntStream.range(0, n)
                .map(i -> terms.times(vector[i], other.applyAsInt(i)))
                .reduce(terms.constant(0), terms::plus);
    }
}
