package org.fitdnn.solvers.internal.marching;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleSolver;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.internal.kernels.formula.Equations;
import org.fitdnn.solvers.internal.control.OutputError;
import org.fitdnn.solvers.internal.control.StateError;
import org.fitdnn.solvers.internal.engine.EnginePropagator;
import org.fitdnn.solvers.internal.engine.Lanes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fixed steps through time, with the exact adjoint of those steps. */
public final class MarchingSolver implements ScheduleSolver {
    private static final Logger LOG = LoggerFactory.getLogger(MarchingSolver.class);
    private static final int MOST_SUBSTEPS = 1 << 17;
    private static final int MOST_BATCH_SUBSTEPS = 512;

    /** Error control gives up before a solve has more points than this. */
    private static final double MOST_POINTS = 3e7;

    /** A second-order rule pays ten times the work for two more digits, so batches are held to this multiple. */
    private static final double BATCH_SLACK = 1000;

    private static final double BATCH_FLOOR = 1e-5;

    /** Of Newton's method in batches. */
    private static final double BATCH_PRECISION = 1e-6;

    /** A step that is a little off only slows Gauss-Newton down, since its gain is judged at the full resolution. */
    private static final double TANGENT_TOLERANCE = 1e-5;

    private final boolean implicit;
    private final int substeps;
    private final double tolerance;

    private MarchingSolver(boolean implicit, int substeps, double tolerance) {
        this.implicit = implicit;
        this.substeps = substeps;
        this.tolerance = tolerance;
    }

    /** Euler-Maruyama. With 0 substeps it takes max(32, ⌊16αθ⌋). */
    public static Solver euler(int substeps) {
        return new MarchingSolver(false, substeps, 0);
    }

    /** Implicit steps of second order, which damp stiff modes. With 0 substeps it takes as many as the tolerance needs. */
    public static Solver trapezoid(int substeps, double tolerance) {
        return new MarchingSolver(true, substeps, tolerance);
    }

    private OptionalInt fixedSubsteps(Schedule schedule) {
        if (substeps > 0) {
            return OptionalInt.of(substeps);
        }
        return implicit ? OptionalInt.empty() : OptionalInt.of(Math.max(32, (int) (16 * relaxationTimes(schedule))));
    }

    /** αθ of the quickest neuron. */
    private static double relaxationTimes(Schedule schedule) {
        return schedule.theta()
                * schedule.neurons().stream()
                        .mapToDouble(Schedule.Relaxation::alpha)
                        .max()
                        .orElseThrow();
    }

    private March march(Lanes lanes, int count, double precision, boolean noisy) {
        return new March(lanes, count, k -> stepper(lanes, k, count, precision), noisy);
    }

    private Stepper stepper(Lanes lanes, int k, int count, double precision) {
        return lanes.network().neurons().get(k) instanceof GeneralNeuron neuron
                ? new GeneralStepper(lanes, neuron, count, implicit, precision)
                : new FirstOrderStepper(lanes, k, count, implicit);
    }

    private ScheduleSolution solve(ScheduleEquation equation, int count, boolean noisy) {
        return march(Lanes.of(equation), count, 1e-15, noisy).solve(equation);
    }

    @Override
    public ScheduleSolution run(ScheduleEquation equation) {
        OptionalInt fixed = fixedSubsteps(equation.schedule());
        if (fixed.isPresent()) {
            return solve(equation, fixed.getAsInt(), true);
        }
        // Noise has no error to control, and drowns any that is far below it.
        double noise = equation.circuit().processNoise();
        Controlled quiet = controlled(equation, Math.max(tolerance, noise / 100), false);
        return noise > 0 ? solve(equation, quiet.substeps, true) : quiet.solution;
    }

    private record Controlled(ScheduleSolution solution, int substeps) {}

    /**
     * Doubles the steps until a third of the change, which is the error of the finer solve, is within bounds.
     *
     * @param forBatches whether it will do to be close on average, once the steps are finer than those of any batch. If
     *     x jumps with a and delays are off the grid, some node always lies too near a jump to converge
     */
    private Controlled controlled(ScheduleEquation equation, double allowed, boolean forBatches) {
        Schedule schedule = equation.schedule();
        DMatrixRMaj coarse = null;
        NumericalException failure = ScheduleEquation.failureAt(
                schedule, 0, 0, "a delay is too short, or the run too long, for any number of substeps");
        for (int count = leastSubsteps(equation, 4);
                count <= MOST_SUBSTEPS
                        && (equation.slots() + 1.0) * schedule.neurons().size() * (count + 1) <= MOST_POINTS / 4;
                count *= 2) {
            ScheduleSolution fine;
            try {
                fine = solve(equation, count, false);
            } catch (NumericalException e) {
                failure = e;
                coarse = null;
                continue;
            }
            DMatrixRMaj states = fine.states();
            int slot = coarse == null ? 0 : firstChange(coarse, states, 3 * allowed);
            if (slot == states.numCols
                    || (forBatches
                            && count > MOST_BATCH_SUBSTEPS
                            && coarse != null
                            && StateError.rootMeanSquare(coarse, states) <= allowed)) {
                return new Controlled(fine, count);
            }
            failure = ScheduleEquation.failureAt(
                    schedule,
                    slot,
                    1,
                    count
                            + " substeps do not reach the tolerance. Try a larger --tolerance, fixed --substeps, or --solver adaptive");
            coarse = states;
        }
        throw failure;
    }

    /** The first slot in which some neuron's node changed by more than is allowed, or the number of slots. */
    private static int firstChange(DMatrixRMaj coarse, DMatrixRMaj fine, double allowed) {
        return IntStream.range(0, fine.getNumElements())
                .filter(i -> !(Math.abs(fine.get(i) - coarse.get(i)) <= allowed * Math.max(1, Math.abs(fine.get(i)))))
                .map(i -> i % fine.numCols)
                .min()
                .orElse(fine.numCols);
    }

    /** No step may be longer than the shortest delay, or than the relaxation time. */
    private static int leastSubsteps(ScheduleEquation equation, int floor) {
        double shortest = IntStream.range(0, equation.schedule().loops().size())
                .mapToDouble(equation::delay)
                .filter(delay -> delay > 0)
                .min()
                .orElse(1);
        return (int) Math.ceil(Math.max(
                floor, Math.max(1 / shortest, Math.min(64, relaxationTimes(equation.schedule())))));
    }

    @Override
    public Optional<String> objection(Neuron neuron) {
        return Optional.empty();
    }

    @Override
    public boolean marchesInTime() {
        return true;
    }

    @Override
    public boolean hasAdjoint() {
        return true;
    }

    @Override
    public Optional<Solver> forTangents() {
        return Optional.of(new MarchingSolver(implicit, substeps, Math.max(tolerance, TANGENT_TOLERANCE)));
    }

    @Override
    public OptionalInt order() {
        return OptionalInt.of(implicit ? 2 : 1);
    }

    @Override
    public Propagator batches(ScheduleWorkload workload) {
        return batchesLike(workload).apply(workload);
    }

    @Override
    public Function<ScheduleWorkload, Propagator> batchesLike(ScheduleWorkload workload) {
        int count = fixedSubsteps(workload.schedule()).orElseGet(() -> batchSubsteps(workload.probes()));
        boolean compiled = implicit && suitsFloats(workload, count);
        return similar -> new EnginePropagator(
                similar,
                lanes -> compiled ? compiledMarch(lanes, count, true) : march(lanes, count, BATCH_PRECISION, true));
    }

    /** A device's formulas may overflow or cancel in float32, so they have to prove themselves on the probes. */
    private boolean suitsFloats(ScheduleWorkload workload, int count) {
        Lanes batch = Lanes.of(workload);
        if (batch.kind().floats() == null
                || workload.network().neurons().stream()
                        .allMatch(neuron -> LaneStepper.equationsOf(neuron).isEmpty())) {
            return false;
        }
        try {
            for (ScheduleEquation probe : workload.probes()) {
                Lanes lanes = new Lanes(batch.network(), batch.kind(), batch.curves(), batch.count(), probe.periods());
                ScheduleSolution rounded = compiledMarch(lanes, count, false).solve(probe);
                ScheduleSolution exact = solve(probe, count, false);
                double error = StateError.rootMeanSquare(rounded.states(), exact.states());
                if (!(error <= Math.max(BATCH_FLOOR, BATCH_SLACK * tolerance / 10))
                        || !OutputError.isWithin(rounded, exact, Math.max(BATCH_FLOOR, BATCH_SLACK * tolerance))) {
                    LOG.debug("float32 errs by {}, so the neurons are stepped in float64", error);
                    return false;
                }
            }
            return true;
        } catch (NumericalException e) {
            LOG.debug("the neurons are stepped in float64, since {}", e.getMessage());
            return false;
        }
    }

    private March compiledMarch(Lanes lanes, int count, boolean noisy) {
        return new March(
                lanes,
                count,
                k -> LaneStepper.equationsOf(lanes.network().neurons().get(k))
                        .map(equations -> compiledStepper(
                                lanes, (GeneralNeuron) lanes.network().neurons().get(k), equations, count))
                        .orElseGet(() -> stepper(lanes, k, count, BATCH_PRECISION)),
                noisy);
    }

    /** A single state keeps the general step, since the recurrence rounds otherwise and stored runs would not repeat. */
    private static Stepper compiledStepper(Lanes lanes, GeneralNeuron neuron, Equations equations, int count) {
        return equations.hasLinearFilters() && neuron.initialState().length > 1
                ? new FilterStepper(lanes, neuron, equations, count)
                : new LaneStepper(lanes, neuron, equations, count, BATCH_PRECISION);
    }

    /** The fewest, in steps of about √2, whose error in the states of each probe is within bounds; then doubled for the outputs. */
    private int batchSubsteps(List<ScheduleEquation> probes) {
        int count = probes.isEmpty() ? 16 : 2;
        for (ScheduleEquation probe : probes) {
            // An error of a quarter of the process noise is lost in it.
            double allowed = Math.max(
                    Math.max(BATCH_FLOOR, BATCH_SLACK * tolerance),
                    probe.circuit().processNoise() / 4);
            DMatrixRMaj exact = controlled(probe, allowed, true).solution.states();
            count = Math.max(count, leastSubsteps(probe, 2));
            while (count < MOST_BATCH_SUBSTEPS && !isClose(probe, count, exact, allowed)) {
                count = (int) Math.round(count * 1.4);
            }
        }
        if (count < MOST_BATCH_SUBSTEPS) {
            count = OutputError.refined(
                    count,
                    coarse -> Math.min(MOST_BATCH_SUBSTEPS, 2 * coarse),
                    (probe, steps) -> solve(probe, steps, false),
                    probes,
                    BATCH_SLACK * tolerance);
        }
        LOG.debug("batches march in {} substeps", count);
        return count;
    }

    private boolean isClose(ScheduleEquation probe, int count, DMatrixRMaj exact, double allowed) {
        try {
            return StateError.rootMeanSquare(solve(probe, count, false).states(), exact) <= allowed;
        } catch (NumericalException e) {
            return false;
        }
    }
}
