package org.fitdnn.contract;

import java.util.Arrays;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.training.Agreement;
import org.fitdnn.training.internal.plugins.Estimators;

/** The contracts of solvers and gradient estimators. */
final class SolverChecks {
    private static final GradientEstimator ADJOINT = Estimators.adjoint();

    private SolverChecks() {}

    static void add(BiConsumer<String, Runnable> checks, Catalog catalog, String spec, Solver solver) {
        Neuron sine = catalog.create(Neuron.class, "sin");
        ScheduleEquation paper = Examples.paper(sine, 0.5);
        checks.accept("its states are finite, repeatable, and on its trajectory", () -> {
            ScheduleSolution solution = solver.run(paper);
            double[] ends = IntStream.range(0, paper.slots())
                    .mapToDouble(slot -> solution.x(0, slot, 1))
                    .toArray();
            Check.requireClose("a second solve", states(solver, paper), solution.states().data, 0);
            Check.requireClose("x at the ends of the slots", ends, solution.states().data, 1e-9);
        });
        Solver map = catalog.create(Solver.class, "map");
        Examples.forEach(sine, 25, solver::objectionTo, (where, slow) -> {
            checks.accept(
                    "with long slots it gives the map x = f(a) / alpha" + where,
                    () -> Check.requireClose("the states", states(solver, slow), states(map, slow), 1e-3));
        });
        solver.order()
                .ifPresent(order ->
                        checks.accept("it converges at order " + order, () -> checkOrder(catalog, spec, paper, order)));
        Examples.forEach(sine, 0.5, solver::objectionTo, (where, equation) -> {
            checks.accept(
                    "its float32 form matches" + where,
                    () -> Examples.requireFloatMatch(ADJOINT, solver, equation, solver.hasAdjoint()));
            if (solver.hasAdjoint()) {
                checks.accept(
                        "its adjoint matches finite differences" + where, () -> checkExact(ADJOINT, solver, equation));
            }
        });
    }

    private static double[] states(Solver solver, ScheduleEquation equation) {
        return solver.run(equation).states().data;
    }

    private static void checkOrder(Catalog catalog, String spec, ScheduleEquation equation, int order) {
        double[] exact = states(catalog.create(Solver.class, "collocation:tolerance=1e-13"), equation);
        int substeps = order > 4 ? 1 : order > 2 ? 2 : 16;
        double[] errors = IntStream.of(substeps, 2 * substeps)
                .mapToObj(count -> catalog.create(Solver.class, spec, Map.of("substeps", Integer.toString(count))))
                .mapToDouble(
                        solver -> Agreement.of(states(solver, equation), exact).largestDifference())
                .toArray();
        double measured = Math.log(errors[0] / errors[1]) / Math.log(2);
        Check.require(
                measured > order - 0.3 || errors[1] < 1e-12,
                () -> "from " + substeps + " to " + 2 * substeps + " substeps the error goes from "
                        + Check.number(errors[0]) + " to " + Check.number(errors[1]) + ", which is order "
                        + Check.number(measured));
    }

    static void add(BiConsumer<String, Runnable> checks, Catalog catalog, GradientEstimator estimator) {
        Neuron sine = catalog.create(Neuron.class, "sin");
        Solver solver = catalog.create(Solver.class, "collocation:points=4");
        ScheduleEquation paper = Examples.paper(sine, 0.5);
        Supplier<double[]> estimate = () -> gradient(estimator, solver, paper);
        checks.accept(
                "its gradient is finite and repeatable",
                () -> Check.requireClose("a second gradient", estimate.get(), estimate.get(), 0));
        Examples.forEach(sine, 0.5, estimator::objectionTo, (where, equation) -> {
            checks.accept(
                    "its float32 form matches" + where,
                    () -> Examples.requireFloatMatch(estimator, solver, equation, true));
            if (estimator.isExact()) {
                checks.accept("it matches finite differences" + where, () -> checkExact(estimator, solver, equation));
            }
        });
        if (!estimator.isExact()) {
            checks.accept("it points downhill", () -> {
                Agreement agreement = Agreement.of(estimate.get(), gradient(ADJOINT, solver, paper));
                Check.require(agreement.cosine() > 0, () -> "its angle to the exact gradient is 90 degrees or more");
            });
        }
    }

    private static void checkExact(GradientEstimator estimator, Solver solver, ScheduleEquation equation) {
        double[] differences = gradient(Estimators.finiteDifference(1e-5), solver, equation);
        Check.requireClose("the gradient in (J, b, M)", gradient(estimator, solver, equation), differences, 1e-6);
    }

    /** With 0 for the biases that are no weights. */
    private static double[] gradient(GradientEstimator estimator, Solver solver, ScheduleEquation equation) {
        ScheduleSensitivity found = estimator.estimateRun(solver, solver.run(equation), Examples.errors(equation, 0));
        double[] biases = found.biases().data;
        Arrays.setAll(biases, place -> equation.schedule().hasBias(place) ? biases[place] : 0);
        return Stream.of(found.drives().data, biases, found.modulations().data)
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }
}
