package org.fitdnn.datasets.internal.tasks;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.datasets.internal.samples.NumberRows;

/** The benchmark series of reservoir computing. Each is a function of its length and a key. */
final class SeriesSources {
    /** The channel's taps on d(n + 2) … d(n − 7). */
    private static final double[] TAPS = {0.08, -0.12, 1, 0.18, -0.1, 0.091, -0.05, 0.04, 0.03, 0.01};

    private static final int MOST_DRAWS = 1000;
    private static final int SUBSTEPS = 10;
    private static final int TRANSIENT = 1000;
    private static final double LORENZ_STEP = 0.025;

    /** On the attractor each term is about a seventh of the one before, so the last ones lie below rounding. */
    private static final int LORENZ_TERMS = 24;

    /** The inputs of each step, and its targets. */
    record Signal(Values input, Values target) {}

    interface Values {
        double[] at(int step);
    }

    private SeriesSources() {}

    private static Signal signal(double[] inputs, int offset, Values target) {
        return new Signal(step -> new double[] {inputs[offset + step]}, target);
    }

    /**
     * y(t + 1) = 0.3 y(t) + 0.05 y(t) Σ y(t − i) + 1.5 u(t − 9) u(t) + 0.1, with i from 0 to 9 and u uniform on
     * [0, 0.5]. The target at step t is y(t + 1). A run of large inputs makes it diverge. Every long series meets such
     * a run, so the last steps are drawn again, not the whole.
     */
    static Signal narma10(int length, long key) {
        RandomStream random = new RandomStream(key);
        int ahead = 200;
        double[] u = new double[length + ahead];
        double[] y = new double[u.length + 1];
        for (int t = 0, draws = 0; t < u.length; t++) {
            u[t] = random.nextDouble(0, 0.5);
            double sum = 0;
            for (int i = Math.max(0, t - 9); i <= t; i++) {
                sum += y[i];
            }
            y[t + 1] = 0.3 * y[t] + 0.05 * y[t] * sum + 1.5 * (t < 9 ? 0 : u[t - 9]) * u[t] + 0.1;
            if (y[t + 1] > 1.5) {
                if (++draws > MOST_DRAWS + length / ahead) {
                    throw new BadInputException("narma10 keeps diverging; choose another seed");
                }
                t = Math.max(0, t - ahead) - 1;
            }
        }
        return signal(u, 0, t -> new double[] {y[t + 1]});
    }

    /**
     * dx/dt = 0.2 x(t − τ) / (1 + x(t − τ)^10) − 0.1 x, sampled at whole times after a transient. The method is the
     * classical Runge-Kutta with a step of 0.1, and a cubic Hermite polynomial for the delayed value between steps.
     */
    static Signal mackeyGlass(int length, long key, int tau) {
        double h = 1.0 / SUBSTEPS;
        int lag = tau * SUBSTEPS;
        double x = new RandomStream(key).nextDouble(1.1, 1.3);
        // Rings of the last lag + 1 values and slopes, which start as a constant history.
        double[] past = new double[lag + 1];
        double[] slopes = new double[lag + 1];
        Arrays.fill(past, x);
        double[] samples = new double[TRANSIENT + length];
        for (long n = 0; n < (long) samples.length * SUBSTEPS; n++) {
            int now = (int) (n % past.length);
            int from = (now + 1) % past.length;
            int to = (now + 2) % past.length;
            double k1 = mackeyGlassRate(x, past[from]);
            past[now] = x;
            slopes[now] = k1;
            if (n % SUBSTEPS == 0) {
                samples[(int) (n / SUBSTEPS)] = x;
            }
            double between = (past[from] + past[to]) / 2 + h * (slopes[from] - slopes[to]) / 8;
            double k2 = mackeyGlassRate(x + h / 2 * k1, between);
            double k3 = mackeyGlassRate(x + h / 2 * k2, between);
            double k4 = mackeyGlassRate(x + h * k3, past[to]);
            x += h / 6 * (k1 + 2 * k2 + 2 * k3 + k4);
        }
        return signal(samples, TRANSIENT, t -> new double[] {samples[TRANSIENT + t]});
    }

    private static double mackeyGlassRate(double x, double delayed) {
        double square = delayed * delayed;
        double fourth = square * square;
        return 0.2 * delayed / (1 + fourth * fourth * square) - 0.1 * x;
    }

    /** x′ = 10 (y − x), y′ = x (28 − z) − y, z′ = x y − 8 z / 3, sampled every 0.025 after a transient. */
    static Signal lorenz(int length, long key) {
        RandomStream random = new RandomStream(key);
        double[] state = {random.nextDouble(-10, 10), random.nextDouble(-10, 10), random.nextDouble(15, 35)};
        NumberRows samples = new NumberRows(state.length);
        for (int step = -TRANSIENT; step < length; step++) {
            state = lorenzStep(state);
            if (step >= 0) {
                samples.add(state);
            }
        }
        return new Signal(samples::row, samples::row);
    }

    /** The equations are polynomials, so each term of the solution's Taylor series follows from those before it. */
    private static double[] lorenzStep(double[] state) {
        double[] x = new double[LORENZ_TERMS];
        double[] y = new double[LORENZ_TERMS];
        double[] z = new double[LORENZ_TERMS];
        x[0] = state[0];
        y[0] = state[1];
        z[0] = state[2];
        for (int k = 0; k + 1 < LORENZ_TERMS; k++) {
            double xy = 0;
            double xz = 0;
            for (int i = 0; i <= k; i++) {
                xy += x[i] * y[k - i];
                xz += x[i] * z[k - i];
            }
            double factor = LORENZ_STEP / (k + 1);
            x[k + 1] = factor * 10 * (y[k] - x[k]);
            y[k + 1] = factor * (28 * x[k] - xz - y[k]);
            z[k + 1] = factor * (xy - 8 * z[k] / 3);
        }
        double[] next = new double[state.length];
        for (int k = LORENZ_TERMS - 1; k >= 0; k--) {
            next[0] += x[k];
            next[1] += y[k];
            next[2] += z[k];
        }
        return next;
    }

    /**
     * Jaeger and Haas's channel: symbols d from ±1 and ±3 pass the taps to give q, and u = q + 0.036 q² − 0.011 q³ plus
     * Gaussian noise whose power lies {@code snr} dB below that of the rest. The target is d(n − 2).
     */
    static Signal channel(int length, long key, double snr) {
        RandomStream symbols = new RandomStream(RandomStream.key(key, "symbols"));
        // d(n) is at n + 7.
        double[] d = DoubleStream.generate(() -> 2 * symbols.nextInt(4) - 3)
                .limit(length + TAPS.length - 1L)
                .toArray();
        double[] u = new double[length];
        double power = 0;
        for (int n = 0; n < length; n++) {
            double q = 0;
            for (int i = 0; i < TAPS.length; i++) {
                q += TAPS[i] * d[n + 9 - i];
            }
            u[n] = q + 0.036 * q * q - 0.011 * q * q * q;
            power += u[n] * u[n] / length;
        }
        double sigma = Math.sqrt(power * StrictMath.pow(10, -snr / 10));
        RandomStream noise = new RandomStream(RandomStream.key(key, "noise"));
        Arrays.setAll(u, n -> u[n] + sigma * noise.nextGaussian());
        return signal(u, 0, n -> new double[] {d[n + 5]});
    }

    /** Noise that is uniform on [−1, 1], with the targets u(t − 1) … u(t − depth). */
    static Signal memory(int length, long key, int depth) {
        RandomStream random = new RandomStream(key);
        double[] u = DoubleStream.generate(() -> random.nextDouble(-1, 1))
                .limit((long) depth + length)
                .toArray();
        return signal(
                u,
                depth,
                t -> IntStream.rangeClosed(1, depth)
                        .mapToDouble(k -> u[depth + t - k])
                        .toArray());
    }

    static List<String> memoryNames(int depth) {
        return IntStream.rangeClosed(1, depth).mapToObj(k -> "u(t-" + k + ")").toList();
    }
}
