package org.fitdnn.solvers.internal.tableau;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleSolver;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.solvers.internal.engine.EnginePropagator;
import org.fitdnn.solvers.internal.engine.Lanes;
import org.fitdnn.solvers.internal.engine.Wiring;

/** A method whose tableau follows from α and θ alone. */
public final class TableauSolver implements ScheduleSolver {
    /** The tableau for a neuron's α and the length θ of a slot. */
    interface Method {
        Tableau tableau(double alpha, double theta);

        /** One for each neuron of a schedule. */
        default List<Tableau> tableaus(Schedule schedule) {
            Map<Double, Tableau> byAlpha = new HashMap<>();
            return schedule.neurons().stream()
                    .map(neuron -> byAlpha.computeIfAbsent(neuron.alpha(), alpha -> tableau(alpha, schedule.theta())))
                    .toList();
        }
    }

    private final Method method;
    private final OptionalInt order;

    private TableauSolver(Method method, OptionalInt order) {
        this.method = method;
        this.order = order;
    }

    /** The paper's network equations: a keeps, through each slot, the value that it has at the slot's end. */
    public static Solver step() {
        return new TableauSolver((alpha, theta) -> equalPanels(alpha, theta, 1, 1.0), OptionalInt.empty());
    }

    /** The limit of long slots, x = f(a) / α: an ordinary multilayer perceptron. */
    public static Solver map() {
        return new TableauSolver(
                (alpha, theta) -> new Tableau(List.of(Panel.instant(alpha, theta))), OptionalInt.empty());
    }

    /** The authors' scheme, with f linear on each substep. With 0 substeps it takes their max(32, ⌊16θ⌋). */
    public static Solver etd2(int substeps) {
        return new TableauSolver(
                (alpha, theta) ->
                        equalPanels(alpha, theta, substeps > 0 ? substeps : Math.max(32, (int) (16 * theta)), 0.0, 1.0),
                OptionalInt.of(2));
    }

    /** Gauss collocation on equal panels, without error control. */
    public static Solver gauss(int points, int substeps) {
        return new TableauSolver(
                (alpha, theta) -> equalPanels(
                        alpha, theta, substeps, Quadrature.gauss(points).nodes()),
                OptionalInt.of(2 * points));
    }

    private static Tableau equalPanels(double alpha, double theta, int count, double... nodes) {
        return Tableau.of(alpha, Collections.nCopies(count, theta / count), nodes);
    }

    static Optional<String> objectionToDelays(Schedule schedule) {
        return schedule.isOnGrid() ? Optional.empty() : Optional.of("it needs delays that are whole numbers of slots");
    }

    static Wiring wiringOf(Schedule schedule) {
        objectionToDelays(schedule).ifPresent(reason -> {
            throw new BadInputException("this solver cannot be used here: " + reason + ". Use the solver trapezoid");
        });
        return new Wiring(schedule, false);
    }

    /** Vectors run along the paper's layers, which have no link inside, and in any other schedule across the samples. */
    static Propagator batches(ScheduleWorkload workload, Method method) {
        List<Tableau> tableaus = method.tableaus(workload.schedule());
        if (workload.schedule().isPaper() && tableaus.get(0).points() <= LayerwisePropagator.MOST_POINTS) {
            return new LayerwisePropagator(workload, tableaus.get(0).table());
        }
        Wiring wiring = wiringOf(workload.schedule());
        return new EnginePropagator(workload, lanes -> new TableauEngine(lanes, wiring, tableaus));
    }

    @Override
    public ScheduleSolution run(ScheduleEquation equation) {
        return new TableauEngine(
                        Lanes.of(equation), wiringOf(equation.schedule()), method.tableaus(equation.schedule()))
                .solveFinite(equation);
    }

    @Override
    public Optional<String> objectionTo(Schedule schedule) {
        return objectionToDelays(schedule);
    }

    @Override
    public boolean hasAdjoint() {
        return true;
    }

    @Override
    public Optional<Solver> forTangents() {
        return Optional.of(this);
    }

    @Override
    public OptionalInt order() {
        return order;
    }

    @Override
    public Propagator batches(ScheduleWorkload workload) {
        return batches(workload, method);
    }
}
