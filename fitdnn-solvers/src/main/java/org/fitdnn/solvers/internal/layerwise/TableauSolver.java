package org.fitdnn.solvers.internal.layerwise;

import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Function;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;

/** A layer-wise method whose tableau follows from α and θ alone. */
public final class TableauSolver implements Solver {
    private final Function<Architecture, Tableau> method;
    private final OptionalInt order;

    private TableauSolver(Function<Architecture, Tableau> method, OptionalInt order) {
        this.method = method;
        this.order = order;
    }

    /** The paper's network equations: a keeps, through each slot, the value that it has at the slot's end. */
    public static Solver step() {
        return new TableauSolver(shape -> equalPanels(shape, 1, 1.0), OptionalInt.empty());
    }

    /** The limit of long slots, x = f(a) / α: an ordinary multilayer perceptron. */
    public static Solver map() {
        return new TableauSolver(
                shape -> new Tableau(List.of(Panel.instant(shape.alpha(), shape.theta()))), OptionalInt.empty());
    }

    /** The authors' scheme, with f linear on each substep. With 0 substeps it takes their max(32, ⌊16θ⌋). */
    public static Solver etd2(int substeps) {
        return new TableauSolver(
                shape -> equalPanels(
                        shape, substeps > 0 ? substeps : Math.max(32, (int) (16 * shape.theta())), 0.0, 1.0),
                OptionalInt.of(2));
    }

    /** Gauss collocation on equal panels, without error control. */
    public static Solver gauss(int points, int substeps) {
        return new TableauSolver(
                shape -> equalPanels(shape, substeps, Quadrature.gauss(points).nodes()), OptionalInt.of(2 * points));
    }

    private static Tableau equalPanels(Architecture shape, int count, double... nodes) {
        return Tableau.of(shape.alpha(), Collections.nCopies(count, shape.theta() / count), nodes);
    }

    @Override
    public Solution solve(DelayEquation equation) {
        return new LayerwiseSolution(equation, method.apply(equation.architecture()));
    }

    @Override
    public boolean hasAdjoint() {
        return true;
    }

    @Override
    public OptionalInt order() {
        return order;
    }

    @Override
    public Propagator propagator(Workload workload) {
        Tableau tableau = method.apply(workload.architecture());
        return tableau.points() <= LayerwisePropagator.MOST_POINTS
                ? new LayerwisePropagator(workload, tableau.table())
                : Solver.super.propagator(workload);
    }
}
