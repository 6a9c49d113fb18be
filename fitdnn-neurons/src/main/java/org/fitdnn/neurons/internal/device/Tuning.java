package org.fitdnn.neurons.internal.device;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.Equilibrium;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.neuron.ResponseTime;

/**
 * Chooses what is missing from an operating point, so that the device resembles the paper's sine.
 *
 * <ol>
 *   <li>For each bias, the drive scale is the widest that bends the output no more than the sine does, and that stays
 *       inside the useful range.
 *   <li>The bias is the one that then swings the output most.
 *   <li>The time unit is the response time there.
 *   <li>The drive scale shrinks if a random drive makes the device much more nonlinear than its curve is.
 *   <li>x is 0 at the bias, and spreads no more than the sine's does.
 * </ol>
 */
final class Tuning {
    /** The range reaches at least to this |a|, and to the larger one where the device is lost beyond it. */
    private static final double MARGIN = 2.5;

    private static final double SAFE_MARGIN = 4;
    private static final double NEARLY_LINEAR = 0.002;
    /** Under a random drive, a straight line must explain all but this share of the output's variance. */
    private static final double WILD = 0.25;

    private static final double NARROWING = 0.9;
    private static final int MOST_NARROWINGS = 60;

    final List<String> warnings = new ArrayList<>();

    private final GeneralNeuron device;
    private final double lowest;
    private final double highest;
    private final double origin;
    private Knobs given;

    /** The device works in its own units, and holds its drive between the two limits, which may be infinite. */
    Tuning(GeneralNeuron device, Knobs given, double lowest, double highest) {
        this.device = device;
        this.given = given;
        this.lowest = lowest;
        this.highest = highest;
        origin = given.given(Knobs.BIAS)
                .orElse(isBounded() ? (lowest + highest) / 2 : Math.max(lowest, Math.min(highest, 0)));
    }

    /** The starts are states from which the device may come to rest. */
    OperatingPoint choose(List<double[]> starts) {
        boolean dynamic = starts.get(0).length > 0;
        if (OperatingPoint.KEYS.stream()
                .allMatch(key -> given.values().containsKey(key) || (!dynamic && key.equals(Knobs.TIME_UNIT.name())))) {
            return given.or(OperatingPoint.NONE);
        }
        UsefulRange range = range(curveAtRest(starts).orElseGet(() -> curveWithoutRest(starts.get(0))));
        Window best = best(range);
        double scale = given.given(Knobs.DRIVE_SCALE).orElse(rounded(best.scale(), best.scale()));
        double bias = given.given(Knobs.BIAS).orElse(rounded(best.bias(), scale));
        Window window = Window.on(range::output, bias, scale);
        if (!(window.spread() > 1e-12 * Math.abs(range.output(bias))) || !Double.isFinite(window.spread())) {
            throw new BadInputException(
                    "its output does not change with the drive, so no operating point can be chosen");
        }
        double time = 1;
        double spread = window.spread();
        double nonlinearity = window.nonlinearity();
        if (dynamic) {
            time = given.given(Knobs.TIME_UNIT).orElseGet(() -> responseTime(range, window));
            Window driven = calmed(new RandomDrive(device, range.near(bias).state, bias, time / 2), window);
            scale = driven.scale();
            spread = Math.max(Window.on(range::output, bias, scale).spread(), driven.spread());
            nonlinearity = Math.max(nonlinearity, driven.nonlinearity());
        }
        warn(range, bias, scale, nonlinearity);
        double gain = Window.SINE.spread() / spread;
        return given.or(
                new OperatingPoint(bias, scale, rounded(range.output(bias), 1 / gain), rounded(gain, gain), time));
    }

    /** Narrows the window until the device is tame under a random drive. If none is, the transfer curve has the say. */
    private Window calmed(RandomDrive drive, Window atRest) {
        boolean free = given.given(Knobs.DRIVE_SCALE).isEmpty() && atRest.nonlinearity() < WILD;
        for (int step = 0; step < MOST_NARROWINGS; step++) {
            double scale = atRest.scale() * Math.pow(NARROWING, step);
            Window driven = drive.at(free ? rounded(scale, scale) : scale);
            if (driven.nonlinearity() <= WILD || !free) {
                return Double.isFinite(driven.spread()) ? driven : atRest;
            }
        }
        return atRest;
    }

    private boolean isBounded() {
        return Double.isFinite(highest - lowest);
    }

    private Optional<TransferCurve> curveAtRest(List<double[]> starts) {
        // At no drive at all, many equations are singular: an empty tank, a dark cavity.
        return DoubleStream.concat(DoubleStream.of(0), DoubleStream.iterate(1e-24, v -> v < 1e-5, v -> v * 1e6))
                .boxed()
                .flatMap(shift -> starts.stream().map(start -> TransferCurve.atRest(device, start, origin + shift)))
                .flatMap(Optional::stream)
                .filter(curve -> curve.first().drive == origin || settlesInTime(curve.first()))
                .findFirst();
    }

    /** A device that stays wherever it is left, as a non-volatile memristor does, would drift away under any bias. */
    private TransferCurve curveWithoutRest(double[] start) {
        if (given.given(Knobs.TIME_UNIT).isEmpty()) {
            if (new Equilibrium(device).rest(start, origin).isEmpty()) {
                throw restless();
            }
            warnings.add(
                    "the device never forgets, so it has no response time; the time unit is 1 s unless you give one");
        }
        given = new Knobs(Map.of(Knobs.BIAS.name(), origin, Knobs.TIME_UNIT.name(), 1.0)).with(given);
        return TransferCurve.after(given.or(OperatingPoint.NONE).timeUnit(), device, start, origin)
                .orElseThrow(this::restless);
    }

    private BadInputException restless() {
        return new BadInputException(String.format(
                Locale.ROOT,
                "it comes to no stable rest at a drive of %.4g, so its operating point cannot be chosen."
                        + " Check the signs of the rates, or give a bias at which it rests, or a time-unit",
                origin));
    }

    private boolean settlesInTime(TransferCurve.Point point) {
        return ResponseTime.at(device, point.state, point.drive).isPresent();
    }

    private UsefulRange range(TransferCurve curve) {
        Optional<Double> scale = given.given(Knobs.DRIVE_SCALE).map(Math::abs);
        double reach;
        if (scale.isPresent() && given.given(Knobs.BIAS).isPresent()) {
            reach = SAFE_MARGIN * scale.get();
        } else if (isBounded()) {
            reach = Double.POSITIVE_INFINITY;
        } else {
            reach = Math.max(UsefulRange.reach(curve).orElse(MARGIN), SAFE_MARGIN * scale.orElse(0.0));
        }
        double first = curve.first().drive;
        double high = Math.max(first, Math.min(highest, first + reach));
        UsefulRange range = new UsefulRange(curve, Math.min(first, Math.max(lowest, first - reach)), high);
        if (Double.isFinite(lowest) || given.given(Knobs.BIAS).isPresent() || high == first) {
            return range;
        }
        // The drive may be something like a power. It is kept positive if the device fails under a negative one alone,
        // or if the bias would be negative and a positive one will do.
        UsefulRange positive = new UsefulRange(curve, first, high);
        Window best = best(range);
        boolean willDo = best.bias() < -Math.abs(best.scale()) / 2
                && Math.abs(best(positive).swing()) > Math.abs(best.swing()) / 10;
        return willDo || (range.lostBelow && !range.lostAbove) ? positive : range;
    }

    private Window best(UsefulRange range) {
        Optional<Double> bias = given.given(Knobs.BIAS);
        if (bias.isPresent()) {
            return window(range, bias.get());
        }
        double coarse = bestOf(range, Arrays.stream(range.drives)).bias();
        int at = Math.max(0, Arrays.binarySearch(range.drives, coarse));
        double low = range.drives[Math.max(0, at - 1)];
        double high = range.drives[Math.min(range.drives.length - 1, at + 1)];
        return bestOf(
                range,
                DoubleStream.concat(
                        DoubleStream.of(coarse), IntStream.range(1, 32).mapToDouble(i -> low + (high - low) * i / 32)));
    }

    private Window bestOf(UsefulRange range, DoubleStream biases) {
        return biases.mapToObj(bias -> window(range, bias))
                .max(Comparator.comparingDouble(window -> merit(range, window)))
                .orElseThrow();
    }

    /**
     * Among equals, as on a periodic curve, the flank that is near, at a positive drive and rising wins. Between two
     * limits the sign says nothing, and the flank with the most room around it wins.
     */
    private double merit(UsefulRange range, Window window) {
        double distance = Math.abs(window.bias() - origin) / (range.high() - range.low());
        return Math.abs(window.swing())
                * (1 - (isBounded() ? 0.25 : 0.05) * distance)
                * (window.swing() > 0 ? 1 : 0.999)
                * (window.bias() < -window.scale() && !isBounded() ? 0.99 : 1);
    }

    private Window window(UsefulRange range, double bias) {
        Optional<Double> fixed = given.given(Knobs.DRIVE_SCALE);
        if (fixed.isPresent()) {
            return Window.on(range::output, bias, fixed.get());
        }
        double below = (bias - range.low()) / (range.lostBelow ? SAFE_MARGIN : MARGIN);
        double above = (range.high() - bias) / (range.lostAbove ? SAFE_MARGIN : MARGIN);
        // A bias that is given at one end of the range leaves only the other end to go by.
        boolean atAnEnd = Math.min(below, above) <= 0 && given.given(Knobs.BIAS).isPresent();
        double widest = atAnEnd ? Math.max(below, above) : Math.min(below, above);
        double target = Window.SINE.nonlinearity();
        if (atAnEnd || widest <= 0) {
            return Window.on(range::output, bias, Math.max(0, widest));
        }
        Window narrow = Window.on(range::output, bias, widest * 0x1p-20);
        Window wide = narrow;
        while (wide.nonlinearity() <= target && wide.scale() < widest) {
            narrow = wide;
            wide = Window.on(range::output, bias, Math.min(widest, 2 * narrow.scale()));
        }
        if (wide.nonlinearity() <= target
                || (wide.equals(narrow) && given.given(Knobs.BIAS).isEmpty())) {
            return wide;
        }
        if (wide.equals(narrow)) {
            // The given bias lies on a peak or a kink, where any window bends more than the sine.
            return Window.on(range::output, bias, widest / 8);
        }
        for (int halving = 0; halving < 12; halving++) {
            Window middle = Window.on(range::output, bias, (narrow.scale() + wide.scale()) / 2);
            if (middle.nonlinearity() <= target) {
                narrow = middle;
            } else {
                wide = middle;
            }
        }
        return narrow;
    }

    private double responseTime(UsefulRange range, Window window) {
        double time = DoubleStream.of(0, 0.5, -0.5)
                .mapToObj(a -> range.near(window.bias() + a * window.scale()))
                .flatMapToDouble(point -> ResponseTime.at(device, point.state, point.drive).stream())
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        "its output shows no response time, from which to choose the unit of time; give a time-unit"));
        return rounded(time, time);
    }

    private void warn(UsefulRange range, double bias, double scale, double nonlinearity) {
        if (nonlinearity < NEARLY_LINEAR) {
            warnings.add("the device is nearly linear around this operating point, and a network of linear neurons"
                    + " can do no more than a linear model");
        }
        for (double end : new double[] {range.low(), range.high()}) {
            double a = (end - bias) / scale;
            if ((end == range.low() ? range.lostBelow : range.lostAbove) && Math.abs(a) < 2 * SAFE_MARGIN) {
                warnings.add(String.format(
                        Locale.ROOT,
                        "beyond a drive of %.4g (a = %.1f) the device loses its state of rest;"
                                + " if training blows up, give the drive a %s",
                        end,
                        a,
                        end == range.low() ? "min" : "max"));
            }
        }
    }

    /** To the third digit of the resolution, which is all that a dial can be set to. */
    private static double rounded(double value, double resolution) {
        if (resolution == 0 || !Double.isFinite(value + resolution)) {
            return value;
        }
        int decimals = 2 - (int) Math.floor(Math.log10(Math.abs(resolution)));
        return BigDecimal.valueOf(value)
                .setScale(decimals, RoundingMode.HALF_EVEN)
                .doubleValue();
    }
}
