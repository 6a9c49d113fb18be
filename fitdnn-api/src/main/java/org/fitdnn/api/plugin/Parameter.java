package org.fitdnn.api.plugin;

import java.math.BigDecimal;
import java.util.List;
import java.util.function.Predicate;
import org.fitdnn.api.BadInputException;

/**
 * A named, typed value with a default, a unit and a range. Plug-ins and the settings of a run declare theirs alike.
 *
 * @param <T> {@code Double}, {@code Integer}, {@code Boolean} or {@code String}
 */
public final class Parameter<T> {
    private final String name;
    private final Class<T> type;
    private final T defaultValue;
    private final String description;
    private final String unit;
    private final String range;
    private final Predicate<T> allowed;

    private Parameter(
            String name,
            Class<T> type,
            T defaultValue,
            String description,
            String unit,
            String range,
            Predicate<T> allowed) {
        this.name = name;
        this.type = type;
        this.defaultValue = defaultValue;
        this.description = description;
        this.unit = unit;
        this.range = range;
        this.allowed = allowed;
    }

    public static Parameter<Double> real(String name, double defaultValue, String description) {
        return new Parameter<>(name, Double.class, defaultValue, description, "", "", value -> true);
    }

    public static Parameter<Integer> integer(String name, int defaultValue, String description) {
        return new Parameter<>(name, Integer.class, defaultValue, description, "", "", value -> true);
    }

    public static Parameter<Boolean> flag(String name, boolean defaultValue, String description) {
        return new Parameter<>(name, Boolean.class, defaultValue, description, "", "", value -> true);
    }

    public static Parameter<String> text(String name, String defaultValue, String description) {
        return new Parameter<>(name, String.class, defaultValue, description, "", "", value -> true);
    }

    /** This parameter, measured in a unit. */
    public Parameter<T> in(String newUnit) {
        return new Parameter<>(name, type, defaultValue, description, newUnit, range, allowed);
    }

    public Parameter<T> positive() {
        return restricted("above 0", value -> number(value) > 0);
    }

    public Parameter<T> atLeast(double least) {
        return restricted("at least " + plain(least), value -> number(value) >= least);
    }

    public Parameter<T> between(double least, double most) {
        return restricted(
                "from " + plain(least) + " to " + plain(most),
                value -> number(value) >= least && number(value) <= most);
    }

    public Parameter<T> oneOf(String... choices) {
        List<String> known = List.of(choices);
        return restricted("one of " + String.join(", ", known), value -> known.contains(String.valueOf(value)));
    }

    public String name() {
        return name;
    }

    public Class<T> type() {
        return type;
    }

    public T defaultValue() {
        return defaultValue;
    }

    public String description() {
        return description;
    }

    /** The unit, or an empty string. */
    public String unit() {
        return unit;
    }

    /** The allowed values in words, or an empty string. */
    public String range() {
        return range;
    }

    /** Reads a value, and refuses one of the wrong type or outside the range. */
    public T parse(String text) {
        T value = type.cast(convert(text));
        if (!allowed.test(value)) {
            throw refusal(range, text);
        }
        return value;
    }

    private Object convert(String text) {
        if (type.equals(String.class)) {
            return text;
        }
        String trimmed = text.strip();
        if (type.equals(Boolean.class)) {
            if (!trimmed.equals("true") && !trimmed.equals("false")) {
                throw refusal("true or false", text);
            }
            return Boolean.valueOf(trimmed);
        }
        boolean whole = type.equals(Integer.class);
        try {
            BigDecimal number = new BigDecimal(trimmed);
            if (whole) {
                return number.intValueExact();
            }
            if (Double.isFinite(number.doubleValue())) {
                return number.doubleValue();
            }
            throw refusal("a finite number", text);
        } catch (NumberFormatException | ArithmeticException e) {
            throw refusal(whole ? "a whole number below 2^31" : "a number", text);
        }
    }

    private BadInputException refusal(String expected, String text) {
        return new BadInputException(name + " must be " + expected + ", not '" + text + "'");
    }

    private Parameter<T> restricted(String words, Predicate<T> test) {
        return new Parameter<>(name, type, defaultValue, description, unit, words, test);
    }

    private static double number(Object value) {
        return ((Number) value).doubleValue();
    }

    private static String plain(double value) {
        return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }
}
