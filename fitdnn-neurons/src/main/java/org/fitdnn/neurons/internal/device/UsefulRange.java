package org.fitdnn.neurons.internal.device;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.neurons.internal.device.TransferCurve.Point;

/** A transfer curve as a table, over the drives in which the device shows what it can do. */
final class UsefulRange {
    private static final int CELLS = 256;
    private static final int MOST_HALVINGS = 20;
    private static final int MOST_POINTS = 4_000;
    /** The search for the curve's first feature takes this many steps for each factor of ten, from 1e-30 to 1e30. */
    private static final int STEPS_PER_DECADE = 48;

    private static final int DECADES = 30;

    /** Whether the table ends because the device has no stable state beyond it. */
    final boolean lostBelow;

    final boolean lostAbove;
    final double[] drives;
    private final List<Point> points;

    /** From one drive to another, or as far as the curve goes. Its first point must lie between them. */
    UsefulRange(TransferCurve curve, double low, double high) {
        points = new ArrayList<>(List.of(curve.first()));
        lostBelow = !walk(curve, low);
        Collections.reverse(points);
        lostAbove = !walk(curve, high);
        drives = points.stream().mapToDouble(point -> point.drive).toArray();
    }

    /** How far from its first point a curve is worth looking at. Empty if it has no feature, as for a linear device. */
    static Optional<Double> reach(TransferCurve curve) {
        // A curve that ends without bending first has often just overflowed, so any other feature is preferred.
        return Stream.of(reach(curve, 1), reach(curve, -1))
                .filter(side -> side.distance > 0)
                .max(Comparator.comparing(Reach::bends).thenComparing(Reach::distance))
                .map(Reach::distance);
    }

    private record Reach(double distance, boolean bends) {}

    /**
     * Some multiple of the distance at which the curve saturates, ends, or levels off after a threshold; failing those,
     * of that at which it first bends. Each test compares slopes with slopes, so none depends on the units.
     */
    private static Reach reach(TransferCurve curve, int direction) {
        Point first = curve.first();
        Point last = first;
        double steepest = 0;
        double firstPower = Double.NaN;
        double bend = 0;
        double highestPower = 0;
        for (int step = -DECADES * STEPS_PER_DECADE; step <= DECADES * STEPS_PER_DECADE; step++) {
            double distance = Math.pow(10, (double) step / STEPS_PER_DECADE);
            Optional<Point> reached = advance(curve, last, first.drive + direction * distance);
            if (reached.isEmpty()) {
                // Either the state of rest is lost, or an exponential has overflowed.
                boolean overflow = bend > 0 && distance > 20 * bend;
                return new Reach(overflow ? 4 * bend : last.equals(first) ? 0 : 2 * distance, bend > 0);
            }
            Point next = reached.get();
            double slope = Math.abs(next.slope);
            // The slope grows as this power of the distance.
            double power = Math.log10(slope / Math.abs(last.slope)) * STEPS_PER_DECADE;
            if (Math.abs(next.output - first.output) > 1e-6 * Math.abs(first.output) && !last.equals(first)) {
                if (slope < steepest / 2) {
                    return new Reach(8 * distance, true);
                }
                if (bend > 0 && power < highestPower / 3) {
                    return new Reach(3 * distance, true);
                }
                steepest = Math.max(steepest, slope);
                firstPower = !Double.isNaN(firstPower) ? firstPower : Double.isInfinite(power) ? 0 : power;
                bend = bend == 0 && power > firstPower + 1.2 ? distance : bend;
                highestPower = Math.max(highestPower, power);
            }
            last = next;
        }
        return new Reach(4 * bend, true);
    }

    private static Optional<Point> advance(TransferCurve curve, Point from, double drive) {
        return curve.next(from, drive).or(() -> {
            List<Point> walked = new ArrayList<>(List.of(from));
            return curve.extend(walked, drive, MOST_HALVINGS / 2)
                    ? Optional.of(walked.get(walked.size() - 1))
                    : Optional.empty();
        });
    }

    private boolean walk(TransferCurve curve, double end) {
        double start = curve.first().drive;
        for (int cell = 1; cell <= CELLS && end != start; cell++) {
            int halvings = points.size() < MOST_POINTS ? MOST_HALVINGS : 0;
            if (!curve.extend(points, start + (end - start) * cell / CELLS, halvings)) {
                return false;
            }
        }
        return true;
    }

    double low() {
        return drives[0];
    }

    double high() {
        return drives[drives.length - 1];
    }

    /** Between the points a cubic with their values and slopes; beyond them the end values. */
    double output(double drive) {
        if (drive <= low() || drive >= high()) {
            return points.get(drive <= low() ? 0 : points.size() - 1).output;
        }
        int cell = cell(drive);
        Point left = points.get(cell);
        Point right = points.get(cell + 1);
        double width = right.drive - left.drive;
        double s = (drive - left.drive) / width;
        double rise = right.output - left.output;
        return left.output
                + s * rise
                + s * (1 - s) * ((1 - s) * (width * left.slope - rise) + s * (rise - width * right.slope));
    }

    /** The last point that is not above the drive. */
    Point near(double drive) {
        return points.get(cell(drive));
    }

    private int cell(double drive) {
        int found = Arrays.binarySearch(drives, drive);
        return found >= 0 ? found : Math.max(0, -found - 2);
    }
}
