package org.fitdnn.training.internal.setup;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.hardware.Lab.Figure;
import org.fitdnn.api.neuron.OperatingPoint;

/**
 * A lab as the keys of a hardware profile, in the model's units. M_d is the setting of the modulator itself, and the loop's gain
 * with its sign is a measured factor on it. So a model plays the same volts whatever is later learnt about its lab.
 */
public final class LabProfile {
    /** The span of a that the generator's levels are taken to cover, as long as neither the lab nor an export gives it. */
    private static final double USUAL_SPAN = 6;

    private static final String PARAMETERS = "parameters.";

    /** The keys that hold no error, noise or rounding. */
    private static final Set<String> TWIN = Set.of(
            "time-unit",
            "drive.bandwidth",
            "drive.skew",
            "drive.input-range",
            "drive.bias-range",
            "modulator.min-gain",
            "modulator.max-gain",
            "modulator.leaks",
            "loops.gain-factors",
            "loops.delay-offsets",
            "readout.centre",
            "readout.range");

    private final Lab lab;
    private final OperatingPoint point;
    private final Map<String, String> keys = new TreeMap<>();

    private LabProfile(Lab lab, OperatingPoint point) {
        this.lab = lab;
        this.point = point;
    }

    /** For a schedule with these delays, which may be rounded or date from an earlier lab. */
    static Map<String, String> of(Lab lab, OperatingPoint point, List<Double> delays) {
        LabProfile profile = new LabProfile(lab, point);
        profile.put("time-unit", point.timeUnit());
        profile.addGenerator();
        profile.addLoops(delays);
        profile.addScope();
        profile.addParameters("neuron.parameter-errors", Figure::error);
        profile.addParameters("neuron.parameter-drift", Figure::drift);
        return profile.keys;
    }

    static Map<String, String> twinOf(Map<String, String> profile) {
        Map<String, String> twin = new TreeMap<>(profile);
        twin.keySet().retainAll(TWIN);
        return twin;
    }

    /** The a that a loop gives for each unit of x, when it is fully open. */
    public static double gainFactor(Lab.Loop loop, OperatingPoint point) {
        return loop.gain().value() / (point.driveScale() * point.outputScale());
    }

    private void addGenerator() {
        lab.figure("generator.bandwidth").ifPresent(hertz -> {
            put("drive.bandwidth", 2 * Math.PI * hertz.value() * point.timeUnit());
            putIfAny("drive.bandwidth-error", hertz.error() / hertz.value());
        });
        lab.figure("generator.skew")
                .filter(skew -> skew.value() != 0 || skew.error() > 0)
                .ifPresent(skew -> {
                    put("drive.skew", skew.value() / lab.slotSeconds());
                    putIfAny("drive.skew-error", skew.error() / lab.slotSeconds());
                });
        Optional<double[]> range = range("generator.range")
                .map(volts -> new double[] {point.activation(volts[0]), point.activation(volts[1])});
        range.ifPresent(a -> {
            // J and b share the channel, and each gets half of the room beside the bias.
            double room = Math.min(Math.abs(a[0]), Math.abs(a[1])) / 2;
            put("drive.input-range", room);
            put("drive.bias-range", room);
        });
        double span =
                range.map(a -> Math.min(USUAL_SPAN, Math.abs(a[1] - a[0]))).orElse(USUAL_SPAN);
        lab.figure("generator.bits").ifPresent(bits -> put("drive.input-step", span / (Math.pow(2, bits.value()) - 1)));
    }

    private void addLoops(List<Double> delays) {
        List<Lab.Loop> loops = lab.loops();
        Figure clock = lab.figure("generator.sample-rate").orElseThrow();
        put("modulator.max-gain", 1);
        put(
                "modulator.min-gain",
                loops.stream()
                        .mapToDouble(loop -> loop.control().leastSetting())
                        .max()
                        .orElseThrow());
        keys.put("loops.gain-factors", list(loop -> gainFactor(loop, point)));
        keys.put(
                "loops.delay-offsets",
                IntStream.range(0, loops.size())
                        .mapToObj(d -> Double.toString(slots(lab, loops.get(d)) - delays.get(d)))
                        .collect(Collectors.joining(",")));
        putIfAny("modulator.leaks", loop -> loop.leak().value());
        putIfAny("modulator.leak-errors", loop -> loop.leak().error());
        putIfAny(
                "loops.gain-errors",
                loop -> loop.gain().error() / Math.abs(loop.gain().value()));
        putIfAny(
                "loops.delay-errors",
                loop -> Math.hypot(loop.seconds().error(), loop.seconds().value() * clock.error() / clock.value())
                        / lab.slotSeconds());
    }

    /** A loop's delay. A millionth of a slot is finer than anyone can measure. */
    static double slots(Lab lab, Lab.Loop loop) {
        return Math.rint(loop.seconds().value() / lab.slotSeconds() * 1e6) / 1e6;
    }

    /** Noise of an uncertain size has the variance value² + error². */
    private void addScope() {
        double scale = Math.abs(point.outputScale());
        lab.figure("scope.noise")
                .ifPresent(noise -> putIfAny("readout.noise", scale * Math.hypot(noise.value(), noise.error())));
        lab.figure("scope.jitter")
                .ifPresent(jitter ->
                        putIfAny("readout.jitter", Math.hypot(jitter.value(), jitter.error()) / lab.slotSeconds()));
        range("scope.range").ifPresent(screen -> {
            put("readout.centre", point.signal((screen[0] + screen[1]) / 2));
            put("readout.range", scale * (screen[1] - screen[0]) / 2);
        });
        lab.figure("scope.bits").ifPresent(bits -> keys.put("readout.bits", Long.toString(Math.round(bits.value()))));
    }

    private void addParameters(String key, ToDoubleFunction<Figure> sigma) {
        String pairs = lab.figures().entrySet().stream()
                .filter(each -> each.getKey().startsWith(PARAMETERS) && sigma.applyAsDouble(each.getValue()) > 0)
                .map(each -> each.getKey().substring(PARAMETERS.length()) + ":" + sigma.applyAsDouble(each.getValue()))
                .collect(Collectors.joining(","));
        if (!pairs.isEmpty()) {
            keys.put(key, pairs);
        }
    }

    private Optional<double[]> range(String key) {
        return Optional.of(Stream.of(".1", ".2")
                        .flatMap(end -> lab.figure(key + end).stream())
                        .mapToDouble(Figure::value)
                        .toArray())
                .filter(ends -> ends.length == 2);
    }

    private String list(ToDoubleFunction<Lab.Loop> value) {
        return lab.loops().stream()
                .map(loop -> Double.toString(value.applyAsDouble(loop)))
                .collect(Collectors.joining(","));
    }

    private void put(String key, double value) {
        keys.put(key, Double.toString(value));
    }

    private void putIfAny(String key, double value) {
        if (value != 0) {
            put(key, value);
        }
    }

    private void putIfAny(String key, ToDoubleFunction<Lab.Loop> value) {
        if (lab.loops().stream().anyMatch(loop -> value.applyAsDouble(loop) != 0)) {
            keys.put(key, list(value));
        }
    }
}
