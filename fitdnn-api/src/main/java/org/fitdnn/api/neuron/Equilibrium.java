package org.fitdnn.api.neuron;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Solves F(s, a) = leak · (s − anchor) by Newton's method. With no leak that is a state of rest; with leak = 1/h it is
 * an implicit step of length h from the anchor.
 *
 * <p>No test in here compares one state with another or with 1, so the states may have any units. An instance holds
 * work arrays, and serves one thread.
 */
public final class Equilibrium {
    /** No device is faster than this time in seconds, or slower than its inverse. */
    static final double INSTANT = 1e-18;

    private static final int MOST_ITERATIONS = 20;
    private static final int MOST_HALVINGS = 200;
    private static final double PRECISION = 1e-12;

    private final GeneralNeuron neuron;
    private final int n;
    private final boolean[] held;
    private final double[] jacobian;
    private final double[][] matrix;
    private final double[] vector;

    public Equilibrium(GeneralNeuron neuron) {
        this(neuron, new boolean[neuron.initialState().length]);
    }

    /** The states marked as held keep their values, and the others settle around them. */
    public Equilibrium(GeneralNeuron neuron, boolean[] held) {
        this.neuron = neuron;
        this.held = held.clone();
        n = held.length;
        jacobian = new double[n * (n + 1)];
        matrix = new double[n][n];
        vector = new double[n];
    }

    /** Where the device comes to rest from this state under a constant a; empty if it runs away. */
    public Optional<double[]> rest(double[] start, double a) {
        double[] state = start.clone();
        double[] before = start.clone();
        double[] largest = new double[n];
        int halvings = 0;
        // Implicit steps of doubling length follow the device at first, and damp any ringing later.
        for (double step = INSTANT; step < 1 / INSTANT; ) {
            System.arraycopy(state, 0, before, 0, n);
            if (solve(before, 1 / step, a, state)) {
                Arrays.setAll(largest, i -> Math.max(largest[i], Math.abs(state[i])));
                step *= 2;
            } else if (++halvings > MOST_HALVINGS) {
                return Optional.empty();
            } else {
                System.arraycopy(before, 0, state, 0, n);
                step /= 4;
            }
        }
        boolean still = IntStream.range(0, n).allMatch(i -> Math.abs(state[i] - before[i]) <= 1e-6 * largest[i]);
        return still ? Optional.of(state) : Optional.empty();
    }

    /**
     * Improves the guess in {@code state} until it solves the equation. False if it does not get there, or if it ends
     * where a mode grows faster than the leak. Such a solution is not one that the device reaches: a laser has one with
     * a negative number of photons.
     */
    public boolean solve(double[] anchor, double leak, double a, double[] state) {
        boolean reachable = true;
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            neuron.rate(state, a, vector);
            neuron.rateJacobian(state, a, jacobian);
            boolean solved = true;
            for (int i = 0; i < n; i++) {
                vector[i] = held[i] ? 0 : vector[i] - leak * (state[i] - anchor[i]);
                double terms = leak * Math.abs(state[i]);
                for (int j = 0; j < n; j++) {
                    terms += held[j] ? 0 : Math.abs(jacobian[i * (n + 1) + j] * state[j]);
                }
                solved &= vector[i] == 0 || Math.abs(vector[i]) < PRECISION * terms;
            }
            if (solved && iteration > 0) {
                return reachable;
            }
            reachable = eliminate(leak);
            for (int i = 0; i < n; i++) {
                state[i] += vector[i];
                if (!Double.isFinite(state[i])) {
                    return false;
                }
            }
        }
        return reachable && isLinearAlongLastStep(state, a);
    }

    /** Newton's method solves a linear equation at once, so what is then left is rounding inside the formulas. */
    private boolean isLinearAlongLastStep(double[] state, double a) {
        double[] halfway = state.clone();
        Arrays.setAll(halfway, i -> state[i] - vector[i] / 2);
        double[] there = new double[jacobian.length];
        neuron.rateJacobian(halfway, a, there);
        return IntStream.range(0, there.length)
                .allMatch(k -> Math.abs(there[k] - jacobian[k]) <= 1e-6 * Math.abs(jacobian[k]));
    }

    /**
     * dx/da along the solutions, G_a + G_s (leak − F_s)⁻¹ F_a. This is the small-signal transfer function at the real
     * frequency {@code leak}, and with no leak the slope of the transfer curve.
     */
    public double gain(double[] state, double a, double leak) {
        neuron.rateJacobian(state, a, jacobian);
        Arrays.setAll(vector, i -> held[i] ? 0 : jacobian[i * (n + 1) + n]);
        eliminate(leak);
        double[] gradient = new double[n + 1];
        neuron.outputGradient(state, a, gradient);
        double gain = gradient[n];
        for (int i = 0; i < n; i++) {
            gain += gradient[i] * vector[i];
        }
        return gain;
    }

    /**
     * vector ← (leak − F_s)⁻¹ vector; true if the determinant is positive. A library would choose pivots by their size,
     * which depends on the units.
     */
    private boolean eliminate(double leak) {
        boolean positive = true;
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                double diagonal = i != j ? 0 : held[i] ? 1 : leak;
                matrix[i][j] = diagonal - (held[i] || held[j] ? 0 : jacobian[i * (n + 1) + j]);
            }
        }
        for (int k = 0; k < n; k++) {
            for (int i = k + 1; i < n; i++) {
                if (matrix[k][k] == 0
                        || Math.abs(matrix[i][k] * matrix[k][i]) > Math.abs(matrix[k][k] * matrix[i][i])) {
                    swapRows(i, k);
                    positive = !positive;
                }
                if (matrix[i][k] != 0) {
                    double factor = matrix[i][k] / matrix[k][k];
                    vector[i] -= factor * vector[k];
                    for (int j = k + 1; j < n; j++) {
                        matrix[i][j] -= factor * matrix[k][j];
                    }
                }
            }
        }
        for (int i = n - 1; i >= 0; i--) {
            for (int j = i + 1; j < n; j++) {
                vector[i] -= matrix[i][j] * vector[j];
            }
            vector[i] /= matrix[i][i];
            positive ^= matrix[i][i] < 0;
        }
        return positive;
    }

    private void swapRows(int i, int k) {
        double[] row = matrix[i];
        matrix[i] = matrix[k];
        matrix[k] = row;
        double value = vector[i];
        vector[i] = vector[k];
        vector[k] = value;
    }
}
