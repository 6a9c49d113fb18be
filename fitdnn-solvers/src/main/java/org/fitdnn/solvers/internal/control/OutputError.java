package org.fitdnn.solvers.internal.control;

import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.ScheduleSolution;

/**
 * The error that a solve leaves in ŷ. A read-out that was fitted to nearly alike nodes has large weights, and turns an error
 * that is small in the states into one that moves a score.
 */
public final class OutputError {
    /** What float32 leaves of a node. No resolution gets the output closer than this times the read-out's norm. */
    private static final double ROUNDING = 1e-7;

    /** A class or a pixel needs two digits fewer than a number, and a probability moves by at most a quarter of its score. */
    private static final Map<OutputMap, Double> SLACKS = Map.of(OutputMap.CLIP, 100.0, OutputMap.SOFTMAX, 400.0);

    /** Refining costs time, so it starts only at this multiple of the allowed error, which a usual read-out stays below. */
    private static final double WORTH_REFINING = 5;

    /** Each refinement gains a factor of four or more, unless x has kinks, which no number of them would cure. */
    private static final int MOST_REFINEMENTS = 4;

    private OutputError() {}

    /** The first resolution from {@code start} on at which the outputs of each probe are those of the next finer one. */
    public static <R> R refined(
            R start,
            UnaryOperator<R> finer,
            BiFunction<ScheduleEquation, R, ScheduleSolution> solve,
            List<ScheduleEquation> probes,
            double allowed) {
        R resolution = start;
        int refinements = 0;
        for (ScheduleEquation probe : probes) {
            if (gain(probe) == 0) {
                continue;
            }
            ScheduleSolution coarse = solve.apply(probe, resolution);
            for (; refinements < MOST_REFINEMENTS; refinements++) {
                R next = finer.apply(resolution);
                ScheduleSolution fine = solve.apply(probe, next);
                if (isWithin(coarse, fine, refinements == 0 ? WORTH_REFINING * allowed : allowed)) {
                    break;
                }
                resolution = next;
                coarse = fine;
            }
        }
        return resolution;
    }

    /** By the root mean square over the periods and outputs, before the output map: a softmax that saturates on a probe would hide any error.
     * An error of a quarter of the process noise is lost in it. */
    public static boolean isWithin(ScheduleSolution solution, ScheduleSolution better, double allowed) {
        ScheduleEquation equation = better.equation();
        double squares = 0;
        for (int period = 0; period < equation.periods(); period++) {
            double[] output = equation.network().scores(solution.readout(period));
            double[] exact = equation.network().scores(better.readout(period));
            for (int p = 0; p < exact.length; p++) {
                squares += (output[p] - exact[p]) * (output[p] - exact[p]);
            }
        }
        return Math.sqrt(squares / equation.periods() / equation.schedule().outputs())
                <= Math.max(
                        allowed * SLACKS.getOrDefault(equation.schedule().outputMap(), 1.0),
                        gain(equation) * Math.max(ROUNDING, equation.circuit().processNoise() / 4));
    }

    /** The typical norm of a row of W_out, without its bias. */
    private static double gain(ScheduleEquation equation) {
        DMatrixRMaj weights = equation.parameters().output();
        return NormOps_DDRM.normF(CommonOps_DDRM.extract(weights, 0, weights.numRows, 0, weights.numCols - 1))
                / Math.sqrt(weights.numRows);
    }
}
