package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.internal.kernels.formula.Equations;

/** Solves s = known + c F(s, a) by Newton's method, and carries an error back through that solution. */
final class ImplicitStage {
    static final int MOST_ITERATIONS = 30;

    private final GeneralNeuron neuron;
    private final int n;
    private final double factor;
    private final double lastCorrection;
    private final double[] vector;
    private final double[] jacobian;
    private final double[] matrix;

    /** If the states are linear filters, (I − c ∂F/∂s)⁻¹ by rows, with which one correction is exact. Otherwise it is empty. */
    private final double[] inverse;

    private final double[] side;

    /** Newton's method squares the error, so it stops after a correction below the root of the precision. */
    ImplicitStage(GeneralNeuron neuron, double factor, double precision) {
        this.neuron = neuron;
        this.factor = factor;
        n = neuron.initialState().length;
        lastCorrection = Math.sqrt(precision);
        vector = new double[n];
        jacobian = new double[n * (n + 1)];
        matrix = new double[n * n];
        side = new double[n];
        boolean filters = neuron instanceof Equations.Holder holder
                && holder.equations().filter(Equations::hasLinearFilters).isPresent();
        inverse = new double[filters ? n * n : 0];
        for (int row = 0; filters && row < n; row++) {
            double[] unit = new double[n];
            unit[row] = 1;
            linearise(neuron.initialState(), 0);
            solveAnew(unit, true);
            System.arraycopy(unit, 0, inverse, row * n, n);
        }
    }

    /** Starts from the s that is given, since a recent state is a safe start where F is stiff. False if it finds no solution. */
    boolean solve(double[] s, double[] known, double a) {
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            neuron.rate(s, a, vector);
            if (inverse.length == 0) {
                linearise(s, a);
            }
            for (int i = 0; i < n; i++) {
                vector[i] = known[i] + factor * vector[i] - s[i];
            }
            solveLinear(vector, false);
            boolean converged = true;
            for (int i = 0; i < n; i++) {
                s[i] += vector[i];
                converged &= inverse.length > 0
                        ? Double.isFinite(s[i])
                        : Math.abs(vector[i]) <= lastCorrection * (1 + Math.abs(s[i]));
            }
            if (converged) {
                return true;
            }
        }
        return false;
    }

    /** Takes the solution at which errors are to be carried back. */
    void linearise(double[] s, double a) {
        neuron.rateJacobian(s, a, jacobian);
    }

    /** Whether it was last linearised with other slopes than those that are kept, which it then replaces. */
    boolean differsFrom(double[] kept) {
        boolean differs = false;
        for (int i = 0; i < kept.length; i++) {
            differs |= kept[i] != jacobian[i];
            kept[i] = jacobian[i];
        }
        return differs;
    }

    /** Turns the error in that solution into the error in what was known, in place. Returns the error in a. */
    double solveBack(double[] error) {
        solveLinear(error, true);
        return factor * pulledBack(error, n);
    }

    /** The same for the explicit step s + h F(s, a). */
    double stepExplicitlyBack(double h, double[] error) {
        double aError = h * pulledBack(error, n);
        Arrays.setAll(vector, j -> error[j] + h * pulledBack(error, j));
        System.arraycopy(vector, 0, error, 0, n);
        return aError;
    }

    /** A column of the Jacobian times an error. */
    private double pulledBack(double[] error, int column) {
        double sum = 0;
        for (int i = 0; i < n; i++) {
            sum += jacobian[i * (n + 1) + column] * error[i];
        }
        return sum;
    }

    /** v ← (I − c ∂F/∂s)⁻¹ v. For a few unknowns, a library call costs more than the work. */
    private void solveLinear(double[] v, boolean transposed) {
        if (inverse.length == 0) {
            solveAnew(v, transposed);
            return;
        }
        for (int i = 0; i < n; i++) {
            double sum = 0;
            for (int j = 0; j < n; j++) {
                sum += inverse[transposed ? j * n + i : i * n + j] * v[j];
            }
            side[i] = sum;
        }
        for (int i = 0; i < n; i++) {
            v[i] = side[i];
        }
    }

    private void solveAnew(double[] v, boolean transposed) {
        if (n == 1) {
            v[0] /= 1 - factor * jacobian[0];
        } else if (n == 2) {
            double first = 1 - factor * jacobian[0];
            double upper = factor * jacobian[transposed ? 3 : 1];
            double lower = factor * jacobian[transposed ? 1 : 3];
            double last = 1 - factor * jacobian[4];
            double inverse = 1 / (first * last - upper * lower);
            double v0 = v[0];
            v[0] = (last * v0 + upper * v[1]) * inverse;
            v[1] = (first * v[1] + lower * v0) * inverse;
        } else {
            eliminate(v, transposed);
        }
    }

    private void eliminate(double[] v, boolean transposed) {
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                matrix[i * n + j] =
                        (i == j ? 1 : 0) - factor * jacobian[transposed ? j * (n + 1) + i : i * (n + 1) + j];
            }
        }
        for (int k = 0; k < n - 1; k++) {
            for (int i = k + 1; i < n; i++) {
                if (Math.abs(matrix[i * n + k]) > Math.abs(matrix[k * n + k])) {
                    swap(v, i, k);
                    for (int j = k; j < n; j++) {
                        swap(matrix, i * n + j, k * n + j);
                    }
                }
                double ratio = matrix[i * n + k] == 0 ? 0 : matrix[i * n + k] / matrix[k * n + k];
                v[i] -= ratio * v[k];
                for (int j = k + 1; j < n; j++) {
                    matrix[i * n + j] -= ratio * matrix[k * n + j];
                }
            }
        }
        for (int i = n - 1; i >= 0; i--) {
            for (int j = i + 1; j < n; j++) {
                v[i] -= matrix[i * n + j] * v[j];
            }
            v[i] /= matrix[i * n + i];
        }
    }

    private static void swap(double[] values, int i, int j) {
        double kept = values[i];
        values[i] = values[j];
        values[j] = kept;
    }
}
