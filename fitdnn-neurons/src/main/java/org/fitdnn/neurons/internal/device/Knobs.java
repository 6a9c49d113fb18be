package org.fitdnn.neurons.internal.device;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.plugin.Arguments;
import org.fitdnn.api.plugin.Parameter;

/**
 * The part of an operating point that is given, in a file or in a spec.
 *
 * @param values by the names in {@link OperatingPoint#KEYS}
 */
public record Knobs(Map<String, Double> values) {
    static final Parameter<Double> BIAS = Parameter.real("bias", 0, "the drive at a = 0");
    static final Parameter<Double> DRIVE_SCALE = Parameter.real("drive-scale", 1, "the drive for one unit of a");
    static final Parameter<Double> OUTPUT_OFFSET = Parameter.real("output-offset", 0, "the output at x = 0");
    static final Parameter<Double> OUTPUT_SCALE = Parameter.real("output-scale", 1, "x for one unit of the output");
    static final Parameter<Double> TIME_UNIT =
            Parameter.real("time-unit", 1, "one unit of model time").in("s").positive();
    private static final List<Parameter<Double>> ALL =
            List.of(BIAS, DRIVE_SCALE, OUTPUT_OFFSET, OUTPUT_SCALE, TIME_UNIT);

    static final Knobs NONE = new Knobs(Map.of());

    public Knobs {
        values = Map.copyOf(values);
        for (Parameter<Double> scale : List.of(DRIVE_SCALE, OUTPUT_SCALE)) {
            if (values.getOrDefault(scale.name(), 1.0) == 0) {
                throw new BadInputException(scale.name() + " must not be 0");
            }
        }
    }

    /** A plug-in's parameter that says what becomes of the knobs that are not given. */
    public static Parameter<String> mode(String byDefault) {
        return Parameter.text("operating-point", byDefault, "auto chooses those of the values below that are not given")
                .oneOf("auto", "none");
    }

    /** A plug-in's own parameters, followed by the five knobs. */
    public static List<Parameter<?>> after(Parameter<?>... own) {
        return Stream.<Parameter<?>>concat(Stream.of(own), ALL.stream()).toList();
    }

    public static Knobs of(Arguments arguments) {
        Map<String, Double> values = new HashMap<>();
        ALL.forEach(knob -> arguments.given(knob).ifPresent(value -> values.put(knob.name(), value)));
        return new Knobs(values);
    }

    static Knobs of(Entry table) {
        Knobs knobs = NONE;
        for (Entry entry : table.allowing(OperatingPoint.KEYS).entries()) {
            Map<String, String> text = Map.of(entry.name(), Double.toString(entry.number()));
            knobs = knobs.with(entry.reading(() -> of(Arguments.of(after(), text))));
        }
        return knobs;
    }

    Knobs with(Knobs overrides) {
        Map<String, Double> merged = new HashMap<>(values);
        merged.putAll(overrides.values);
        return new Knobs(merged);
    }

    /** With the time unit counted in units of so many seconds. */
    Knobs inTimeUnitsOf(double seconds) {
        return given(TIME_UNIT)
                .map(unit -> with(new Knobs(Map.of(TIME_UNIT.name(), unit / seconds))))
                .orElse(this);
    }

    Optional<Double> given(Parameter<Double> knob) {
        return Optional.ofNullable(values.get(knob.name()));
    }

    /** The given values, and those of the other point for the rest. */
    OperatingPoint or(OperatingPoint other) {
        return new OperatingPoint(
                given(BIAS).orElse(other.bias()),
                given(DRIVE_SCALE).orElse(other.driveScale()),
                given(OUTPUT_OFFSET).orElse(other.outputOffset()),
                given(OUTPUT_SCALE).orElse(other.outputScale()),
                given(TIME_UNIT).orElse(other.timeUnit()));
    }

    /** As the arguments of a spec. A curve has no time of its own, so it gets no time unit unless one is given. */
    String arguments(OperatingPoint point, boolean dynamic) {
        return point.asMap().entrySet().stream()
                .filter(knob -> dynamic
                        || !knob.getKey().equals(TIME_UNIT.name())
                        || given(TIME_UNIT).isPresent())
                .map(knob -> knob.getKey() + "=" + knob.getValue())
                .collect(Collectors.joining(","));
    }
}
