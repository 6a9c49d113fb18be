package org.fitdnn.api.neuron;

import java.util.function.DoubleUnaryOperator;

/**
 * Follows one device in time, with no loops around it, by a Runge-Kutta method of order four. The steps are the
 * caller's, so the result is a smooth function of the device's parameters. An instance serves one thread.
 */
public final class Integrator {
    private static final int MOST_SPLITS = 8;

    private static final Method CLASSICAL = new Method(0, new double[] {0, 0.5, 0.5, 1}, new double[][] {
        {}, {0.5}, {0, 0.5}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}
    });

    /** SDIRK4 of Hairer and Wanner, Solving Ordinary Differential Equations II, table IV.6.5. */
    private static final Method L_STABLE = new Method(0.25, new double[] {0.25, 0.75, 0.55, 0.5, 1}, new double[][] {
        {},
        {0.5},
        {17.0 / 50, -1.0 / 25},
        {371.0 / 1360, -137.0 / 2720, 15.0 / 544},
        {25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12},
        {25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12, 0.25}
    });

    private final GeneralNeuron neuron;
    private final Method method;
    private final Equilibrium equilibrium;
    private final double[][] rates;
    private final double[] known;
    private final double[] stage;

    /** A Butcher table: its constant diagonal, its times, and its rows left of the diagonal with the weights last. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Method(double diagonal, double[] times, double[][] rows) {}

    private Integrator(GeneralNeuron neuron, Method method) {
        this.neuron = neuron;
        this.method = method;
        equilibrium = new Equilibrium(neuron);
        known = neuron.initialState().clone();
        stage = known.clone();
        rates = new double[method.times.length][known.length];
    }

    /** The classical method: cheap, but its steps must be shorter than the device's fastest time. */
    public static Integrator explicit(GeneralNeuron neuron) {
        return new Integrator(neuron, CLASSICAL);
    }

    /** An L-stable method, which damps what is faster than its step. */
    public static Integrator implicit(GeneralNeuron neuron) {
        return new Integrator(neuron, L_STABLE);
    }

    /** Moves the state from the time t to t + h under the drive a(t). False if the state blows up. */
    public boolean step(double[] state, double t, double h, DoubleUnaryOperator a) {
        return step(state, t, h, a, method.diagonal == 0 ? 0 : MOST_SPLITS);
    }

    private boolean step(double[] state, double t, double h, DoubleUnaryOperator a, int splits) {
        return tryStep(state, t, h, a)
                || (splits > 0 && step(state, t, h / 2, a, splits - 1) && step(state, t + h / 2, h / 2, a, splits - 1));
    }

    private boolean tryStep(double[] state, double t, double h, DoubleUnaryOperator a) {
        for (int k = 0; k < rates.length; k++) {
            combine(state, h, method.rows[k]);
            double drive = a.applyAsDouble(t + method.times[k] * h);
            if (method.diagonal == 0) {
                neuron.rate(known, drive, rates[k]);
            } else if (!solveStage(k == 0 ? state : stage, 1 / (method.diagonal * h), drive, rates[k])) {
                return false;
            }
        }
        combine(state, h, method.rows[rates.length]);
        for (double value : known) {
            if (!Double.isFinite(value)) {
                return false;
            }
        }
        System.arraycopy(known, 0, state, 0, state.length);
        return true;
    }

    private boolean solveStage(double[] guess, double leak, double drive, double[] rate) {
        System.arraycopy(guess, 0, stage, 0, stage.length);
        boolean solved = equilibrium.solve(known, leak, drive, stage);
        for (int i = 0; i < stage.length; i++) {
            rate[i] = leak * (stage[i] - known[i]);
        }
        return solved;
    }

    private void combine(double[] state, double h, double[] weights) {
        for (int i = 0; i < state.length; i++) {
            double sum = 0;
            for (int k = 0; k < weights.length; k++) {
                sum += weights[k] * rates[k][i];
            }
            known[i] = state[i] + h * sum;
        }
    }
}
