package org.fitdnn.cli.internal.report;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.devices.OperatingPoints;
import org.fitdnn.devices.Probe;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The data for {@code showCurve} in curve.js: a neuron's transfer curve in the device's own units. */
public final class CurveSection {
    private static final Logger LOG = LoggerFactory.getLogger(CurveSection.class);

    private static final int POINTS = 241;
    private static final int BINS = 60;
    private static final int MOST_MEASURED = 2_000;
    /** The curve is shown at least from −4 to 4 in a. */
    private static final double REACH = 4;

    /** A share of a(t) beyond the known range that is worth a warning. */
    private static final double NOTICEABLE = 0.01;

    private CurveSection() {}

    /** With the part of the curve that these values of a(t) visit. Warns if they leave the range that is known. */
    public static Map<String, Object> of(Neuron neuron, double[] visited) {
        Calibration known = OperatingPoints.calibration(neuron);
        OperatingPoint point = known.point();
        double[] sorted =
                Arrays.stream(visited).filter(Double::isFinite).sorted().toArray();
        double low = sorted.length == 0 ? -REACH : Math.min(-REACH, sorted[sorted.length / 1000]);
        double high = sorted.length == 0 ? REACH : Math.max(REACH, sorted[sorted.length - 1 - sorted.length / 1000]);
        if (Double.isFinite(known.highest() - known.lowest())) {
            for (double end : new double[] {point.activation(known.lowest()), point.activation(known.highest())}) {
                low = Math.min(low, end);
                high = Math.max(high, end);
            }
        }
        Probe probe = new Probe(neuron);
        int stride = 1 + known.measured().size() / MOST_MEASURED;
        Map<String, Object> data = Output.record(
                "drive", neuron.calibration().isPresent() ? known.drive().label() : "a",
                "output", neuron.calibration().isPresent() ? known.output().label() : "x",
                "point", neuron.calibration().isPresent() ? OperatingPoints.describe(neuron) : "",
                "bias", point.bias(),
                "scale", Math.abs(point.driveScale()),
                "up", inOwnUnits(probe.sweep(low, high, POINTS), point),
                "down", inOwnUnits(probe.sweep(high, low, POINTS), point),
                "measured",
                        IntStream.iterate(0, i -> i < known.measured().size(), i -> i + stride)
                                .mapToObj(known.measured()::get)
                                .map(each -> new double[] {each.drive(), each.output()})
                                .toList(),
                "visits", histogram(sorted, low, high, point));
        double outside = Arrays.stream(sorted)
                        .map(point::drive)
                        .filter(drive -> drive < known.lowest() || drive > known.highest())
                        .count()
                / Math.max(1.0, sorted.length);
        if (outside > NOTICEABLE) {
            String warning = warning(neuron, known, outside);
            LOG.warn(warning);
            data.put("warning", warning);
        }
        return data;
    }

    private static String warning(Neuron neuron, Calibration known, double share) {
        boolean measured = neuron.portableSpec().orElse("").startsWith("measured:");
        return String.format(
                Locale.ROOT,
                "%.0f %% of a(t) lies outside the %s of %s, %s. There the %s",
                100 * share,
                measured ? "measured range" : "range",
                known.drive().label(),
                range(known.lowest(), known.highest()),
                measured
                        ? "curve keeps its end values, and the device may not: measure further, or lower drive-scale"
                        : "drive is clipped");
    }

    private static String range(double lowest, double highest) {
        if (Double.isInfinite(lowest)) {
            return String.format(Locale.ROOT, "up to %.4g", highest);
        }
        return Double.isInfinite(highest)
                ? String.format(Locale.ROOT, "from %.4g on", lowest)
                : String.format(Locale.ROOT, "%.4g to %.4g", lowest, highest);
    }

    private static List<double[]> inOwnUnits(List<Probe.Reading> readings, OperatingPoint point) {
        return readings.stream()
                .map(reading -> new double[] {point.drive(reading.a()), point.output(reading.x())})
                .toList();
    }

    /** The middle of each bin, and its share of the values in per cent. */
    private static List<double[]> histogram(double[] values, double low, double high, OperatingPoint point) {
        double width = (high - low) / BINS;
        double[] shares = new double[values.length == 0 ? 0 : BINS];
        Arrays.stream(values)
                .filter(a -> a >= low && a <= high)
                .forEach(a -> shares[Math.min(BINS - 1, (int) ((a - low) / width))] += 100.0 / values.length);
        return IntStream.range(0, shares.length)
                .mapToObj(bin -> new double[] {point.drive(low + (bin + 0.5) * width), shares[bin]})
                .toList();
    }
}
