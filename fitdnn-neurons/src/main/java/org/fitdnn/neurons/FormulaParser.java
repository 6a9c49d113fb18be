package org.fitdnn.neurons;

import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.plugin.Names;

/**
 * Reads arithmetic, and nothing else, by recursive descent.
 *
 * <pre>
 *   sum     = product { ("+" | "-") product }
 *   product = signed { ("*" | "/") signed }
 *   signed  = ("+" | "-") signed | atom [ ("^" | "**") signed ]
 *   atom    = number | "a" | "pi" | "e" | "(" sum ")" | function "(" sum [ "," sum ] ")"
 * </pre>
 */
final class FormulaParser {
    private static final int MOST_CHARACTERS = 2_000;
    private static final int MOST_NESTING = 100;
    private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");
    private static final Pattern NAME = Pattern.compile("[A-Za-z_]\\w*");

    private static final Map<String, Smooth> VALUES =
            Map.of("a", Smooth.IDENTITY, "pi", Smooth.constant(Math.PI), "e", Smooth.constant(Math.E));
    private static final Map<String, Smooth> FUNCTIONS = Map.ofEntries(
            Map.entry("sin", Smooth.of(Math::sin, Math::cos)),
            Map.entry("cos", Smooth.of(Math::cos, x -> -Math.sin(x))),
            Map.entry("tan", Smooth.of(Math::tan, x -> Math.pow(Math.cos(x), -2))),
            Map.entry("atan", Smooth.of(Math::atan, x -> 1 / (1 + x * x))),
            Map.entry("sinh", Smooth.of(Math::sinh, Math::cosh)),
            Map.entry("cosh", Smooth.of(Math::cosh, Math::sinh)),
            Map.entry("tanh", Smooth.of(Math::tanh, x -> Math.pow(Math.cosh(x), -2))),
            Map.entry("exp", Smooth.of(Math::exp, Math::exp)),
            Map.entry("log", Smooth.of(Math::log, x -> 1 / x)),
            Map.entry("sqrt", Smooth.of(Math::sqrt, x -> 0.5 / Math.sqrt(x))),
            Map.entry("abs", Smooth.of(Math::abs, Math::signum)));
    private static final Map<String, BinaryOperator<Smooth>> PAIR_FUNCTIONS = Map.of(
            "max", Smooth::max, "min", (f, g) -> f.negated().max(g.negated()).negated(), "pow", Smooth::toThe);

    private final String text;
    private int at;
    private int nesting;

    private FormulaParser(String text) {
        this.text = text;
    }

    static Smooth parse(String text) {
        if (text.length() > MOST_CHARACTERS) {
            throw new BadInputException("a formula may have at most " + MOST_CHARACTERS + " characters");
        }
        FormulaParser parser = new FormulaParser(text);
        Smooth formula = parser.sum();
        if (parser.at < text.length()) {
            throw parser.expected("an operator such as *");
        }
        return formula;
    }

    private Smooth sum() {
        Smooth sum = product();
        while (true) {
            if (take("+")) {
                sum = sum.plus(product());
            } else if (take("-")) {
                sum = sum.plus(product().negated());
            } else {
                return sum;
            }
        }
    }

    private Smooth product() {
        Smooth product = signed();
        while (true) {
            if (take("*")) {
                product = product.times(signed());
            } else if (take("/")) {
                product = product.over(signed());
            } else {
                return product;
            }
        }
    }

    private Smooth signed() {
        if (++nesting > MOST_NESTING) {
            throw new BadInputException("a formula may be nested at most " + MOST_NESTING + " deep");
        }
        Smooth result;
        if (take("-")) {
            result = signed().negated();
        } else if (take("+")) {
            result = signed();
        } else {
            Smooth base = atom();
            result = take("^") || take("**") ? base.toThe(signed()) : base;
        }
        nesting--;
        return result;
    }

    private Smooth atom() {
        if (take("(")) {
            return sumBefore(")");
        }
        Optional<String> number = take(NUMBER);
        if (number.isPresent()) {
            return Smooth.constant(Double.parseDouble(number.get()));
        }
        String name = take(NAME).orElseThrow(() -> expected("a number, a, a function or ("));
        if (VALUES.containsKey(name)) {
            return VALUES.get(name);
        }
        if (FUNCTIONS.containsKey(name)) {
            require("(");
            return FUNCTIONS.get(name).after(sumBefore(")"));
        }
        if (PAIR_FUNCTIONS.containsKey(name)) {
            require("(");
            return PAIR_FUNCTIONS.get(name).apply(sumBefore(","), sumBefore(")"));
        }
        throw Names.unknown(
                "name",
                name,
                Stream.of(VALUES, FUNCTIONS, PAIR_FUNCTIONS)
                        .flatMap(known -> known.keySet().stream())
                        .sorted()
                        .toList());
    }

    private Smooth sumBefore(String symbol) {
        Smooth sum = sum();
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
        return new BadInputException("expected " + what
                + (at < text.length() ? " at character " + (at + 1) : " at the end") + " of '" + text + "'");
    }
}
