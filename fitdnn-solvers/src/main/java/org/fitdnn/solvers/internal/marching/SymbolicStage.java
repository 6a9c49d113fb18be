package org.fitdnn.solvers.internal.marching;

import java.util.function.IntBinaryOperator;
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

    /**
     * I − c ∂F/∂s = L D U, with the inverse of D on the diagonal. Products with 0 fold away, so states that do not meet cost
     * nothing. A branch would part the lanes, so no pivots are chosen: a step that follows the neuron leaves none near 0.
     */
    private final int[][] factors;

    SymbolicStage(Terms terms, Equations equations, double factor, int[] state, int a) {
        this.terms = terms;
        this.factor = factor;
        this.state = state;
        n = state.length;
        rates = equations.writeInto(terms, state, a, equations.rates());
        jacobian = equations.writeInto(terms, state, a, equations.jacobian());
        factors = new int[n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                factors[i][j] = terms.affine(i == j ? 1 : 0, -factor, jacobian[i * (n + 1) + j]);
            }
        }
        IntStream.range(0, n).forEach(this::eliminate);
    }

    private void eliminate(int k) {
        factors[k][k] = terms.over(terms.constant(1), factors[k][k]);
        for (int i = k + 1; i < n; i++) {
            factors[i][k] = terms.times(factors[i][k], factors[k][k]);
            for (int j = k + 1; j < n; j++) {
                factors[i][j] = terms.minus(factors[i][j], terms.times(factors[i][k], factors[k][j]));
            }
        }
        for (int j = k + 1; j < n; j++) {
            factors[k][j] = terms.times(factors[k][j], factors[k][k]);
        }
    }

    private int[] solve(int[] side, IntBinaryOperator entry) {
        int[] solution = side.clone();
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < i; j++) {
                solution[i] = terms.minus(solution[i], terms.times(entry.applyAsInt(i, j), solution[j]));
            }
        }
        for (int i = n - 1; i >= 0; i--) {
            solution[i] = terms.times(solution[i], factors[i][i]);
            for (int j = i + 1; j < n; j++) {
                solution[i] = terms.minus(solution[i], terms.times(entry.applyAsInt(i, j), solution[j]));
            }
        }
        return solution;
    }

    /** What Newton's method adds to s. */
    int[] correction(int[] known) {
        int[] residuals = IntStream.range(0, n)
                .map(i -> terms.plus(terms.minus(known[i], state[i]), terms.affine(0, factor, rates[i])))
                .toArray();
        return solve(residuals, (i, j) -> factors[i][j]);
    }

    /** From the error in a solution s to that in what was known. */
    int[] knownError(int[] error) {
        return solve(error, (i, j) -> factors[j][i]);
    }

    /** From there to the error in a. */
    int driveError(int[] knownError) {
        return terms.affine(
                0,
                factor,
                IntStream.range(0, n)
                        .map(i -> terms.times(knownError[i], jacobian[i * (n + 1) + n]))
                        .reduce(terms.constant(0), terms::plus));
    }
}
