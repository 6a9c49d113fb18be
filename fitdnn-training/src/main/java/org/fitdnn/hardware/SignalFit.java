package org.fitdnn.hardware;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.network.Affine;
import org.fitdnn.internal.math.LeastSquares;
import org.fitdnn.internal.math.NormalEquations;
import org.fitdnn.internal.math.StandardErrors;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.fit.Ridge;

/** Fits a few unknowns of a bench to a long signal. The derivatives are differences. */
final class SignalFit implements LeastSquares.Problem {
    /**
     * A misfit that is not noise does not average out, however long the signal is. It counts as so many independent samples.
     * On simulated benches whose twins lack a filter, this makes two errors hold about nine values in ten.
     */
    private static final double INDEPENDENT_FAULTS = 10;

    /** A step must gain this share of the squares. Less would move no value by a visible part of its widened error. */
    private static final double WORTHWHILE_SHARE = 0.01;

    private static final int LEAST_IN_A_GROUP = 100;

    /**
     * Something to find.
     *
     * @param prior what is known of it
     * @param step a change that is small, but shows well above the solver's rounding
     */
    record Unknown(LeastSquares.Prior prior, double step) {}

    private final UnaryOperator<double[]> residuals;
    private final UnaryOperator<double[]> rough;
    private final List<Unknown> unknowns;
    private final List<LeastSquares.Prior> priors;
    private final int threads;
    private double[] last = new double[0];
    private DMatrixRMaj jacobian = new DMatrixRMaj(0, 0);

    /**
     * @param residuals gives the measurement less the model. It may throw where the model has no value
     * @param rough the same from a coarser solve, which will do for searches and derivatives
     */
    SignalFit(UnaryOperator<double[]> residuals, UnaryOperator<double[]> rough, List<Unknown> unknowns, int threads) {
        this.rough = rough;
        this.residuals = residuals;
        this.unknowns = unknowns;
        this.threads = threads;
        priors = unknowns.stream().map(Unknown::prior).toList();
    }

    /** The root mean square of a signal less its model, over the signal's spread. */
    static double misfit(double[] signal, double[] model) {
        return Math.sqrt(IntStream.range(0, signal.length)
                        .mapToDouble(i -> (signal[i] - model[i]) * (signal[i] - model[i]))
                        .average()
                        .orElse(0))
                / spread(signal);
    }

    static double spread(double[] signal) {
        double mean = Arrays.stream(signal).average().orElse(0);
        return Math.sqrt(Arrays.stream(signal)
                .map(value -> (value - mean) * (value - mean))
                .average()
                .orElse(0));
    }

    double[] anchors() {
        return priors.stream().mapToDouble(LeastSquares.Prior::anchor).toArray();
    }

    /** The best of so many points on each side of an unknown's anchor. A delay needs this, since it has a minimum in each slot. */
    double[] searched(double[] from, int unknown, double spacing, int points) {
        double[] best = from;
        double least = roughSquares(from);
        for (int point = -points; point <= points; point++) {
            double[] tried = from.clone();
            tried[unknown] = priors.get(unknown).anchor() + point * spacing;
            double squares = Arrays.equals(tried, from) ? least : roughSquares(tried);
            if (squares < least) {
                best = tried;
                least = squares;
            }
        }
        return best;
    }

    private double roughSquares(double[] at) {
        return attempt(rough, at).map(LeastSquares::sumOfSquares).orElse(Double.POSITIVE_INFINITY);
    }

    double[] solve(double[] start, int steps) {
        squares(start);
        return LeastSquares.ofQuantities(this, priors)
                .solve(start, steps, WORTHWHILE_SHARE * size())
                .map(LeastSquares.Fit::unknowns)
                .orElse(start);
    }

    /**
     * The standard errors after {@link #solve}. They widen with the misfit that is not noise, but not beyond what was known before.
     *
     * @param structure its share in the residuals' squares
     */
    double[] errors(double[] found, double structure) {
        StandardErrors errors = new StandardErrors(jacobian, residuals.apply(found), priors);
        return IntStream.range(0, found.length)
                .mapToDouble(i -> Math.min(
                        errors.of(i) * Math.sqrt(1 + structure * size() / INDEPENDENT_FAULTS),
                        Math.max(
                                errors.of(i),
                                Math.hypot(
                                        priors.get(i).leash(),
                                        found[i] - priors.get(i).anchor()))))
                .toArray();
    }

    /**
     * The share of the residuals' squares that is not noise: what the model's own signal can predict of them, beyond chance.
     *
     * @param period the samples that lie so far apart are alike, and are predicted together
     * @param lags the earlier samples that may matter, beside the neighbours
     */
    static double structure(double[] model, double[] residuals, int period, IntStream lags) {
        int size = model.length;
        int[] back = IntStream.concat(IntStream.of(-1, 2), lags.filter(lag -> lag > 2 && lag < size / 4))
                .distinct()
                .toArray();
        int first = Arrays.stream(back).max().orElseThrow();
        int groups = size >= LEAST_IN_A_GROUP * period ? period : 1;
        double mean = Arrays.stream(model).average().orElse(0);
        double spread = spread(model);
        double[] x = Arrays.stream(model)
                .map(value -> spread > 0 ? (value - mean) / spread : 0)
                .toArray();
        IntFunction<double[]> features = i -> DoubleStream.concat(
                        DoubleStream.of(
                                x[i], x[i - 1], x[i] * x[i], x[i] * x[i - 1], x[i - 1] * x[i - 1], x[i] * x[i] * x[i]),
                        Arrays.stream(back).mapToDouble(lag -> x[i - lag]))
                .toArray();
        int count = features.apply(first).length;
        double left = 0;
        for (int group = 0; group < groups; group++) {
            int[] own = IntStream.iterate(first + group, i -> i < size - 1, i -> i + groups)
                    .toArray();
            Ridge ridge = new Ridge(count, 1);
            Arrays.stream(own).forEach(i -> ridge.add(features.apply(i), new double[] {residuals[i]}));
            DMatrixRMaj weights = ridge.solve(1e-9);
            left += Arrays.stream(own)
                    .mapToDouble(i -> Math.pow(residuals[i] - Affine.apply(weights, features.apply(i))[0], 2))
                    .sum();
        }
        double used = size - 1.0 - first;
        double fitted = groups * (count + 1.0);
        double explained = 1 - left / LeastSquares.sumOfSquares(Arrays.copyOfRange(residuals, first, size - 1));
        double chance = (fitted + 3 * Math.sqrt(2 * fitted)) / used;
        return explained > chance ? (explained - fitted / used) / (1 - fitted / used) : 0;
    }

    @Override
    public int size() {
        return last.length;
    }

    @Override
    public double squares(double[] at) {
        return attempt(residuals, at)
                .map(found -> {
                    last = found;
                    return LeastSquares.sumOfSquares(found);
                })
                .orElse(Double.POSITIVE_INFINITY);
    }

    /** Empty for a bench that cannot be, or cannot be solved. */
    private static Optional<double[]> attempt(UnaryOperator<double[]> function, double[] at) {
        try {
            return Optional.of(function.apply(at));
        } catch (NumericalException | BadInputException e) {
            return Optional.empty();
        }
    }

    @Override
    public NormalEquations linearise(double[] at) {
        double[] here = rough.apply(at);
        jacobian = new DMatrixRMaj(here.length, at.length);
        try (ThreadTeam team = new ThreadTeam(threads)) {
            team.run(at.length, (unknown, member) -> {
                double wanted = unknowns.get(unknown).step;
                double step = at[unknown] + wanted > priors.get(unknown).most() ? -wanted : wanted;
                double[] moved = at.clone();
                moved[unknown] += step;
                double[] changed = attempt(rough, moved).orElse(here);
                for (int i = 0; i < here.length; i++) {
                    jacobian.set(i, unknown, (here[i] - changed[i]) / step);
                }
            });
        }
        return NormalEquations.of(at.length, List.of(jacobian), residuals.apply(at));
    }

    @Override
    public Optional<NormalEquations> withLastResiduals() {
        return Optional.of(NormalEquations.of(unknowns.size(), List.of(jacobian), last));
    }
}
