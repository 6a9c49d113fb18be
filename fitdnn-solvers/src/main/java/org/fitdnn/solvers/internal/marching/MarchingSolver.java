package org.fitdnn.solvers.internal.marching;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;
import org.fitdnn.solvers.internal.control.StateError;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fixed steps through time, with the exact adjoint of those steps. */
public final class MarchingSolver implements Solver {
    private static final Logger LOG = LoggerFactory.getLogger(MarchingSolver.class);
    private static final int MOST_SUBSTEPS = 1 << 17;
    private static final int MOST_BATCH_SUBSTEPS = 512;
    /** A second-order rule pays ten times the work for two more digits, so batches are held to this multiple. */
    private static final double BATCH_SLACK = 1000;

    private static final double BATCH_FLOOR = 1e-5;

    private final double implicitness;
    private final int substeps;
    private final double tolerance;

    private MarchingSolver(double implicitness, int substeps, double tolerance) {
        this.implicitness = implicitness;
        this.substeps = substeps;
        this.tolerance = tolerance;
    }

    /** Euler-Maruyama. With 0 substeps it takes max(32, ⌊16αθ⌋). */
    public static Solver euler(int substeps) {
        return new MarchingSolver(0, substeps, 0);
    }

    /** The trapezoidal rule, which is stable for stiff neurons. With 0 substeps it takes as many as the tolerance needs. */
    public static Solver trapezoid(int substeps, double tolerance) {
        return new MarchingSolver(0.5, substeps, tolerance);
    }

    private OptionalInt fixedSubsteps(Architecture shape) {
        if (substeps > 0) {
            return OptionalInt.of(substeps);
        }
        return implicitness == 0
                ? OptionalInt.of(Math.max(32, (int) (16 * shape.alpha() * shape.theta())))
                : OptionalInt.empty();
    }

    private March march(Network network, int count, int lanes, @Nullable FloatCurve curve, boolean exact) {
        Grid grid = new Grid(network.architecture(), count, lanes);
        return new March(
                grid,
                network.neuron() instanceof Nonlinearity f
                        ? new FirstOrderStepper(grid, implicitness, f, curve)
                        : new GeneralStepper(
                                grid, implicitness, (GeneralNeuron) network.neuron(), exact ? 1e-15 : 1e-6),
                exact);
    }

    private Marched solve(DelayEquation equation, int count, boolean noisy) {
        March march = march(equation.network(), count, 1, null, true);
        march.forward(List.of(equation), noisy);
        return new Marched(equation, march, count);
    }

    @Override
    public Solution solve(DelayEquation equation) {
        OptionalInt fixed = fixedSubsteps(equation.architecture());
        if (fixed.isPresent()) {
            return solve(equation, fixed.getAsInt(), true);
        }
        // Noise has no error to control, and drowns any that is far below it.
        double noise = equation.circuit().processNoise();
        Marched quiet = controlled(equation, Math.max(tolerance, noise / 100));
        return noise > 0 ? solve(equation, quiet.substeps, true) : quiet;
    }

    /** Doubles the steps until a third of the change, which is the error of the finer solve, is within bounds. */
    private Marched controlled(DelayEquation equation, double allowed) {
        Architecture shape = equation.architecture();
        double[] coarse = null;
        NumericalException failure = equation.failureAt(0, "a delay is too short for any number of substeps");
        for (int count = leastSubsteps(equation, 4);
                count <= MOST_SUBSTEPS && (shape.slots() + 1.0) * (count + 1) <= Grid.MOST_VALUES / 4;
                count *= 2) {
            Marched fine;
            try {
                fine = solve(equation, count, false);
            } catch (NumericalException e) {
                failure = e;
                coarse = null;
                continue;
            }
            double[] states = fine.states().data;
            int slot = 0;
            while (coarse != null
                    && slot < states.length
                    && Math.abs(states[slot] - coarse[slot]) / 3 <= allowed * Math.max(1, Math.abs(states[slot]))) {
                slot++;
            }
            if (slot == states.length) {
                return fine;
            }
            failure = equation.failureAt(
                    (slot + 1) * shape.theta(),
                    count
                            + " substeps do not reach the tolerance. Try a larger --tolerance, fixed --substeps, or --solver adaptive");
            coarse = states;
        }
        throw failure;
    }

    /** No step may be longer than the shortest delay, or than the relaxation time. */
    private static int leastSubsteps(DelayEquation equation, int floor) {
        Architecture shape = equation.architecture();
        double shortest = IntStream.range(0, shape.loops())
                .mapToDouble(equation::delay)
                .filter(delay -> delay > 0)
                .min()
                .orElse(1);
        return (int) Math.ceil(Math.max(floor, Math.max(1 / shortest, Math.min(64, shape.alpha() * shape.theta()))));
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
    public OptionalInt order() {
        return OptionalInt.of(implicitness == 0 ? 1 : 2);
    }

    @Override
    public Propagator propagator(Workload workload) {
        int count = fixedSubsteps(workload.architecture()).orElseGet(() -> batchSubsteps(workload.probes()));
        return new MarchingPropagator(
                workload, () -> march(workload.network(), count, workload.capacity(), workload.curve(), false));
    }

    /** The fewest, in steps of about √2, whose root-mean-square error on each probe is within bounds. */
    private int batchSubsteps(List<DelayEquation> probes) {
        int count = probes.isEmpty() ? 16 : 2;
        for (DelayEquation probe : probes) {
            // An error of a quarter of the process noise is lost in it.
            double allowed = Math.max(
                    Math.max(BATCH_FLOOR, BATCH_SLACK * tolerance),
                    probe.circuit().processNoise() / 4);
            DMatrixRMaj exact = controlled(probe, allowed).states();
            count = Math.max(count, leastSubsteps(probe, 2));
            while (count < MOST_BATCH_SUBSTEPS && !isClose(probe, count, exact, allowed)) {
                count = (int) Math.round(count * 1.4);
            }
        }
        LOG.debug("batches march in {} substeps", count);
        return count;
    }

    private boolean isClose(DelayEquation probe, int count, DMatrixRMaj exact, double allowed) {
        try {
            return StateError.rootMeanSquare(solve(probe, count, false).states(), exact) <= allowed;
        } catch (NumericalException e) {
            return false;
        }
    }

    private record Marched(DelayEquation equation, March march, int substeps) implements Solution {
        @Override
        public double x(double t) {
            return march.x(t, 0);
        }

        @Override
        public Sensitivity adjoint(double[] readoutError) {
            return march.backward(List.of(readoutError));
        }
    }
}
