package org.fitdnn.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Scaling;

/**
 * The largest Lyapunov exponent of a driven network. The adjoint tells exactly how the last step's nodes depend on the drive of k
 * steps before, and for large k that goes as exp(λk). Unlike two runs side by side, this needs no finite push.
 */
final class Lyapunov {
    /** The adjoint starts so large, since the engines flush what is small to 0. It is trusted between the two limits. */
    private static final double START = 1e200;

    private static final double SMALLEST = 1e-6;
    private static final double LARGEST = 1e290;

    /** The steps from rest that bring the network onto its path. */
    private static final int LEAD = 100;

    private static final int LONGEST_PIECE = 2000;
    private static final int MEASURED_STEPS = 1800;
    private static final int MOST_PIECES = 12;

    private Lyapunov() {}

    /** For each step, or −∞ if nothing is carried from one to the next. The drive gives each step's input in the network's units. */
    static double exponent(ScheduledNetwork network, Solver solver, IntFunction<double[]> drive) {
        Schedule schedule = network.schedule();
        int reach = 1
                + (int) (schedule.loops().stream()
                                .mapToDouble(Loop::delay)
                                .max()
                                .orElse(0)
                        / schedule.period());
        int length = Math.max(LONGEST_PIECE, 20 * reach);
        double weighted = 0;
        int measured = 0;
        for (int piece = 0, first = 0; piece < MOST_PIECES && measured < MEASURED_STEPS; piece++) {
            double[] sizes;
            try {
                sizes = sensitivities(
                        network,
                        solver,
                        IntStream.range(first, first + LEAD + length)
                                .mapToObj(drive)
                                .toList(),
                        first);
            } catch (NumericalException e) {
                // An unstable network leaves the range of numbers in a long piece.
                if (length < LEAD && measured == 0) {
                    throw e;
                }
                length /= 2;
                continue;
            }
            int usable = usable(sizes, length);
            if (usable < 2) {
                return Double.NEGATIVE_INFINITY;
            }
            int span = (usable + 1) / 2;
            weighted += span * slope(sizes, usable - span - 1, usable, Math.max(1, Math.min(reach, usable / 4)));
            measured += span;
            first += length;
            length = Math.min(length, 2 * (usable + reach));
        }
        return weighted / measured;
    }

    /** For k = 0, 1, 2 …, the largest derivative of a random mixture of the last nodes in the drive of k steps before. */
    private static double[] sensitivities(ScheduledNetwork network, Solver solver, List<double[]> inputs, int first) {
        int nodes = network.schedule().readoutNodes();
        RandomStream random = new RandomStream(first);
        List<double[]> errors = new ArrayList<>(Collections.nCopies(inputs.size() - 1, new double[nodes]));
        errors.add(DoubleStream.generate(() -> START * random.nextGaussian())
                .limit(nodes)
                .toArray());
        DMatrixRMaj drives =
                solver.run(network.equation(inputs, first)).adjoint(errors).drives();
        return IntStream.range(0, drives.numRows)
                .mapToDouble(k -> Arrays.stream(CommonOps_DDRM.extractRow(drives, drives.numRows - 1 - k, null).data)
                        .map(Math::abs)
                        .max()
                        .orElseThrow())
                .toArray();
    }

    private static int usable(double[] sizes, int length) {
        int usable = 0;
        for (int k = 0; k < length && sizes[k] < LARGEST; k++) {
            usable = sizes[k] > SMALLEST ? k + 1 : usable;
        }
        return usable;
    }

    /** Of the least-squares line through the logarithms. A change may be on its way through a loop, so each is the largest in a window. */
    private static double slope(double[] sizes, int from, int to, int window) {
        List<double[]> points = IntStream.rangeClosed(from, to - window)
                .mapToObj(k -> new double[] {
                    k, Math.log(Arrays.stream(sizes, k, k + window).max().orElseThrow())
                })
                .filter(point -> point[1] > Math.log(SMALLEST))
                .toList();
        Scaling cloud = Scaling.fit(points.size(), points::get);
        double[] mean = cloud.means();
        return points.stream()
                        .mapToDouble(point -> (point[0] - mean[0]) * (point[1] - mean[1]))
                        .average()
                        .orElseThrow()
                / Math.pow(cloud.spreads()[0], 2);
    }
}
