package org.fitdnn.neurons;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds out whether one smooth curve is a fair account of measured points. */
final class CurveChecks {
    /** A departure counts from this share of the span of the outputs. */
    private static final double NOTICEABLE = 0.03;

    private static final double POOR = 0.1;
    private static final int LEAST_POINTS = 8;

    private final double[] drives;
    private final double[] outputs;
    private final double span;

    private CurveChecks(double[] drives, double[] outputs) {
        this.drives = drives;
        this.outputs = outputs;
        span = Arrays.stream(outputs).max().orElseThrow()
                - Arrays.stream(outputs).min().orElseThrow();
    }

    /** The points are in the order in which they were measured. */
    static List<String> warnings(double[] drives, double[] outputs, Spline spline) {
        CurveChecks checks = new CurveChecks(drives, outputs);
        return Stream.of(checks.hysteresis(), checks.misfit(spline))
                .flatMap(Optional::stream)
                .toList();
    }

    /** Compares the points on the way up with those on the way down, where both were measured. */
    private Optional<String> hysteresis() {
        List<Integer> up = new ArrayList<>();
        List<Integer> down = new ArrayList<>();
        for (int i = 1; i + 1 < drives.length; i++) {
            double change = drives[i + 1] - drives[i - 1];
            if (change != 0) {
                (change > 0 ? up : down).add(i);
            }
        }
        if (Stream.of(up, down)
                .anyMatch(rows -> Arrays.stream(pick(drives, rows)).distinct().count() < LEAST_POINTS)) {
            return Optional.empty();
        }
        Spline rising = Spline.fit(pick(drives, up), pick(outputs, up));
        Spline falling = Spline.fit(pick(drives, down), pick(outputs, down));
        double[] gaps = Arrays.stream(drives)
                .filter(drive -> drive >= Math.max(rising.low(), falling.low())
                        && drive <= Math.min(rising.high(), falling.high()))
                .map(drive -> rising.value(drive) - falling.value(drive))
                .toArray();
        double gap = rootMeanSquare(gaps);
        double scatter = Math.max(rootMeanSquare(errors(rising, up)), rootMeanSquare(errors(falling, down)));
        return gap > NOTICEABLE * span && gap > 2 * scatter
                ? Optional.of(String.format(
                        Locale.ROOT,
                        "the curve shows hysteresis: the sweeps up and down differ by %.0f %% of its span, and the"
                                + " spline runs between them. Keep one direction, or model the memory in a device file",
                        100 * gap / span))
                : Optional.empty();
    }

    /** Scatter that the spline smooths away is no fault, unless it is large. A feature that it misses is one. */
    private Optional<String> misfit(Spline spline) {
        List<Integer> sorted = IntStream.range(0, drives.length)
                .boxed()
                .sorted((i, j) -> Double.compare(drives[i], drives[j]))
                .toList();
        double[] errors = errors(spline, sorted);
        double[] sizes = Arrays.stream(errors).map(Math::abs).sorted().toArray();
        double worst = sizes[sizes.length - 1];
        double typical = sizes[sizes.length / 2];
        if (rootMeanSquare(errors) > POOR * span / 2 || (worst > POOR * span / 2 && worst > 8 * typical)) {
            int at = IntStream.range(0, errors.length)
                    .filter(i -> Math.abs(errors[i]) == worst)
                    .findFirst()
                    .orElseThrow();
            return Optional.of(String.format(
                    Locale.ROOT,
                    "the spline fits poorly: it misses the points by %.1f %% of their span on average, and by %.0f %% at"
                            + " %.4g. Look at it with probe; cut the table to the range that you use",
                    100 * rootMeanSquare(errors) / span,
                    100 * worst / span,
                    drives[sorted.get(at)]));
        }
        return overshoot(spline);
    }

    private Optional<String> overshoot(Spline spline) {
        double middle = Arrays.stream(outputs).min().orElseThrow() + span / 2;
        return IntStream.rangeClosed(0, 500)
                .mapToObj(i -> spline.low() + (spline.high() - spline.low()) * i / 500)
                .filter(drive -> Math.abs(spline.value(drive) - middle) > (0.5 + 2 * POOR) * span)
                .findFirst()
                .map(drive -> String.format(
                        Locale.ROOT,
                        "the spline fits poorly: near %.4g it swings far beyond all points. Measure more points there",
                        drive));
    }

    private double[] errors(Spline spline, List<Integer> rows) {
        return rows.stream()
                .mapToDouble(i -> outputs[i] - spline.value(drives[i]))
                .toArray();
    }

    private static double[] pick(double[] values, List<Integer> rows) {
        return rows.stream().mapToDouble(i -> values[i]).toArray();
    }

    private static double rootMeanSquare(double[] values) {
        return Math.sqrt(
                Arrays.stream(values).map(value -> value * value).average().orElse(0));
    }
}
