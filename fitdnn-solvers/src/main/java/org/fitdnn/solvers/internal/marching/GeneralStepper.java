package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import org.fitdnn.api.neuron.GeneralNeuron;

/** For s′ = F(s, a), the implicit part of the rule is solved by Newton's method, lane by lane. */
final class GeneralStepper implements Stepper {
    private static final int MOST_ITERATIONS = 30;

    private final Grid grid;
    private final GeneralNeuron neuron;
    private final int n;
    private final double explicit;
    private final double implicit;
    private final double lastCorrection;
    private final double[] states;
    /** For each lane: going forward, F at the point before; going back, the multiplier of the step after. */
    private final double[] carried;

    private final double[] s;
    private final double[] known;
    private final double[] rate;
    private final double[] vector;
    private final double[] jacobian;
    private final double[] outputGradient;
    private final double[] matrix;
    private int rows;

    /** Newton's method squares the error, so it stops after a correction below the root of the precision. */
    GeneralStepper(Grid grid, double w, GeneralNeuron neuron, double precision) {
        this.grid = grid;
        this.neuron = neuron;
        n = neuron.initialState().length;
        explicit = (1 - w) * grid.step();
        implicit = w * grid.step();
        lastCorrection = Math.sqrt(precision);
        states = new double[Math.multiplyExact(grid.size(), n)];
        carried = new double[grid.lanes() * n];
        s = new double[n];
        known = new double[n];
        rate = new double[n];
        vector = new double[n];
        jacobian = new double[n * (n + 1)];
        outputGradient = new double[n + 1];
        matrix = new double[n * n];
    }

    @Override
    public double reset(int newRows) {
        rows = newRows;
        double[] initial = neuron.initialState();
        for (int lane = 0; lane < rows; lane++) {
            System.arraycopy(initial, 0, states, ((grid.point(0, 0) - 1) * grid.lanes() + lane) * n, n);
        }
        return neuron.output(initial, 0);
    }

    @Override
    public boolean advance(int point, int q, double[] a, double[] kicks, double[] x) {
        for (int lane = 0, at = point * grid.lanes(); lane < rows; lane++, at++) {
            for (int i = 0; i < n; i++) {
                s[i] = states[(at - grid.lanes()) * n + i];
                known[i] = q == 0 ? s[i] : s[i] + explicit * carried[lane * n + i] + (i == 0 ? kicks[lane] : 0);
            }
            if (q == 0 || implicit == 0) {
                System.arraycopy(known, 0, s, 0, n);
                neuron.rate(s, a[lane], rate);
            } else if (!solveImplicit(a[lane])) {
                return false;
            }
            for (int i = 0; i < n; i++) {
                states[at * n + i] = s[i];
                carried[lane * n + i] = rate[i];
            }
            x[lane] = neuron.output(s, a[lane]);
        }
        return true;
    }

    /** Solves s = known + hw F(s, a), starting from the old state, which is safe where F is stiff. */
    private boolean solveImplicit(double a) {
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            neuron.rate(s, a, rate);
            neuron.rateJacobian(s, a, jacobian);
            for (int i = 0; i < n; i++) {
                vector[i] = known[i] + implicit * rate[i] - s[i];
            }
            solveLinear(false);
            boolean converged = true;
            for (int i = 0; i < n; i++) {
                s[i] += vector[i];
                rate[i] = (s[i] - known[i]) / implicit;
                converged &= Math.abs(vector[i]) <= lastCorrection * (1 + Math.abs(s[i]));
            }
            if (converged) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void retreat(int point, int q, double[] a, double[] xError, double[] aError) {
        if (point == grid.point(grid.shape().slots() - 1, grid.substeps())) {
            Arrays.fill(carried, 0);
        }
        double onward = q < grid.substeps() ? explicit : 0;
        for (int lane = 0, at = point * grid.lanes(); lane < rows; lane++, at++) {
            System.arraycopy(states, at * n, s, 0, n);
            neuron.rateJacobian(s, a[lane], jacobian);
            neuron.outputGradient(s, a[lane], outputGradient);
            for (int j = 0; j < n; j++) {
                vector[j] = outputGradient[j] * xError[at] + carried[lane * n + j] + onward * pulledBack(lane, j);
            }
            aError[lane] = outputGradient[n] * xError[at] + onward * pulledBack(lane, n);
            if (q > 0) {
                solveLinear(true);
            }
            System.arraycopy(vector, 0, carried, lane * n, n);
            aError[lane] += q > 0 ? implicit * pulledBack(lane, n) : 0;
        }
    }

    /** A column of the Jacobian times the lane's multiplier. */
    private double pulledBack(int lane, int column) {
        double sum = 0;
        for (int i = 0; i < n; i++) {
            sum += jacobian[i * (n + 1) + column] * carried[lane * n + i];
        }
        return sum;
    }

    /** vector ← (I − hw ∂F/∂s)⁻¹ vector, by elimination with pivoting: for a few unknowns, a library call costs more. */
    private void solveLinear(boolean transposed) {
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                matrix[i * n + j] =
                        (i == j ? 1 : 0) - implicit * jacobian[transposed ? j * (n + 1) + i : i * (n + 1) + j];
            }
        }
        for (int k = 0; k < n - 1; k++) {
            for (int i = k + 1; i < n; i++) {
                if (Math.abs(matrix[i * n + k]) > Math.abs(matrix[k * n + k])) {
                    swap(vector, i, k);
                    for (int j = k; j < n; j++) {
                        swap(matrix, i * n + j, k * n + j);
                    }
                }
                double factor = matrix[i * n + k] == 0 ? 0 : matrix[i * n + k] / matrix[k * n + k];
                vector[i] -= factor * vector[k];
                for (int j = k + 1; j < n; j++) {
                    matrix[i * n + j] -= factor * matrix[k * n + j];
                }
            }
        }
        for (int i = n - 1; i >= 0; i--) {
            for (int j = i + 1; j < n; j++) {
                vector[i] -= matrix[i * n + j] * vector[j];
            }
            vector[i] /= matrix[i * n + i];
        }
    }

    private static void swap(double[] values, int i, int j) {
        double kept = values[i];
        values[i] = values[j];
        values[j] = kept;
    }
}
