package org.fitdnn.neurons;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.fitdnn.internal.kernels.formula.Terms;
import org.fitdnn.neurons.internal.formula.Compiler;
import org.fitdnn.neurons.internal.formula.FormulaParser;

/** The equations of a built-in device, in the language of device files and with {@code a} as the drive. */
final class Formulas {
    private final Terms terms = new Terms();
    private final Map<String, Integer> names = new HashMap<>();

    Formulas(String... states) {
        names.put("a", terms.drive());
        for (int i = 0; i < states.length; i++) {
            names.put(states[i], terms.state(i));
        }
    }

    Formulas with(String name, double value) {
        names.put(name, terms.constant(value));
        return this;
    }

    Formulas with(String name, String formula) {
        names.put(name, parse(formula));
        return this;
    }

    /** With x, and then the rate of each state. */
    Compiler compile(String output, String... rates) {
        return Compiler.of(terms, Stream.of(rates).mapToInt(this::parse).toArray(), parse(output));
    }

    private int parse(String formula) {
        return FormulaParser.parse(formula, terms, names);
    }
}
