package org.fitdnn.neurons.internal.device;

import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.fitdnn.api.neuron.Equilibrium;
import org.fitdnn.api.neuron.GeneralNeuron;

/**
 * A device's output against its drive, followed from one point to the next as an experimenter turns a dial.
 *
 * <p>Usually this is the output at rest. A high-pass has none worth the name, and an integrator never rests. For those
 * it is the output a short time 1/leak after a step from the first point.
 */
final class TransferCurve {
    /** A device whose gain at rest is below this share of its peak gain counts as a high-pass. */
    private static final double HIGH_PASS = 0.02;

    private final GeneralNeuron device;
    private final Equilibrium equilibrium;
    private final double leak;
    private final Point first;

    /** A point of the curve, with the state from which its neighbours are found. */
    static final class Point {
        final double drive;
        final double[] state;
        final double output;
        final double slope;

        private Point(double drive, double[] state, double output, double slope) {
            this.drive = drive;
            this.state = state;
            this.output = output;
            this.slope = slope;
        }
    }

    private TransferCurve(GeneralNeuron device, double[] state, double drive, double leak) {
        this.device = device;
        this.leak = leak;
        equilibrium = new Equilibrium(device);
        first = point(state, drive);
    }

    /** The curve through the state of rest that the device reaches from a start; empty if that is not stable. */
    static Optional<TransferCurve> atRest(GeneralNeuron device, double[] start, double drive) {
        return new Equilibrium(device)
                .rest(start, drive)
                .map(state -> new TransferCurve(device, state, drive, leakFor(device, state, drive)))
                .filter(curve -> curve.isSound(curve.first));
    }

    /** The curve of the outputs some time after a step from this state. */
    static Optional<TransferCurve> after(double time, GeneralNeuron device, double[] start, double drive) {
        return Optional.of(new TransferCurve(device, start, drive, 1 / time))
                .filter(curve -> Double.isFinite(curve.first.output + curve.first.slope));
    }

    private static double leakFor(GeneralNeuron device, double[] state, double drive) {
        Equilibrium equilibrium = new Equilibrium(device);
        double best = 0;
        double peak = Math.abs(equilibrium.gain(state, drive, 0)) / HIGH_PASS;
        for (double leak = 1e-12; leak < 1e18; leak *= 2) {
            double gain = Math.abs(equilibrium.gain(state, drive, leak));
            if (gain > peak) {
                best = leak;
                peak = gain;
            }
        }
        return best;
    }

    Point first() {
        return first;
    }

    /** The point at a nearby drive; empty if the device has no stable state there that is close. */
    Optional<Point> next(Point from, double drive) {
        double[] state = from.state.clone();
        return equilibrium.solve(first.state, leak, drive, state)
                ? Optional.of(point(state, drive)).filter(this::isSound)
                : Optional.empty();
    }

    /** Adds the points up to a drive, closer together where the curve bends. False if the curve ends before it. */
    boolean extend(List<Point> points, double drive, int halvings) {
        Point last = points.get(points.size() - 1);
        Optional<Point> next = next(last, drive).filter(point -> follows(last, point, halvings > 0 ? 0.02 : 2));
        if (next.isPresent()) {
            return points.add(next.get());
        }
        return halvings > 0
                && extend(points, (last.drive + drive) / 2, halvings - 1)
                && extend(points, drive, halvings - 1);
    }

    /** Whether the slopes at two points explain the rise between them, as they cannot at a jump. */
    private static boolean follows(Point from, Point to, double tolerance) {
        double width = to.drive - from.drive;
        double unexplained = to.output - from.output - width * (from.slope + to.slope) / 2;
        return Math.abs(unexplained)
                <= tolerance * Math.abs(width) * Math.max(Math.abs(from.slope), Math.abs(to.slope))
                        + 1e-9 * Math.abs(to.output);
    }

    private Point point(double[] state, double drive) {
        return new Point(drive, state, device.output(state, drive), equilibrium.gain(state, drive, leak));
    }

    private boolean isSound(Point point) {
        int n = point.state.length;
        double[] jacobian = new double[n * (n + 1)];
        device.rateJacobian(point.state, point.drive, jacobian);
        if (!Double.isFinite(
                point.output + point.slope + DoubleStream.of(jacobian).sum())) {
            return false;
        }
        if (n < 2) {
            return n == 0 || jacobian[0] <= leak;
        }
        EigenDecomposition_F64<DMatrixRMaj> modes = DecompositionFactory_DDRM.eig(n, false, false);
        if (!modes.decompose(balanced(jacobian, n))) {
            return false;
        }
        double fastest = IntStream.range(0, n)
                .mapToDouble(i -> modes.getEigenvalue(i).getMagnitude())
                .max()
                .orElseThrow();
        return IntStream.range(0, n).allMatch(i -> modes.getEigenvalue(i).real <= leak + 1e-10 * fastest);
    }

    /** ∂F/∂s with the states rescaled so that rows and columns are alike in size (Osborne), whatever their units. */
    private static DMatrixRMaj balanced(double[] jacobian, int n) {
        DMatrixRMaj matrix = new DMatrixRMaj(n, n);
        IntStream.range(0, n).forEach(i -> System.arraycopy(jacobian, i * (n + 1), matrix.data, i * n, n));
        for (int turn = 0; turn < 10 * n; turn++) {
            int i = turn % n;
            double row = 0;
            double column = 0;
            for (int j = 0; j < n; j++) {
                row += j == i ? 0 : Math.abs(matrix.get(i, j));
                column += j == i ? 0 : Math.abs(matrix.get(j, i));
            }
            // A coupling that runs one way only has no effect on the eigenvalues.
            boolean oneWay = row == 0 || column == 0;
            double factor = Math.sqrt(column) / Math.sqrt(row);
            for (int j = 0; j < n; j++) {
                if (j != i) {
                    matrix.set(i, j, oneWay ? 0 : matrix.get(i, j) * factor);
                    matrix.set(j, i, oneWay ? 0 : matrix.get(j, i) / factor);
                }
            }
        }
        return matrix;
    }
}
