package org.fitdnn.solvers.internal.layerwise;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;
import org.fitdnn.solvers.internal.control.StateError;

/**
 * Gauss collocation with error control. Each solve is held against a Lobatto rule of the same order on the same panels:
 * the two err in opposite directions, and Lobatto's end points see a kink that lies outside the Gauss points. The panels
 * on which they differ most are halved until the states agree.
 */
public final class Collocation implements Solver {
    private static final int MOST_PANELS = 4096;

    /** Panels are halved if they differ by at least this share of the largest difference. */
    private static final double MARKED_SHARE = 0.05;

    /** Float32 batches are held to this multiple of the tolerance, and no closer than rounding allows. */
    private static final double BATCH_SLACK = 100;

    private static final double BATCH_FLOOR = 1e-6;

    private final double tolerance;

    public Collocation(double tolerance) {
        this.tolerance = tolerance;
    }

    @Override
    public Solution solve(DelayEquation equation) {
        Architecture shape = equation.architecture();
        int points = tolerance >= 1e-7 ? 4 : 6;
        List<Double> lengths = gradedPanels(shape);
        while (true) {
            LayerwiseSolution gauss = new LayerwiseSolution(equation, gaussOn(shape, lengths, points));
            LayerwiseSolution lobatto = new LayerwiseSolution(
                    equation, Tableau.of(shape.alpha(), lengths, Quadrature.lobattoNodes(points + 1)));
            OptionalInt inexact = IntStream.range(0, shape.slots())
                    .filter(slot -> Math.abs(gauss.state(slot) - lobatto.state(slot))
                            > tolerance * Math.max(1, Math.abs(gauss.state(slot))))
                    .findFirst();
            if (inexact.isEmpty()) {
                return gauss;
            }
            if (lengths.size() >= MOST_PANELS) {
                throw equation.failureAt(
                        (inexact.getAsInt() + 1) * shape.theta(),
                        lengths.size() + " panels per slot do not reach the tolerance, so f(a) changes too abruptly. "
                                + "Try a larger --tolerance, or a fixed number of --substeps");
            }
            lengths = refined(lengths, gauss, lobatto);
        }
    }

    private static List<Double> refined(List<Double> lengths, LayerwiseSolution gauss, LayerwiseSolution lobatto) {
        double[] differences = new double[lengths.size()];
        for (int slot = 0; slot < gauss.equation().architecture().slots(); slot++) {
            for (int p = 0; p < differences.length; p++) {
                differences[p] =
                        Math.max(differences[p], Math.abs(gauss.increment(slot, p) - lobatto.increment(slot, p)));
            }
        }
        double threshold = MARKED_SHARE * Arrays.stream(differences).max().orElse(0);
        return halved(lengths, p -> differences[p] >= threshold);
    }

    private static List<Double> halved(List<Double> lengths, IntPredicate marked) {
        return IntStream.range(0, lengths.size())
                .boxed()
                .flatMap(p ->
                        marked.test(p) ? Stream.of(lengths.get(p) / 2, lengths.get(p) / 2) : Stream.of(lengths.get(p)))
                .toList();
    }

    /** Each slot starts with a transient of a few relaxation times, so long slots get short panels first. */
    private static List<Double> gradedPanels(Architecture shape) {
        List<Double> lengths = List.of(shape.theta());
        while (shape.alpha() * lengths.get(0) > 4) {
            lengths = halved(lengths, p -> p == 0);
        }
        return lengths;
    }

    private static Tableau gaussOn(Architecture shape, List<Double> lengths, int points) {
        return Tableau.of(shape.alpha(), lengths, Quadrature.gauss(points).nodes());
    }

    @Override
    public boolean hasAdjoint() {
        return true;
    }

    /** A batch shares one tableau: the smallest whose root-mean-square error on the probes is within the tolerance. */
    @Override
    public Propagator propagator(Workload workload) {
        Architecture shape = workload.architecture();
        double allowed = Math.max(BATCH_FLOOR, BATCH_SLACK * tolerance);
        List<Solution> references = workload.probes().stream()
                .map(new Collocation(allowed / 4)::solve)
                .toList();
        List<Double> lengths = gradedPanels(shape);
        int points = references.isEmpty() ? 4 : 1;
        while (points * lengths.size() <= LayerwisePropagator.MOST_POINTS) {
            Tableau tableau = gaussOn(shape, lengths, points);
            if (references.stream().allMatch(reference -> error(tableau, reference) <= allowed)) {
                return new LayerwisePropagator(workload, tableau.table());
            }
            if (points < 6) {
                points++;
            } else {
                points = 4;
                lengths = halved(lengths, p -> true);
            }
        }
        return Solver.super.propagator(workload);
    }

    private static double error(Tableau tableau, Solution reference) {
        return StateError.rootMeanSquare(
                new LayerwiseSolution(reference.equation(), tableau).states(), reference.states());
    }
}
