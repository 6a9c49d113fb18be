package org.fitdnn.neurons.internal.formula;

import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.plugin.Names;
import org.fitdnn.internal.kernels.formula.Operation;
import org.fitdnn.internal.kernels.formula.Terms;

/**
 * Reads arithmetic, and nothing else, by recursive descent.
 *
 * <pre>
 *   sum     = product { ("+" | "-") product }
 *   product = signed { ("*" | "/") signed }
 *   signed  = ("+" | "-") signed | atom [ ("^" | "**") signed ]
 *   atom    = number | name | "pi" | "e" | "(" sum ")" | function "(" sum [ "," sum ] ")"
 * </pre>
 */
public final class FormulaParser {
    private static final int MOST_CHARACTERS = 2_000;
    private static final int MOST_NESTING = 100;
    private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");
    private static final Pattern NAME = Pattern.compile("[A-Za-z_]\\w*");

    private static final Map<String, Double> CONSTANTS = Map.of("pi", Math.PI, "e", Math.E);
    private static final Map<String, Operation> FUNCTIONS = EnumSet.range(Operation.POW, Operation.ABS).stream()
            .collect(Collectors.toMap(Operation::symbol, Function.identity()));

    private final String text;
    private final Terms terms;
    private final Map<String, Integer> names;
    private int at;
    private int nesting;

    private FormulaParser(String text, Terms terms, Map<String, Integer> names) {
        this.text = text;
        this.terms = terms;
        this.names = names;
    }

    /** A formula in {@code a} alone, as f with its derivative. */
    public static Nonlinearity curve(String text) {
        Terms terms = Compiler.newTerms();
        return Compiler.of(terms, new int[0], parse(text, terms, Map.of("a", terms.drive())))
                .neuron(new double[0], new double[0], Compiled.Description.NONE)
                .asCurve();
    }

    /** Adds the formula to the terms, and returns its number. The names stand for terms, and may hide pi and e. */
    public static int parse(String text, Terms terms, Map<String, Integer> names) {
        if (text.length() > MOST_CHARACTERS) {
            throw new BadInputException("a formula may have at most " + MOST_CHARACTERS + " characters");
        }
        FormulaParser parser = new FormulaParser(text, terms, names);
        int formula = parser.sum();
        if (parser.at < text.length()) {
            throw parser.expected("an operator such as *");
        }
        return formula;
    }

    /** Whether a formula can refer to something by this name. */
    public static boolean canName(String name) {
        return NAME.matcher(name).matches() && !FUNCTIONS.containsKey(name);
    }

    private int sum() {
        int sum = product();
        while (true) {
            if (take("+")) {
                sum = terms.plus(sum, product());
            } else if (take("-")) {
                sum = terms.minus(sum, product());
            } else {
                return sum;
            }
        }
    }

    private int product() {
        int product = signed();
        while (true) {
            if (take("*")) {
                product = terms.times(product, signed());
            } else if (take("/")) {
                product = terms.over(product, signed());
            } else {
                return product;
            }
        }
    }

    private int signed() {
        if (++nesting > MOST_NESTING) {
            throw new BadInputException("a formula may be nested at most " + MOST_NESTING + " deep");
        }
        int result;
        if (take("-")) {
            result = terms.negated(signed());
        } else if (take("+")) {
            result = signed();
        } else {
            int base = atom();
            result = take("^") || take("**") ? terms.of(Operation.POW, base, signed()) : base;
        }
        nesting--;
        return result;
    }

    private int atom() {
        if (take("(")) {
            return sumBefore(")");
        }
        Optional<String> number = take(NUMBER);
        if (number.isPresent()) {
            return terms.constant(Double.parseDouble(number.get()));
        }
        String name = take(NAME).orElseThrow(() -> expected("a number, a name or ("));
        if (names.containsKey(name)) {
            return names.get(name);
        }
        if (CONSTANTS.containsKey(name)) {
            return terms.constant(CONSTANTS.get(name));
        }
        Operation function = FUNCTIONS.get(name);
        if (function == null && name.matches("sign|sgn|signum|step|heaviside")) {
            // Fits and training follow slopes, and would miss what a jump does.
            throw new BadInputException(
                    "'" + name + "' jumps, and a formula needs a slope everywhere; for sign(v) write"
                            + " tanh(v / small), where small is far below the usual size of v, and for a step (1 + tanh(v / small)) / 2");
        }
        if (function == null) {
            throw Names.unknown(
                    "name",
                    name,
                    Stream.of(names, CONSTANTS, FUNCTIONS)
                            .flatMap(known -> known.keySet().stream().sorted())
                            .distinct()
                            .toList());
        }
        require("(");
        return function.operands() == 1
                ? terms.of(function, sumBefore(")"))
                : terms.of(function, sumBefore(","), sumBefore(")"));
    }

    private int sumBefore(String symbol) {
        int sum = sum();
        require(symbol);
        return sum;
    }

    private void require(String symbol) {
        if (!take(symbol)) {
            throw expected(symbol);
        }
    }

    private boolean take(String symbol) {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
        boolean found = text.startsWith(symbol, at);
        at += found ? symbol.length() : 0;
        return found;
    }

    private Optional<String> take(Pattern token) {
        Matcher matcher = token.matcher(text).region(at, text.length());
        if (!matcher.lookingAt()) {
            return Optional.empty();
        }
        at = matcher.end();
        return Optional.of(matcher.group());
    }

    private BadInputException expected(String what) {
        String place = at < text.length()
                ? ", not '" + Character.toString(text.codePointAt(at)) + "', at character " + (at + 1)
                : " at the end";
        return new BadInputException("expected " + what + place + " of '" + text + "'");
    }
}
