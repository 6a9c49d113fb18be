package org.fitdnn.contract;

import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.training.internal.plugins.Estimators;

/** The contracts of solvers and gradient estimators. */
final class SolverChecks {
    private SolverChecks() {}

    static void add(BiConsumer<String, Runnable> checks, Catalog catalog, String spec, Solver solver) {
        Neuron sine = catalog.create(Neuron.class, "sin");
        DelayEquation equation = Examples.equation(sine, 0.5);
        checks.accept("its states are finite, repeatable, and on its trajectory", () -> {
            Solution solution = solver.solve(equation);
            double[] ends = IntStream.rangeClosed(1, equation.architecture().slots())
                    .mapToDouble(slot -> solution.x(slot * 0.5))
                    .toArray();
            Check.requireClose("a second solve", solver.solve(equation).states().data, solution.states().data, 0);
            Check.requireClose("x at the ends of the slots", ends, solution.states().data, 1e-9);
        });
        checks.accept("with long slots it gives the map x = f(a) / alpha", () -> {
            DelayEquation slow = Examples.equation(sine, 25);
            Check.requireClose(
                    "the states",
                    solver.solve(slow).states().data,
                    catalog.create(Solver.class, "map").solve(slow).states().data,
                    1e-3);
        });
        checks.accept(
                "its float32 form matches",
                () -> Examples.requireFloatMatch(
                        solver::propagator,
                        solver,
                        equation,
                        solver.hasAdjoint() ? Optional.of(Solution::adjoint) : Optional.empty()));
        ScheduleEquation series = Examples.series(sine, 25);
        if (solver.objectionTo(series.schedule()).isEmpty()) {
            checks.accept(
                    "with long slots it gives that map for a series through two neurons too",
                    () -> Check.requireClose(
                            "the states",
                            solver.run(series).states().data,
                            catalog.create(Solver.class, "map").run(series).states().data,
                            1e-3));
        }
        solver.order()
                .ifPresent(order -> checks.accept(
                        "it converges at order " + order, () -> checkOrder(catalog, spec, equation, order)));
        if (solver.hasAdjoint()) {
            checks.accept(
                    "its adjoint matches finite differences", () -> checkExact(Estimators.adjoint(), solver, equation));
        }
    }

    private static void checkOrder(Catalog catalog, String spec, DelayEquation equation, int order) {
        DMatrixRMaj exact = catalog.create(Solver.class, "collocation:tolerance=1e-13")
                .solve(equation)
                .states();
        int substeps = order > 4 ? 1 : order > 2 ? 2 : 16;
        double[] errors = IntStream.of(substeps, 2 * substeps)
                .mapToObj(count -> catalog.create(Solver.class, spec, Map.of("substeps", Integer.toString(count)))
                        .solve(equation)
                        .states())
                .mapToDouble(states -> CommonOps_DDRM.elementMaxAbs(CommonOps_DDRM.subtract(states, exact, null)))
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
        DelayEquation equation = Examples.equation(sine, 0.5);
        Function<DelayEquation, Sensitivity> estimate =
                each -> estimator.estimate(solver, solver.solve(each), Examples.readoutError());
        checks.accept(
                "its gradient is finite and repeatable",
                () -> Check.requireClose(
                        "a second gradient",
                        Examples.flatten(estimate.apply(equation)),
                        Examples.flatten(estimate.apply(equation)),
                        0));
        checks.accept(
                "its float32 form matches",
                () -> Examples.requireFloatMatch(
                        workload -> estimator.propagator(solver, workload),
                        solver,
                        equation,
                        Optional.of((solution, error) -> estimator.estimate(solver, solution, error))));
        if (estimator.isExact()) {
            checks.accept("it matches finite differences", () -> checkExact(estimator, solver, equation));
            return;
        }
        checks.accept("it points downhill", () -> {
            double[] exact = Examples.flatten(solver.solve(equation).adjoint(Examples.readoutError()));
            double[] estimated = Examples.flatten(estimate.apply(equation));
            Check.require(
                    IntStream.range(0, exact.length)
                                    .mapToDouble(i -> exact[i] * estimated[i])
                                    .sum()
                            > 0,
                    () -> "its angle to the exact gradient is 90 degrees or more");
        });
    }

    private static void checkExact(GradientEstimator estimator, Solver solver, DelayEquation equation) {
        Solution solution = solver.solve(equation);
        Check.requireClose(
                "the gradient in (J, b, M)",
                Examples.flatten(estimator.estimate(solver, solution, Examples.readoutError())),
                Examples.flatten(Estimators.finiteDifference(1e-5).estimate(solver, solution, Examples.readoutError())),
                1e-6);
    }
}
