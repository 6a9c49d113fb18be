package org.fitdnn.api.neuron;

/** Central differences, for neurons that bring no derivatives of their own. */
final class Differences {
    /** A vector function of the state and the activation. */
    interface Field {
        void evaluate(double[] state, double a, double[] out);
    }

    private Differences() {}

    /** Near the cube root of the rounding error, where truncation and rounding balance. */
    static double stepAt(double value) {
        return 0x1p-17 * Math.max(1, Math.abs(value));
    }

    static void jacobian(Field field, int rows, double[] state, double a, double[] into) {
        int n = state.length;
        double[] above = new double[rows];
        double[] below = new double[rows];
        double[] moved = state.clone();
        for (int column = 0; column <= n; column++) {
            double step = stepAt(column < n ? state[column] : a);
            if (column < n) {
                moved[column] = state[column] + step;
                field.evaluate(moved, a, above);
                moved[column] = state[column] - step;
                field.evaluate(moved, a, below);
                moved[column] = state[column];
            } else {
                field.evaluate(state, a + step, above);
                field.evaluate(state, a - step, below);
            }
            for (int row = 0; row < rows; row++) {
                into[row * (n + 1) + column] = (above[row] - below[row]) / (2 * step);
            }
        }
    }
}
