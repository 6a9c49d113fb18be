package org.fitdnn.neurons.internal.device;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.hardware.Lab.Figure;
import org.fitdnn.api.neuron.DeviceEquations.Coefficient;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.plugin.Catalog;

/** Reads a lab file. Each complaint names its line and its key. */
final class LabReader {
    /** The skew's error in slots, unless the file gives one. The photodiode behind a modulator acts as a skew too, so none is exact. */
    private static final double USUAL_SKEW = 0.04;

    private final Map<String, Figure> figures = new LinkedHashMap<>();
    private final Map<String, Entry> places = new LinkedHashMap<>();
    private final List<Lab.Knob> knobs = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final Function<String, String> deviceFiles;
    private final Function<String, Nonlinearity> curveFiles;

    private LabReader(Function<String, String> deviceFiles, Function<String, Nonlinearity> curveFiles) {
        this.deviceFiles = deviceFiles;
        this.curveFiles = curveFiles;
    }

    /** The files that it names lie beside it. */
    static Lab read(Path file, Catalog catalog) {
        if (file.toString().isEmpty()) {
            throw new BadInputException("it needs a lab file, as in lab:lab.toml");
        }
        try {
            return new LabReader(
                            name -> DeviceModule.textOf(file.resolveSibling(name)),
                            name -> (Nonlinearity) catalog.create(
                                    Neuron.class,
                                    "measured",
                                    Map.of("file", file.resolveSibling(name).toString())))
                    .lab(DeviceModule.textOf(file));
        } catch (BadInputException e) {
            throw new BadInputException(file + ": " + e.getMessage(), e);
        }
    }

    /** A text may come from a stored model, and so gets no say in which files are opened. */
    static Lab read(String text) {
        return new LabReader(
                        name -> {
                            throw noFiles();
                        },
                        name -> {
                            throw noFiles();
                        })
                .lab(text);
    }

    private static BadInputException noFiles() {
        return new BadInputException("a lab that is given as text cannot name a file");
    }

    private Lab lab(String text) {
        Entry file = Entry.parse(text).allowing(List.of("device", "parameters", "generator", "scope", "loops"));
        DeviceFile device = device(file.get("device"));
        parameters(device, file.find("parameters"));
        generator(file.get("generator"));
        file.find("scope").ifPresent(this::scope);
        Entry loops = file.get("loops");
        if (loops.isTable() || loops.items().isEmpty()) {
            throw loops.mistake("give one table for each loop, each headed [[loops]]");
        }
        List<LabFile.Modulator> modulators =
                loops.items().stream().map(this::loop).toList();
        LabFile lab = new LabFile(LabFile.deviceWith(device, figures), figures, modulators, knobs, warnings);
        warnings.addAll(new LabUnits(lab, places).warnings());
        return new LabFile(lab.device(), figures, modulators, knobs, warnings);
    }

    /** The name of a device file, or its several lines. */
    private DeviceFile device(Entry entry) {
        String given = entry.text();
        DeviceFile device = entry.reading(() -> {
            try {
                return new DeviceFile(given.contains("\n") ? given : deviceFiles.apply(given));
            } catch (BadInputException e) {
                throw new BadInputException((given.contains("\n") ? "in its text" : given) + ": " + e.getMessage(), e);
            }
        });
        if (device.states().isEmpty()) {
            throw entry.mistake("a lab's device needs its response time. Give it a state, as in"
                    + " states = { y = \"(CURVE - y) / 1e-9\" }, and make y the output");
        }
        return device;
    }

    private void parameters(DeviceFile device, Optional<Entry> table) {
        List<Coefficient> own = device.parameters();
        table.ifPresent(given -> given.allowing(
                        own.stream().map(each -> each.quantity().name()).toList())
                .entries());
        double[] errors = device.errors();
        for (int i = 0; i < errors.length; i++) {
            Coefficient parameter = own.get(i);
            Figure stated = new Figure(parameter.value(), errors[i]);
            figures.put(
                    LabFile.PARAMETERS + parameter.quantity().name(),
                    table.flatMap(given -> given.find(parameter.quantity().name()))
                            .map(entry -> parameter(entry, parameter, stated))
                            .orElse(stated));
        }
    }

    private Figure parameter(Entry entry, Coefficient parameter, Figure stated) {
        entry.allowing(List.of("value", "error", "drift", "knob", "min", "max"));
        Figure figure = new Figure(
                entry.isTable() ? entry.number("value", stated.value()) : entry.number(),
                entry.find("error").map(Entry::notNegative).orElse(stated.error()),
                entry.find("drift").map(Entry::notNegative).orElse(0.0));
        if (figure.value() < parameter.min() || figure.value() > parameter.max()) {
            throw entry.mistake("its value must lie between the min and the max of the device file");
        }
        if (entry.find("knob").map(Entry::flag).orElse(false)) {
            double min = Math.max(parameter.min(), entry.number("min", parameter.min()));
            double max = Math.min(parameter.max(), entry.number("max", parameter.max()));
            if (!(min < max && Double.isFinite(max - min))) {
                throw entry.mistake("a knob needs a min, and a max above it");
            }
            knobs.add(new Lab.Knob(entry.name(), min, max));
        } else if (entry.find("min").or(() -> entry.find("max")).isPresent()) {
            throw entry.mistake("min and max are the ends of a knob; add knob = true");
        }
        return figure;
    }

    private void generator(Entry table) {
        table.allowing(List.of("sample-rate", "samples-per-slot", "bits", "range", "bandwidth", "skew"))
                .entries();
        double rate = positive(table.get("sample-rate"));
        double perSlot = whole(table.get("samples-per-slot"), 1, 1_000_000);
        table.find("bits").ifPresent(entry -> whole(entry, 2, 32));
        table.find("range").ifPresent(this::range);
        table.find("bandwidth").ifPresent(this::positive);
        Optional<Entry> skew = table.find("skew");
        double late = skew.map(this::figure).map(Figure::value).orElse(0.0);
        if (skew.flatMap(entry -> entry.find("error")).isEmpty()) {
            figures.put(LabFile.SKEW, new Figure(late, USUAL_SKEW * perSlot / rate));
        }
    }

    private void scope(Entry table) {
        table.allowing(List.of("range", "bits", "noise", "jitter")).entries();
        table.find("range").ifPresent(this::range);
        table.find("bits").ifPresent(entry -> {
            whole(entry, 2, 32);
            if (table.find("range").isEmpty()) {
                throw entry.mistake("bits need the range that they divide");
            }
        });
        table.find("noise").ifPresent(this::notNegative);
        table.find("jitter").ifPresent(this::notNegative);
    }

    private LabFile.Modulator loop(Entry table) {
        table.allowing(List.of("name", "metres", "index", "seconds", "latency", "gain", "control", "extinction-db"))
                .entries();
        if (table.find("metres").isPresent() == table.find("seconds").isPresent()) {
            throw table.mistake("give its length either in metres or in seconds");
        }
        table.find("metres").or(() -> table.find("seconds")).ifPresent(this::positive);
        table.find("index").ifPresent(entry -> {
            positive(entry);
            if (table.find("metres").isEmpty()) {
                throw entry.mistake("an index has no effect on a length in seconds");
            }
        });
        table.find("latency").ifPresent(this::figure);
        if (figure(table.get("gain")).value() == 0) {
            throw table.get("gain").mistake("it must not be 0");
        }
        table.find("extinction-db").ifPresent(this::positive);
        places.put(table.path() + ".control", table.get("control"));
        return new LabFile.Modulator(
                table.find("name").map(Entry::text).orElse("").replaceAll("\\p{Cntrl}", " "),
                ControlCurve.of(table.get("control"), curveFiles));
    }

    private Figure figure(Entry entry) {
        Figure figure = new Figure(
                entry.allowing(List.of("value", "error")).main("value").number(),
                entry.find("error").map(Entry::notNegative).orElse(0.0));
        figures.put(entry.path(), figure);
        places.put(entry.path(), entry);
        return figure;
    }

    private double positive(Entry entry) {
        double value = figure(entry).value();
        if (value <= 0) {
            throw entry.mistake("it must be above 0");
        }
        return value;
    }

    private void notNegative(Entry entry) {
        figure(entry);
        entry.main("value").notNegative();
    }

    private double whole(Entry entry, int least, int most) {
        double value = exact(entry);
        if (value != Math.rint(value) || value < least || value > most) {
            throw entry.mistake("it must be a whole number from " + least + " to " + most);
        }
        return value;
    }

    private void range(Entry entry) {
        List<Entry> ends = entry.items();
        if (ends.size() != 2 || exact(ends.get(0)) >= exact(ends.get(1))) {
            throw entry.mistake("it must be [lowest, highest]");
        }
    }

    /** A number that is set on an instrument, and not measured. */
    private double exact(Entry entry) {
        Figure figure = figure(entry);
        if (figure.error() > 0) {
            warnings.add(entry.remark("it is a setting, so its error is left out"));
            figures.put(entry.path(), new Figure(figure.value(), 0));
        }
        return figure.value();
    }
}
