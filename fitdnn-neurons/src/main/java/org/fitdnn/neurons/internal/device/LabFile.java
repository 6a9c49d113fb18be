package org.fitdnn.neurons.internal.device;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.neuron.DeviceEquations.Coefficient;
import org.fitdnn.api.plugin.Names;
import org.tomlj.Toml;

/**
 * A lab as {@link LabReader} has read and checked it.
 *
 * @param device with the values and errors that the figures give for its parameters
 * @param figures every number, by its key
 * @param modulators one for each loop
 * @param knobs what training may turn
 * @param warnings what looked wrong
 */
record LabFile(
        DeviceFile device,
        Map<String, Figure> figures,
        List<Modulator> modulators,
        List<Knob> knobs,
        List<String> warnings)
        implements Lab {
    static final String PARAMETERS = "parameters.";
    static final String SKEW = "generator.skew";

    /** The group index of standard single-mode fibre at 1550 nm. */
    private static final double USUAL_INDEX = 1.4682;

    private static final double SPEED_OF_LIGHT = 299_792_458;
    private static final Figure ZERO = new Figure(0, 0);

    /** What a loop has beside its numbers. The name is empty if the file gives none. */
    record Modulator(String name, ControlCurve control) {}

    LabFile {
        figures = Collections.unmodifiableMap(new LinkedHashMap<>(figures));
        modulators = List.copyOf(modulators);
        knobs = List.copyOf(knobs);
        warnings = List.copyOf(warnings);
    }

    @Override
    public double sampleRate() {
        return figure("generator.sample-rate").orElseThrow().value();
    }

    @Override
    public int samplesPerSlot() {
        return (int) figure("generator.samples-per-slot").orElseThrow().value();
    }

    @Override
    public List<Loop> loops() {
        return IntStream.range(0, modulators.size()).mapToObj(this::loop).toList();
    }

    private Loop loop(int number) {
        String table = "loops." + (number + 1) + ".";
        Figure metres = figure(table + "metres").orElse(ZERO);
        Figure index = figure(table + "index").orElse(new Figure(USUAL_INDEX, 0));
        Figure seconds = figure(table + "seconds").orElse(ZERO);
        Figure latency = figure(table + "latency").orElse(ZERO);
        Figure delay = new Figure(
                metres.value() * index.value() / SPEED_OF_LIGHT + seconds.value() + latency.value(),
                Math.hypot(
                        Math.hypot(metres.error() * index.value(), metres.value() * index.error()) / SPEED_OF_LIGHT,
                        Math.hypot(seconds.error(), latency.error())));
        Modulator modulator = modulators.get(number);
        Figure leak = figure(table + "extinction-db")
                .map(decibels -> {
                    double share = Math.pow(10, -decibels.value() / 10);
                    return new Figure(share, share * Math.log(10) / 10 * decibels.error());
                })
                .filter(stated -> stated.value() > modulator.control.floor && modulator.control.leastSetting() == 0)
                .orElse(new Figure(modulator.control.floor, 0));
        String label = metres.value() > 0 ? plain(metres.value()) + " m" : "loop " + (number + 1);
        return new Loop(
                modulator.name.isEmpty() ? label : modulator.name,
                delay,
                Objects.requireNonNull(figures.get(table + "gain")),
                leak,
                modulator.control);
    }

    /** It goes through the text, so that a changed lab is checked as any other is. */
    @Override
    public Lab with(Map<String, Figure> changes) {
        changes.keySet().stream().filter(key -> !figures.containsKey(key)).forEach(key -> {
            throw Names.unknown("figure of the lab", key, figures.keySet());
        });
        Map<String, Figure> changed = new LinkedHashMap<>(figures);
        changed.putAll(changes);
        // A fibre keeps its label when its length has been measured.
        List<Modulator> labelled = IntStream.range(0, modulators.size())
                .mapToObj(number -> changes.containsKey("loops." + (number + 1) + ".metres")
                        ? new Modulator(loop(number).name(), modulators.get(number).control)
                        : modulators.get(number))
                .toList();
        return LabReader.read(new LabFile(deviceWith(device, changed), changed, labelled, knobs, List.of()).toToml());
    }

    /** The device with the values and errors that these figures give. */
    static DeviceFile deviceWith(DeviceFile device, Map<String, Figure> figures) {
        List<Figure> own = device.parameters().stream()
                .map(each -> Objects.requireNonNull(
                        figures.get(PARAMETERS + each.quantity().name())))
                .toList();
        return new DeviceFile(device.fileWith(
                own.stream().mapToDouble(Figure::value).toArray(),
                own.stream().mapToDouble(Figure::error).toArray()));
    }

    @Override
    public String toToml() {
        String text = device.text().endsWith("\n") ? device.text() : device.text() + "\n";
        boolean literal = !text.contains("'''")
                && text.chars().noneMatch(c -> Character.isISOControl(c) && c != '\n' && c != '\t');
        StringBuilder toml = new StringBuilder("device = " + (literal ? "'''\n" + text + "'''" : quoted(text)) + "\n");
        toml.append(section("[parameters]", turning()))
                .append(section("[generator]", table("generator.")))
                .append(section("[scope]", table("scope.")));
        for (int number = 0; number < modulators.size(); number++) {
            Modulator modulator = modulators.get(number);
            String name = modulator.name.isEmpty() ? "" : "name = " + quoted(modulator.name) + "\n";
            toml.append(section("[[loops]]", name + table("loops." + (number + 1) + ".") + modulator.control.toml));
        }
        return toml.toString();
    }

    private static String section(String heading, String lines) {
        return lines.isEmpty() ? "" : "\n" + heading + "\n" + lines;
    }

    /** What the device's own text cannot say of its parameters. */
    private String turning() {
        StringBuilder lines = new StringBuilder();
        for (Coefficient parameter : device.parameters()) {
            String name = parameter.quantity().name();
            String keys = Stream.concat(
                            figure(PARAMETERS + name).filter(figure -> figure.drift() > 0).stream()
                                    .map(figure -> "drift = " + plain(figure.drift())),
                            knobs.stream()
                                    .filter(knob -> knob.parameter().equals(name))
                                    .map(knob ->
                                            "knob = true, min = " + plain(knob.min()) + ", max = " + plain(knob.max())))
                    .collect(Collectors.joining(", "));
            lines.append(keys.isEmpty() ? "" : name + " = { " + keys + " }\n");
        }
        return lines.toString();
    }

    private String table(String prefix) {
        StringBuilder lines = new StringBuilder();
        figures.forEach((key, figure) -> {
            if (key.equals(prefix + "range.1")) {
                lines.append("range = [" + written(figure) + ", "
                        + written(figure(prefix + "range.2").orElseThrow()) + "]\n");
            } else if (key.startsWith(prefix) && !key.equals(prefix + "range.2")) {
                lines.append(key.substring(prefix.length()) + " = "
                        + (key.equals(SKEW) ? withError(figure) : written(figure)) + "\n");
            }
        });
        return lines.toString();
    }

    private static String written(Figure figure) {
        return figure.error() == 0 ? plain(figure.value()) : withError(figure);
    }

    private static String withError(Figure figure) {
        return "{ value = " + plain(figure.value()) + ", error = " + plain(figure.error()) + " }";
    }

    static String plain(double number) {
        return NumberEdits.written(number).replaceFirst("\\.0(?=e|$)", "");
    }

    static String quoted(String text) {
        return "\"" + Toml.tomlEscape(text) + "\"";
    }
}
