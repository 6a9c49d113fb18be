package org.fitdnn.devices;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.neuron.DeviceEquations.Coefficient;
import org.fitdnn.internal.math.LeastSquares;
import org.fitdnn.internal.math.NormalEquations;
import org.fitdnn.internal.math.StandardErrors;

/**
 * The least-squares problem of a fit: pieces of a trace, each simulated from a first state of its own. The unknowns are
 * the free parameters, followed by each piece's free states.
 */
final class Shooting implements LeastSquares.Problem {
    /** A difference quotient moves the output by about this share of the response's spread. */
    private static final double NUDGE = 1e-6;

    static final IntToDoubleFunction UNLEASHED = column -> Double.POSITIVE_INFINITY;

    final int[] freeParameters;
    private final int[] freeStates;
    private final int pieces;

    private final Simulator simulator;
    private final double[] values;
    private final List<double[]> starts;
    private final int[] firsts;
    private final int length;
    private final double spread;
    private final double[] nudges;

    /** Piece p covers {@code length} samples from {@code firsts[p]}. What is not free keeps the value given here. */
    Shooting(
            Simulator simulator,
            double[] values,
            int[] freeParameters,
            List<double[]> starts,
            int[] freeStates,
            int[] firsts,
            int length) {
        this.simulator = simulator;
        this.values = values.clone();
        this.freeParameters = freeParameters;
        this.starts = starts;
        this.freeStates = freeStates;
        this.firsts = firsts;
        this.length = length;
        pieces = firsts.length;
        spread = spread(simulator.trace);
        double[] guess = guess();
        nudges = IntStream.range(0, freeParameters.length + freeStates.length)
                .mapToDouble(column -> NUDGE * (guess[column] == 0 ? 1 : Math.abs(guess[column])))
                .toArray();
    }

    /** The standard deviation of the response. */
    static double spread(Trace trace) {
        double mean =
                IntStream.range(0, trace.size()).mapToDouble(trace::response).sum() / trace.size();
        return Math.sqrt(IntStream.range(0, trace.size())
                        .mapToDouble(i -> Math.pow(trace.response(i) - mean, 2))
                        .sum()
                / trace.size());
    }

    @Override
    public int size() {
        return pieces * length;
    }

    private double[] guess() {
        double[] unknowns = new double[freeParameters.length + pieces * freeStates.length];
        int at = 0;
        for (int parameter : freeParameters) {
            unknowns[at++] = values[parameter];
        }
        for (double[] start : starts) {
            for (int state : freeStates) {
                unknowns[at++] = start[state];
            }
        }
        return unknowns;
    }

    /** The guess with its bounds, and a leash for each free parameter and state. */
    List<LeastSquares.Prior> priors(IntToDoubleFunction leashes) {
        double[] guess = guess();
        int shared = freeParameters.length;
        return IntStream.range(0, guess.length)
                .mapToObj(i -> new LeastSquares.Prior(
                        guess[i],
                        leashes.applyAsDouble(i < shared ? i : shared + (i - shared) % freeStates.length),
                        allowed(i, Double.NEGATIVE_INFINITY),
                        allowed(i, Double.POSITIVE_INFINITY)))
                .toList();
    }

    /** The best unknowns, or empty if the guess itself blows up. See {@link LeastSquares#solve}. */
    Optional<LeastSquares.Fit> solve(IntToDoubleFunction leashes, int steps, double worthwhile) {
        return LeastSquares.ofQuantities(this, priors(leashes)).solve(guess(), steps, worthwhile);
    }

    @Override
    public double squares(double[] unknowns) {
        return residuals(unknowns).map(LeastSquares::sumOfSquares).orElse(Double.POSITIVE_INFINITY);
    }

    @Override
    public NormalEquations linearise(double[] unknowns) {
        double[] residuals = residuals(unknowns).orElseThrow();
        return NormalEquations.of(freeParameters.length, jacobians(unknowns, residuals, false), residuals);
    }

    /** For a problem of one piece. */
    StandardErrors errors(double[] unknowns) {
        double[] residuals = residuals(unknowns).orElseThrow();
        return new StandardErrors(jacobians(unknowns, residuals, true).get(0), residuals, priors(UNLEASHED));
    }

    /** Where a column of a piece's Jacobian stands among the unknowns. */
    private int place(int piece, int column) {
        return column < freeParameters.length ? column : column + piece * freeStates.length;
    }

    /** The nearest value that an unknown may take. */
    private double allowed(int unknown, double value) {
        if (unknown >= freeParameters.length) {
            return value;
        }
        Coefficient parameter = simulator.equations.parameters().get(freeParameters[unknown]);
        return Math.max(parameter.min(), Math.min(parameter.max(), value));
    }

    double[] values(double[] unknowns) {
        double[] all = values.clone();
        IntStream.range(0, freeParameters.length).forEach(i -> all[freeParameters[i]] = unknowns[i]);
        return all;
    }

    double[] start(double[] unknowns, int piece) {
        double[] start = starts.get(piece).clone();
        IntStream.range(0, freeStates.length)
                .forEach(i -> start[freeStates[i]] = unknowns[place(piece, freeParameters.length + i)]);
        return start;
    }

    /** Measurement less model, piece after piece; empty if the model blows up. */
    private Optional<double[]> residuals(double[] unknowns) {
        double[] residuals = new double[size()];
        double[] all = values(unknowns);
        for (int piece = 0; piece < pieces; piece++) {
            Optional<double[]> model = simulator.run(all, start(unknowns, piece), firsts[piece], length);
            if (model.isEmpty()) {
                return Optional.empty();
            }
            for (int i = 0; i < length; i++) {
                residuals[piece * length + i] = simulator.trace.response(firsts[piece] + i) - model.get()[i];
            }
        }
        return Optional.of(residuals);
    }

    /** For each piece, the derivatives of the model in the free parameters and in its own free states. */
    private List<DMatrixRMaj> jacobians(double[] unknowns, double[] residuals, boolean central) {
        List<double[]> columns = IntStream.range(0, nudges.length)
                .parallel()
                .mapToObj(column -> column(unknowns, residuals, column, central))
                .toList();
        List<DMatrixRMaj> jacobians = new ArrayList<>();
        for (int piece = 0; piece < pieces; piece++) {
            DMatrixRMaj jacobian = new DMatrixRMaj(length, columns.size());
            for (int i = 0; i < jacobian.getNumElements(); i++) {
                jacobian.set(i, columns.get(i % columns.size())[piece * length + i / columns.size()]);
            }
            jacobians.add(jacobian);
        }
        return jacobians;
    }

    /** A value of 0 says nothing about its unit, so each nudge is sized by its effect on the output. */
    private double[] column(double[] unknowns, double[] residuals, int column, boolean central) {
        DoubleFunction<Optional<double[]>> slopes = nudge -> residuals(nudged(unknowns, column, nudge))
                .map(moved -> IntStream.range(0, moved.length)
                        .mapToDouble(i -> (residuals[i] - moved[i]) / nudge)
                        .toArray());
        double size = column < freeParameters.length ? Math.abs(unknowns[column]) : 0;
        double nudge = nudges[column];
        for (int attempt = 0; attempt < 12; attempt++) {
            double signed = allowed(column, unknowns[column] + nudge) < unknowns[column] + nudge ? -nudge : nudge;
            Optional<double[]> found = slopes.apply(signed);
            double effect = found.map(each -> effect(each, signed)).orElse(Double.POSITIVE_INFINITY);
            // A parameter that hardly matters must not be nudged so far that the quotient is no slope.
            boolean largest = size > 0 && nudge >= 1e-3 * size && effect > 0 && effect < NUDGE;
            if (found.isPresent() && (largest || (effect > NUDGE / 30 && effect < NUDGE * 30))) {
                nudges[column] = nudge;
                double[] slope = found.get();
                (central ? slopes.apply(-signed) : Optional.<double[]>empty())
                        .ifPresent(other -> Arrays.setAll(slope, i -> (slope[i] + other[i]) / 2));
                return slope;
            }
            nudge *= Math.max(1e-6, Math.min(1e4, NUDGE / effect));
        }
        return new double[residuals.length];
    }

    private double effect(double[] slopes, double nudge) {
        return Math.abs(nudge) * Math.sqrt(LeastSquares.sumOfSquares(slopes) / slopes.length) / spread;
    }

    /** The pieces do not affect each other, so one run can nudge the same state in all of them. */
    private double[] nudged(double[] unknowns, int column, double nudge) {
        double[] moved = unknowns.clone();
        for (int piece = 0; piece < pieces; piece++) {
            moved[place(piece, column)] = unknowns[place(piece, column)] + nudge;
        }
        return moved;
    }
}
