package org.fitdnn.solvers.internal.tableau;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleSolver;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.solvers.internal.control.OutputError;
import org.fitdnn.solvers.internal.control.StateError;
import org.fitdnn.solvers.internal.engine.Lanes;
import org.fitdnn.solvers.internal.engine.Wiring;

/**
 * Gauss collocation with error control. Each solve is held against a Lobatto rule of the same order on the same panels:
 * the two err in opposite directions, and Lobatto's end points see a kink that lies outside the Gauss points. The panels
 * on which they differ most are halved until the states agree.
 */
public final class Collocation implements ScheduleSolver {
    private static final int MOST_PANELS = 4096;

    /** Error control gives up once a solve has more points than this. */
    private static final double MOST_POINTS = 3e7;

    /** Panels are halved if they differ by at least this share of the largest difference. */
    private static final double MARKED_SHARE = 0.05;

    /** Float32 batches are held to this multiple of the tolerance, and no closer than rounding allows. */
    private static final double BATCH_SLACK = 100;

    /** Their outputs are held to this multiple. */
    private static final double OUTPUT_SLACK = 10;

    private static final double BATCH_FLOOR = 1e-6;

    /** A step that is a little off only slows Gauss-Newton down, since its gain is judged at the full resolution. */
    private static final double TANGENT_TOLERANCE = 1e-4;

    private final double tolerance;

    public Collocation(double tolerance) {
        this.tolerance = tolerance;
    }

    @Override
    public ScheduleSolution run(ScheduleEquation equation) {
        Schedule schedule = equation.schedule();
        Wiring wiring = TableauSolver.wiringOf(schedule);
        int neurons = schedule.neurons().size();
        int points = tolerance >= 1e-7 ? 4 : 6;
        List<Double> lengths = gradedPanels(schedule);
        while (true) {
            TableauEngine gauss = engine(
                    equation, wiring, on(lengths, Quadrature.gauss(points).nodes()));
            TableauEngine lobatto = engine(equation, wiring, on(lengths, Quadrature.lobattoNodes(points + 1)));
            ScheduleSolution solution = gauss.solveFinite(equation);
            lobatto.solveFinite(equation);
            OptionalInt inexact = IntStream.range(0, equation.slots() * neurons)
                    .filter(i ->
                            Math.abs(gauss.state(i % neurons, i / neurons) - lobatto.state(i % neurons, i / neurons))
                                    > tolerance * Math.max(1, Math.abs(gauss.state(i % neurons, i / neurons))))
                    .findFirst();
            if (inexact.isEmpty()) {
                return solution;
            }
            if (lengths.size() >= MOST_PANELS
                    || (double) lengths.size() * points * equation.slots() * neurons > MOST_POINTS) {
                throw ScheduleEquation.failureAt(
                        schedule,
                        inexact.getAsInt() / neurons,
                        1,
                        lengths.size() + " panels per slot do not reach the tolerance, so f(a) changes too abruptly"
                                + (schedule.carry() ? ", or the network is chaotic" : "")
                                + ". Try a larger --tolerance, or a fixed number of --substeps");
            }
            lengths = refined(lengths, equation, gauss, lobatto);
        }
    }

    private static TableauEngine engine(ScheduleEquation equation, Wiring wiring, TableauSolver.Method method) {
        return new TableauEngine(Lanes.of(equation), wiring, method.tableaus(equation.schedule()));
    }

    private static TableauSolver.Method on(List<Double> lengths, double[] nodes) {
        return (alpha, theta) -> Tableau.of(alpha, lengths, nodes);
    }

    private static List<Double> refined(
            List<Double> lengths, ScheduleEquation equation, TableauEngine gauss, TableauEngine lobatto) {
        double[] differences = new double[lengths.size()];
        for (int neuron = 0; neuron < equation.schedule().neurons().size(); neuron++) {
            for (int slot = 0; slot < equation.slots(); slot++) {
                for (int p = 0; p < differences.length; p++) {
                    differences[p] = Math.max(
                            differences[p],
                            Math.abs(gauss.increment(neuron, slot, p) - lobatto.increment(neuron, slot, p)));
                }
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
    private static List<Double> gradedPanels(Schedule schedule) {
        double fastest = schedule.neurons().stream()
                .mapToDouble(Schedule.Relaxation::alpha)
                .max()
                .orElseThrow();
        List<Double> lengths = List.of(schedule.theta());
        while (fastest * lengths.get(0) > 4) {
            lengths = halved(lengths, p -> p == 0);
        }
        return lengths;
    }

    @Override
    public Optional<String> objectionTo(Schedule schedule) {
        return TableauSolver.objectionToDelays(schedule);
    }

    @Override
    public boolean hasAdjoint() {
        return true;
    }

    @Override
    public Optional<Solver> forTangents() {
        return Optional.of(new Collocation(Math.max(tolerance, TANGENT_TOLERANCE)));
    }

    /** So many Gauss points on each of these panels. */
    private record Rule(int points, List<Double> lengths) {
        Rule finer() {
            return points < 6 ? new Rule(points + 1, lengths) : new Rule(4, halved(lengths, p -> true));
        }

        boolean fitsBatch() {
            return points * lengths.size() <= LayerwisePropagator.MOST_POINTS;
        }

        TableauSolver.Method method() {
            return on(lengths, Quadrature.gauss(points).nodes());
        }
    }

    /** A batch shares one tableau: the smallest whose root-mean-square errors on the probes are within the tolerance. */
    @Override
    public Propagator batches(ScheduleWorkload workload) {
        double allowed = Math.max(BATCH_FLOOR, BATCH_SLACK * tolerance);
        List<ScheduleSolution> references = workload.probes().stream()
                .map(new Collocation(allowed / 4)::run)
                .toList();
        Wiring wiring = TableauSolver.wiringOf(workload.schedule());
        BiFunction<ScheduleEquation, Rule, ScheduleSolution> solve =
                (probe, rule) -> engine(probe, wiring, rule.method()).solveFinite(probe);
        return Stream.iterate(
                        new Rule(references.isEmpty() ? 4 : 1, gradedPanels(workload.schedule())),
                        Rule::fitsBatch,
                        Rule::finer)
                .filter(rule -> references.stream()
                        .allMatch(reference -> StateError.rootMeanSquare(
                                        solve.apply(reference.equation(), rule).states(), reference.states())
                                <= allowed))
                .findFirst()
                .map(rule -> OutputError.refined(rule, Rule::finer, solve, workload.probes(), OUTPUT_SLACK * tolerance))
                .filter(Rule::fitsBatch)
                .map(rule -> TableauSolver.batches(workload, rule.method()))
                .orElseGet(() -> ScheduleSolver.super.batches(workload));
    }
}
