package org.fitdnn.neurons.internal.device;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.DeviceEquations;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.neuron.Quantity;
import org.fitdnn.internal.kernels.formula.Terms;
import org.fitdnn.neurons.internal.formula.Compiled;
import org.fitdnn.neurons.internal.formula.Compiler;
import org.fitdnn.neurons.internal.formula.FormulaParser;

/** A device's equations, as a TOML file gives them. Reading checks all of it. */
public final class DeviceFile implements DeviceEquations {
    static final int MOST_BYTES = 64 << 10;
    private static final int MOST_STATES = 12;

    private final String text;
    private final Entry drive;
    private final Entry output;
    private final List<Entry> parameters;
    private final List<Entry> definitions;
    private final List<Entry> states;
    private final List<Coefficient> coefficients;
    private final Knobs knobs;
    private final Compiler inOwnUnits;

    public DeviceFile(String text) {
        if (text.length() > MOST_BYTES) {
            throw tooLarge();
        }
        this.text = text;
        Entry file = Entry.parse(text)
                .allowing(List.of("drive", "output", "parameters", "define", "states", "operating-point"));
        parameters = section(file, "parameters", "value", "error", "unit", "fit", "min", "max");
        definitions = section(file, "define");
        states = section(file, "states", "rate", "initial", "unit");
        drive = file.get("drive").allowing(List.of("name", "unit", "min", "max"));
        output = file.get("output").allowing(List.of("formula", "unit"));
        knobs = file.find("operating-point").map(Knobs::of).orElse(Knobs.NONE);
        coefficients = parameters.stream().map(DeviceFile::coefficient).toList();
        if (states.size() > MOST_STATES) {
            throw states.get(MOST_STATES).mistake("a device may have at most " + MOST_STATES + " states");
        }
        if (lowest() >= highest()) {
            throw drive.mistake("min must be below max");
        }
        requireDistinctNames();
        Stream.concat(Stream.of(drive, output), states.stream()).forEach(DeviceFile::unit);
        Terms terms = Compiler.newTerms();
        inOwnUnits = compile(
                terms,
                terms::parameter,
                OperatingPoint.NONE,
                states().stream()
                        .map(state -> new Calibration.State(state.quantity(), 0, 1))
                        .toList());
    }

    static BadInputException tooLarge() {
        return new BadInputException("the file may have at most " + (MOST_BYTES >> 10) + " KiB");
    }

    private static List<Entry> section(Entry file, String name, String... keys) {
        List<Entry> entries = file.find(name).map(Entry::entries).orElse(List.of());
        entries.forEach(entry -> entry.allowing(List.of(keys)));
        return entries;
    }

    private static Coefficient coefficient(Entry entry) {
        Coefficient read = new Coefficient(
                new Quantity(entry.name(), unit(entry)),
                entry.main("value").number(),
                entry.find("fit").map(Entry::flag).orElse(false),
                entry.number("min", Double.NEGATIVE_INFINITY),
                entry.number("max", Double.POSITIVE_INFINITY));
        entry.find("error").ifPresent(Entry::notNegative);
        if (read.value() < read.min() || read.value() > read.max()) {
            throw entry.mistake("its value must lie between its min and its max");
        }
        return read;
    }

    private static String unit(Entry entry) {
        return entry.find("unit").map(Entry::text).orElse("").replaceAll("\\p{Cntrl}", " ");
    }

    private void requireDistinctNames() {
        Set<String> taken = new HashSet<>();
        for (Entry entry : Stream.of(List.of(drive), parameters, states, definitions)
                .flatMap(List::stream)
                .toList()) {
            String name = entry.equals(drive) ? drive().name() : entry.name();
            if (!FormulaParser.canName(name)) {
                throw entry.mistake(
                        "'" + name + "' cannot be a name in a formula: use the letters A to Z, digits and _,"
                                + " and not the name of a function");
            }
            if (!taken.add(name)) {
                throw entry.mistake("the name '" + name + "' is used twice");
            }
        }
    }

    /** The equations in model units, with the parameters, the operating point and the scales folded in. */
    Compiler compile(OperatingPoint point, List<Calibration.State> scales) {
        Terms terms = Compiler.newTerms();
        return compile(terms, i -> terms.constant(coefficients.get(i).value()), point, scales);
    }

    private Compiler compile(
            Terms terms, IntUnaryOperator parameter, OperatingPoint point, List<Calibration.State> scales) {
        Map<String, Integer> names = new HashMap<>();
        int driven = terms.affine(point.bias(), point.driveScale(), terms.drive());
        names.put(drive().name(), terms.clipped(driven, lowest(), highest()));
        for (int i = 0; i < parameters.size(); i++) {
            names.put(parameters.get(i).name(), parameter.applyAsInt(i));
        }
        for (int i = 0; i < states.size(); i++) {
            names.put(
                    states.get(i).name(),
                    terms.affine(scales.get(i).offset(), scales.get(i).scale(), terms.state(i)));
        }
        definitions.forEach(entry -> names.put(entry.name(), formula(entry, terms, names)));
        int[] rates = IntStream.range(0, states.size())
                .map(i -> terms.affine(
                        0,
                        point.timeUnit() / scales.get(i).scale(),
                        formula(states.get(i).main("rate"), terms, names)))
                .toArray();
        int change = terms.affine(-point.outputOffset(), 1, formula(output.main("formula"), terms, names));
        return Compiler.of(terms, rates, terms.affine(0, point.outputScale(), change));
    }

    private static int formula(Entry entry, Terms terms, Map<String, Integer> names) {
        if (entry.value() instanceof Number) {
            return terms.constant(entry.number());
        }
        String formula = entry.text();
        return entry.reading(() -> FormulaParser.parse(formula, terms, names));
    }

    /** Names the first formula that has no value at this point, if there is one. */
    void requireValues(GeneralNeuron device, double[] state, double at) {
        double[] rates = new double[state.length];
        device.rate(state, at, rates);
        for (int i = 0; i <= state.length; i++) {
            double value = i < state.length ? rates[i] : device.output(state, at);
            if (!Double.isFinite(value)) {
                throw (i < state.length ? states.get(i) : output)
                        .mistake("its formula gives " + value + " at " + drive().name() + " = " + at
                                + "; look for a division by zero, or a root or logarithm of a negative number");
            }
        }
    }

    String text() {
        return text;
    }

    /** The part of the operating point that the file gives. */
    Knobs knobs() {
        return knobs;
    }

    /** A power cannot be negative, unless the file says that it can. */
    double lowest() {
        return drive.number("min", unit(drive).matches("[pnuµμmk]?W") ? 0 : Double.NEGATIVE_INFINITY);
    }

    double highest() {
        return drive.number("max", Double.POSITIVE_INFINITY);
    }

    @Override
    public Quantity drive() {
        return new Quantity(drive.main("name").text(), unit(drive));
    }

    @Override
    public Quantity output() {
        return new Quantity("output", unit(output));
    }

    @Override
    public List<Coefficient> parameters() {
        return coefficients;
    }

    @Override
    public List<State> states() {
        return states.stream()
                .map(entry -> new State(
                        new Quantity(entry.name(), unit(entry)),
                        entry.find("initial").isEmpty()))
                .toList();
    }

    @Override
    public GeneralNeuron with(double[] values) {
        requireOneForEach(values);
        return inOwnUnits.neuron(
                values,
                states.stream().mapToDouble(entry -> entry.number("initial", 0)).toArray(),
                Compiled.Description.NONE);
    }

    @Override
    public double[] errors() {
        return parameters.stream()
                .mapToDouble(entry -> entry.number("error", 0))
                .toArray();
    }

    @Override
    public String fileWith(double[] values) {
        return fileWith(values, errors());
    }

    /** Changes only the numbers, so that the comments and the layout stay. */
    @Override
    public String fileWith(double[] values, double[] errors) {
        requireOneForEach(values);
        requireOneForEach(errors);
        NumberEdits edits = new NumberEdits(text);
        for (int i = 0; i < values.length; i++) {
            edits.set(parameters.get(i), values[i], errors[i]);
        }
        return edits.result();
    }

    private void requireOneForEach(double[] values) {
        if (values.length != parameters.size()) {
            throw new BadInputException("the device has " + parameters.size() + " parameters, not " + values.length);
        }
    }
}
