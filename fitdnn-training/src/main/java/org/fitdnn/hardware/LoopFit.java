package org.fitdnn.hardware;

import static org.fitdnn.internal.math.LeastSquares.sumOfSquares;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.hardware.LoopCalibration.Estimate;
import org.fitdnn.internal.math.LeastSquares;

/**
 * The least-squares problem behind a {@link LoopCalibration}. Its unknowns are how far the D gains, the D delays and the
 * recordings' clock are from nominal. Each detector's scale and offset are linear, and are regressed away at every step.
 */
final class LoopFit {
    /** x is nearly unrelated from slot to slot, so each delay has a minimum per slot, and is first searched on a grid. */
    private static final double GRID = 0.5;

    private static final int DELAY_POINTS = 4;
    private static final int SKEW_POINTS = 16;
    private static final double DIFFERENCE = 1e-3;
    private static final double SOLVER_ERROR = 3e-4;
    private static final int FEWEST_SUBSTEPS = 4;
    private static final int MOST_SUBSTEPS = 256;
    private static final int MOST_ITERATIONS = 40;

    private final Fitdnn fitdnn;
    private final Hardware quiet;
    private final List<Recording> recordings;
    private final Schedule schedule;
    private final int loops;
    private final int unknowns;
    private final double[] measured;

    /** For each sample, the neuron that it is of. */
    private final int[] neurons;

    private final Solver solver;
    private final Solver rough;

    LoopFit(Fitdnn fitdnn, Hardware hardware, List<Recording> recordings) {
        this.fitdnn = fitdnn;
        this.recordings = recordings;
        // What is drawn afresh in each run cannot be simulated as it was recorded.
        quiet = Profiles.without(fitdnn, hardware, "neuron.noise", "neuron.bias-drift");
        measured = recordings.stream()
                .flatMapToDouble(each -> Arrays.stream(each.values))
                .toArray();
        neurons = recordings.stream()
                .flatMapToInt(each -> Arrays.stream(each.values).mapToInt(value -> each.neuron))
                .toArray();
        if (Arrays.stream(measured).distinct().limit(2).count() < 2) {
            throw new BadInputException("the trace is flat, or lies outside the time that was played");
        }
        schedule = recordings.get(0).played.schedule();
        loops = schedule.loops().size();
        unknowns = 2 * loops + 1;
        if (loops == 0) {
            throw new BadInputException("this model has no loops to calibrate");
        }
        if (measured.length < 10 * unknowns) {
            throw new BadInputException(loops + " loops need at least " + 10 * unknowns
                    + " samples in the time that was played, and the trace has " + measured.length);
        }
        int substeps = enoughSubsteps();
        solver = marching(substeps);
        rough = marching(Math.max(FEWEST_SUBSTEPS, substeps / 4));
    }

    private Solver marching(int substeps) {
        return fitdnn.catalog().create(Solver.class, "trapezoid:substeps=" + substeps);
    }

    /** The number of steps has to be fixed, or the error would jump as the unknowns move. */
    private int enoughSubsteps() {
        double[] coarse = new double[measured.length];
        for (int substeps = FEWEST_SUBSTEPS; ; substeps *= 2) {
            double[] fine = simulate(marching(substeps), new double[unknowns]);
            double[] change = coarse;
            Arrays.setAll(change, i -> change[i] - fine[i]);
            // The rule is of second order, so the finer solve errs by a third of the change.
            if (substeps >= MOST_SUBSTEPS
                    || sumOfSquares(change) <= Math.pow(3 * SOLVER_ERROR, 2) * sumOfSquares(fine)) {
                return substeps;
            }
            coarse = fine;
        }
    }

    LoopCalibration solve() {
        // A move by 1 costs as much as one sample's error, so a loop that the trace does not show stays nominal.
        List<SignalFit.Unknown> all =
                Collections.nCopies(unknowns, new SignalFit.Unknown(new LeastSquares.Prior(0, 1), DIFFERENCE));
        SignalFit fit = new SignalFit(at -> residuals(solver, at), at -> residuals(rough, at), all, 1);
        double[] best = fit.searched(fit.anchors(), unknowns - 1, GRID, SKEW_POINTS);
        for (int turn = 0; turn < 2 * loops; turn++) {
            best = fit.searched(best, loops + turn % loops, GRID, DELAY_POINTS);
        }

        double[] found = fit.solve(best, MOST_ITERATIONS);
        double[] x = simulate(solver, found);
        double[] residuals = unexplained(x);
        double structure = SignalFit.structure(x, residuals, 1, IntStream.empty());
        double[] errors = fit.errors(found, structure);
        List<Estimate> estimates = IntStream.range(0, 2 * loops)
                .mapToObj(i -> new Estimate(value(found, i), errors[i]))
                .toList();
        double spread = sumOfSquares(unexplained(new double[measured.length]));
        return new LoopCalibration(
                estimates.subList(0, loops),
                estimates.subList(loops, 2 * loops),
                found[unknowns - 1],
                Math.sqrt(fit.squares(fit.anchors()) / spread),
                Math.sqrt(sumOfSquares(residuals) / spread));
    }

    private double[] residuals(Solver marching, double[] at) {
        for (int loop = 0; loop < loops; loop++) {
            if (schedule.loops().get(loop).delay() + at[loops + loop] < GRID) {
                throw new NumericalException("loop " + (loop + 1) + " is too short to be solved");
            }
        }
        return unexplained(simulate(marching, at));
    }

    private double[] simulate(Solver marching, double[] at) {
        double[] gains =
                IntStream.range(0, loops).mapToDouble(loop -> value(at, loop)).toArray();
        Solver device = Profiles.withLoops(fitdnn, quiet, gains, Arrays.copyOfRange(at, loops, 2 * loops))
                .device(marching, 1, 0);
        DoubleStream.Builder x = DoubleStream.builder();
        ScheduleEquation last = null;
        ScheduleSolution solution = null;
        for (Recording recording : recordings) {
            if (solution == null || !recording.played.equals(last)) {
                last = recording.played;
                solution = device.run(last);
            }
            for (double time : recording.times) {
                x.add(solution.xAt(recording.neuron, Math.min(recording.played.slots(), time - at[unknowns - 1])));
            }
        }
        return x.build().toArray();
    }

    /** What is left of each neuron's samples after the best straight line in x. */
    private double[] unexplained(double[] x) {
        double[] left = new double[x.length];
        for (int neuron : Arrays.stream(neurons).distinct().toArray()) {
            int[] own = IntStream.range(0, x.length)
                    .filter(i -> neurons[i] == neuron)
                    .toArray();
            double meanX = Arrays.stream(own).mapToDouble(i -> x[i]).average().orElseThrow();
            double meanY =
                    Arrays.stream(own).mapToDouble(i -> measured[i]).average().orElseThrow();
            double xx = 0;
            double xy = 0;
            for (int i : own) {
                xx += (x[i] - meanX) * (x[i] - meanX);
                xy += (x[i] - meanX) * (measured[i] - meanY);
            }
            for (int i : own) {
                left[i] = measured[i] - meanY - (xx > 0 ? xy / xx * (x[i] - meanX) : 0);
            }
        }
        return left;
    }

    private double value(double[] at, int unknown) {
        return unknown < loops ? 1 + at[unknown] : at[unknown];
    }
}
