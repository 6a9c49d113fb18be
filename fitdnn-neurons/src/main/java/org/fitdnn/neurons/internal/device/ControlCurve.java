package org.fitdnn.neurons.internal.device;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.internal.kernels.formula.Terms;
import org.fitdnn.neurons.internal.formula.Compiled;
import org.fitdnn.neurons.internal.formula.Compiler;
import org.fitdnn.neurons.internal.formula.FormulaParser;

/** A modulator's transmission against the volts at its port, on the flank from its lowest point to its highest. */
final class ControlCurve implements Lab.Control {
    private static final int CELLS = 2048;
    private static final int KEPT_POINTS = 129;

    /** The lines of a lab file that give this curve, and need no other file. */
    final String toml;

    /** The transmission at the lowest point, as a share of that at the highest. It is 0 for a curve that changes its sign. */
    final double floor;

    private final DoubleUnaryOperator curve;
    private final double lowestAt;
    private final double highestAt;
    private final double highest;

    private ControlCurve(Entry entry, DoubleUnaryOperator curve, double min, double max, String toml) {
        this.curve = curve;
        this.toml = toml;
        if (!(min < max)) {
            throw entry.mistake("min must be below max");
        }
        double[] volts = grid(min, max, CELLS + 1);
        double[] values = Arrays.stream(volts).map(curve).toArray();
        highest = Arrays.stream(values).max().orElseThrow();
        double lowest = Arrays.stream(values).min().orElseThrow();
        if (!(highest > 0 && highest - lowest > 1e-3 * highest && Double.isFinite(highest - lowest))) {
            throw entry.mistake(
                    "from " + min + " to " + max + " V, the transmission must be finite, change, and rise above 0");
        }
        highestAt = nearest(volts, values, highest, 1e-9 * highest, 0);
        lowestAt = nearest(volts, values, lowest, 1e-5 * highest, highestAt);
        floor = Math.max(0, curve.applyAsDouble(lowestAt) / highest);
    }

    /** A periodic curve has many peaks and troughs, of which the nearest will do. */
    private static double nearest(double[] volts, double[] values, double level, double tolerance, double to) {
        return IntStream.range(0, volts.length)
                .filter(i -> Math.abs(values[i] - level) <= tolerance)
                .filter(i -> Math.abs(values[i] - level)
                        <= Math.min(
                                Math.abs(values[Math.max(0, i - 1)] - level),
                                Math.abs(values[Math.min(volts.length - 1, i + 1)] - level)))
                .mapToObj(i -> volts[i])
                .min(Comparator.comparingDouble(at -> Math.abs(at - to)))
                .orElseThrow();
    }

    /** From a formula, from a table in the entry, or from a file, which {@code measured} reads and smooths. */
    static ControlCurve of(Entry entry, Function<String, Nonlinearity> measured) {
        if (entry.find("formula").isPresent()) {
            return ofFormula(entry.allowing(List.of("formula", "min", "max")));
        }
        if (entry.find("volts").isPresent()) {
            entry.allowing(List.of("volts", "transmission"));
            return ofTable(entry, numbers(entry.get("volts")), numbers(entry.get("transmission")));
        }
        entry.allowing(List.of("formula", "file", "volts", "min", "max"));
        if (entry.isTable() && entry.find("file").isEmpty()) {
            throw entry.mistake("give a formula with min and max, or the file of a measured curve");
        }
        String file = entry.main("file").text();
        Nonlinearity spline = entry.reading(() -> measured.apply(file));
        Calibration known = spline.calibration().orElseThrow();
        double[] volts = grid(
                Math.max(known.lowest(), entry.number("min", known.lowest())),
                Math.min(known.highest(), entry.number("max", known.highest())),
                KEPT_POINTS);
        // A spline may dip below 0 where the points do not, and would then pass for a modulator that changes the sign.
        double top = Arrays.stream(volts).map(spline::value).max().orElseThrow();
        boolean signed = Arrays.stream(volts).anyMatch(at -> spline.value(at) < -0.1 * top);
        return ofTable(
                entry,
                Arrays.stream(volts).map(ControlCurve::rounded).toArray(),
                Arrays.stream(volts)
                        .map(at -> rounded(signed ? spline.value(at) : Math.max(0, spline.value(at))))
                        .toArray());
    }

    private static ControlCurve ofFormula(Entry entry) {
        Entry formula = entry.get("formula");
        String text = formula.text();
        Terms terms = Compiler.newTerms();
        int root = formula.reading(() -> FormulaParser.parse(text, terms, Map.of("v", terms.drive())));
        Nonlinearity curve = Compiler.of(terms, new int[0], root)
                .neuron(new double[0], new double[0], Compiled.Description.NONE)
                .asCurve();
        double min = entry.get("min").main("value").number();
        double max = entry.get("max").main("value").number();
        return new ControlCurve(
                entry,
                curve::value,
                min,
                max,
                "control = { formula = " + LabFile.quoted(text) + ", min = " + NumberEdits.written(min) + ", max = "
                        + NumberEdits.written(max) + " }\n");
    }

    private static ControlCurve ofTable(Entry entry, double[] volts, double[] values) {
        if (volts.length < 2
                || volts.length != values.length
                || IntStream.range(1, volts.length).anyMatch(i -> volts[i] <= volts[i - 1])) {
            throw entry.mistake("it needs two or more rising volts, and one transmission for each");
        }
        DoubleUnaryOperator lines = at -> {
            int found = Arrays.binarySearch(volts, at);
            int cell = Math.max(0, Math.min(volts.length - 2, found >= 0 ? found : -found - 2));
            double share = (at - volts[cell]) / (volts[cell + 1] - volts[cell]);
            return values[cell] + share * (values[cell + 1] - values[cell]);
        };
        return new ControlCurve(
                entry,
                lines,
                volts[0],
                volts[volts.length - 1],
                "control.volts = " + list(volts) + "control.transmission = " + list(values));
    }

    private static double[] numbers(Entry list) {
        return list.items().stream().mapToDouble(Entry::number).toArray();
    }

    private static String list(double[] values) {
        return IntStream.range(0, values.length)
                .mapToObj(i -> (i % 10 == 0 ? "\n  " : " ") + NumberEdits.written(values[i]))
                .collect(Collectors.joining(",", "[", "]\n"));
    }

    private static double[] grid(double from, double to, int points) {
        return IntStream.range(0, points)
                .mapToDouble(i -> from + (to - from) * i / (points - 1))
                .toArray();
    }

    private static double rounded(double value) {
        return BigDecimal.valueOf(value).round(new MathContext(6)).doubleValue();
    }

    /** The volts between the lowest point and the highest. */
    double swing() {
        return Math.abs(highestAt - lowestAt);
    }

    @Override
    public double setting(double volts) {
        return (curve.applyAsDouble(volts) / highest - floor) / (1 - floor);
    }

    @Override
    public double leastSetting() {
        return Math.min(0, setting(lowestAt));
    }

    @Override
    public double volts(double setting) {
        if (setting <= leastSetting() || setting >= 1) {
            return setting >= 1 ? highestAt : lowestAt;
        }
        double below = lowestAt;
        double above = highestAt;
        for (int halving = 0; halving < 50; halving++) {
            double middle = (below + above) / 2;
            if (setting(middle) < setting) {
                below = middle;
            } else {
                above = middle;
            }
        }
        return (below + above) / 2;
    }
}
