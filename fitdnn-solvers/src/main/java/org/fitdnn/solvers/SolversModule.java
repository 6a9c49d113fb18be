package org.fitdnn.solvers;

import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.plugin.Arguments;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.solvers.internal.adaptive.AdaptiveSolver;
import org.fitdnn.solvers.internal.marching.MarchingSolver;
import org.fitdnn.solvers.internal.tableau.Collocation;
import org.fitdnn.solvers.internal.tableau.TableauSolver;

/** Registers the built-in solvers. */
public final class SolversModule extends FitdnnModule {
    private static final Parameter<Double> TOLERANCE = Parameter.real(
                    "tolerance", 1e-6, "the error allowed in each node state")
            .between(1e-13, 0.1);
    private static final Parameter<Integer> PANELS = Parameter.integer(
                    "substeps", 0, "equal steps per slot; 0 leaves the number to the solver")
            .between(0, 100_000);
    private static final Parameter<Integer> POINTS = Parameter.integer(
                    "points", 2, "Gauss points in each of the substeps")
            .between(1, 8);

    @Override
    protected void configure() {
        register(
                Solver.class,
                "collocation",
                "Gauss collocation, slot by slot, with error control unless substeps or points are given",
                SolversModule::collocation,
                TOLERANCE,
                PANELS,
                POINTS);
        register(
                Solver.class,
                "step",
                "the paper's network equations: exact if a(t) is constant in each slot",
                arguments -> TableauSolver.step());
        register(Solver.class, "map", "the limit of long slots, x = f(a) / alpha", arguments -> TableauSolver.map());
        register(
                Solver.class,
                "etd2",
                "the authors' scheme: exponential integration of a piecewise linear f",
                arguments -> TableauSolver.etd2(arguments.get(PANELS)),
                PANELS);
        register(
                Solver.class,
                "euler",
                "Euler-Maruyama, marching in time",
                arguments -> MarchingSolver.euler(arguments.get(PANELS)),
                PANELS);
        register(
                Solver.class,
                "trapezoid",
                "implicit steps of second order, marching in time: for stiff neurons and hardware",
                arguments -> MarchingSolver.trapezoid(arguments.get(PANELS), arguments.get(TOLERANCE)),
                TOLERANCE,
                PANELS);
        register(
                Solver.class,
                "adaptive",
                "Dormand-Prince 8(5,3) by the method of steps: the independent reference",
                arguments -> new AdaptiveSolver(arguments.get(TOLERANCE)),
                TOLERANCE);
    }

    private static Solver collocation(Arguments arguments) {
        return arguments.get(PANELS) == 0 && arguments.given(POINTS).isEmpty()
                ? new Collocation(arguments.get(TOLERANCE))
                : TableauSolver.gauss(arguments.get(POINTS), Math.max(1, arguments.get(PANELS)));
    }
}
