package org.fitdnn.internal.math;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Levenberg-Marquardt with bounds and priors. It lowers Σ r² + σ² Σ ((x − anchor) / leash)², where σ² is the mean of r².
 * Each step solves (JᵀJ + μ) Δ = Jᵀr, and the damping μ falls after a step that helps and rises after one that does not.
 *
 * <p>A library's would want the whole Jacobian as one dense matrix. Here a problem hands over only its {@link
 * NormalEquations}, which it may sum in blocks.
 */
public final class LeastSquares {

    private static final int MOST_CORRECTIONS = 3;

    /** What is fitted. A residual is what was measured, less the model. */
    public interface Problem {
        /** The number of residuals. */
        int size();

        /** Σ r², or infinity where the model has no value. */
        double squares(double[] unknowns);

        NormalEquations linearise(double[] unknowns);

        /**
         * The last Jacobian with the residuals of the point that was tried last. A problem whose Jacobian costs far more than its
         * residuals should give this: the step is then corrected for the bend of the valley, and can be much longer.
         */
        default Optional<NormalEquations> withLastResiduals() {
            return Optional.empty();
        }
    }

    /**
     * What is known of an unknown beforehand.
     *
     * @param anchor its guess
     * @param leash to move so far from the guess costs as much as one residual does. It may be infinite
     * @param least its lower bound
     * @param most its upper bound
     */
    public record Prior(double anchor, double leash, double least, double most) {
        public Prior(double anchor, double leash) {
            this(anchor, leash, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
        }

        double allowed(double value) {
            return Math.max(least, Math.min(most, value));
        }
    }

    /**
     * How far a fit has come.
     *
     * @param unknowns the best so far
     * @param squares their Σ r²
     * @param damping μ for the next step
     * @param converged false as long as steps are worth their while
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Fit(double[] unknowns, double squares, double damping, boolean converged) {}

    private final Problem problem;
    private final List<Prior> priors;
    private final boolean weights;
    private final double leastDamping;
    private final double mostDamping;
    /** What each unknown's damping is multiplied by. */
    private final double[] scales;

    private LeastSquares(
            Problem problem, List<Prior> priors, boolean weights, double leastDamping, double mostDamping) {
        this.mostDamping = mostDamping;
        this.problem = problem;
        this.priors = priors;
        this.weights = weights;
        this.leastDamping = leastDamping;
        scales = new double[priors.size()];
        Arrays.fill(scales, weights ? 1 : 0);
    }

    /** For unknowns in units of their own. Each is damped by the largest curvature that it has had (Moré), so no step depends on the units. */
    public static LeastSquares ofQuantities(Problem problem, List<Prior> priors) {
        return new LeastSquares(problem, priors, false, 1e-12, 1e8);
    }

    /** For a network's weights, which are float32 and damped alike. Their valleys are curved, so the damping changes slowly. */
    public static LeastSquares ofWeights(Problem problem, List<Prior> priors, double leastDamping, double mostDamping) {
        return new LeastSquares(problem, priors, true, leastDamping, mostDamping);
    }

    public static double sumOfSquares(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value * value;
        }
        return sum;
    }

    /** From a start, until a step gains less than so many residuals' worth. Empty if the model has no value there. */
    public Optional<Fit> solve(double[] start, int steps, double worthwhile) {
        return Optional.of(new Fit(start, problem.squares(start), 1e-3, start.length == 0))
                .filter(fit -> Double.isFinite(fit.squares))
                .map(fit -> improve(fit, steps, worthwhile));
    }

    /** The same from where a fit has come. */
    public Fit improve(Fit from, int steps, double worthwhile) {
        Fit fit = from;
        for (int step = 0; step < steps && !fit.converged; step++) {
            fit = step(fit, worthwhile);
        }
        return fit;
    }

    private Fit step(Fit from, double worthwhile) {
        double variance = from.squares / problem.size();
        NormalEquations equations = problem.linearise(from.unknowns);
        for (int i = 0; !weights && i < scales.length; i++) {
            scales[i] = Math.max(scales[i], equations.curvature(i) + stiffness(i, variance));
        }
        for (double damping = Math.min(from.damping, mostDamping);
                damping <= mostDamping && variance > 0;
                damping *= weights ? 4 : 5) {
            Fit best = tried(from.unknowns, equations, damping, variance);
            for (int i = 0; i < MOST_CORRECTIONS && Double.isFinite(best.squares); i++) {
                Fit last = best;
                Optional<Fit> better = problem.withLastResiduals()
                        .map(bent -> tried(last.unknowns, bent, last.damping, variance))
                        .filter(corrected -> cost(corrected, variance) < cost(last, variance));
                if (better.isEmpty()) {
                    break;
                }
                best = better.get();
            }
            double gain = cost(from, variance) - cost(best, variance);
            if (gain > 0) {
                double next = Math.max(leastDamping, damping / (weights ? 3 : 10));
                return new Fit(best.unknowns, best.squares, next, gain < worthwhile * variance && damping < 1);
            }
        }
        return new Fit(from.unknowns, from.squares, mostDamping, true);
    }

    /** Where one damped step leads. An unknown that presses against its bound, or has no effect, is left out of it. */
    private Fit tried(double[] at, NormalEquations equations, double damping, double variance) {
        double[] stiffness = new double[at.length];
        double[] pull = new double[at.length];
        for (int i = 0; i < at.length; i++) {
            Prior prior = priors.get(i);
            pull[i] = stiffness(i, variance) * (prior.anchor - at[i]);
            boolean pressing = equations.slope(i) + pull[i] > 0 ? at[i] >= prior.most : at[i] <= prior.least;
            stiffness[i] = pressing || scales[i] == 0
                    ? Double.POSITIVE_INFINITY
                    : stiffness(i, variance) + damping * scales[i];
        }
        Optional<double[]> moved = equations.solve(stiffness, pull).map(change -> moved(at, change));
        return new Fit(moved.orElse(at), moved.map(problem::squares).orElse(Double.POSITIVE_INFINITY), damping, false);
    }

    private double stiffness(int unknown, double variance) {
        return variance / (priors.get(unknown).leash * priors.get(unknown).leash);
    }

    private double cost(Fit fit, double variance) {
        return fit.squares + variance * strain(fit.unknowns);
    }

    private double strain(double[] unknowns) {
        double sum = 0;
        for (int i = 0; i < unknowns.length; i++) {
            sum += Math.pow((unknowns[i] - priors.get(i).anchor) / priors.get(i).leash, 2);
        }
        return sum;
    }

    private double[] moved(double[] from, double[] change) {
        double[] moved = new double[from.length];
        for (int i = 0; i < from.length; i++) {
            double wanted = from[i] + change[i];
            double allowed = priors.get(i).allowed(wanted);
            // A quantity nears its bound in a few steps. To jump to a rate of 0 can cut off part of a model for good.
            boolean far = Math.abs(from[i] - allowed) > 2e-3 * Math.abs(priors.get(i).anchor - allowed);
            moved[i] =
                    weights ? (float) allowed : allowed != wanted && far ? allowed + (from[i] - allowed) / 10 : allowed;
        }
        return moved;
    }
}
