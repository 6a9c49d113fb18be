package org.fitdnn.neurons.internal.device;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.plugin.Names;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/**
 * A value of a TOML file that knows where it stands, so that each complaint names its line and its symbol.
 *
 * @param name the last part of its key
 * @param path its whole key, such as {@code states.q.rate}; empty for the file itself
 * @param value a table, a text, a number or something else that TOML knows
 * @param position where its key starts
 */
record Entry(String name, String path, Object value, TomlPosition position) {
    /** The parser recurses once for each of these, whether or not the text is valid. */
    private static final int MOST_BRACKETS = 500;

    private static final int MOST_DOTS_IN_A_LINE = 500;

    static Entry parse(String text) {
        if (text.chars().filter(c -> c == '[' || c == '{').count() > MOST_BRACKETS) {
            throw new BadInputException("the file may open at most " + MOST_BRACKETS + " brackets and braces");
        }
        if (text.lines().anyMatch(line -> line.chars().filter(c -> c == '.').count() > MOST_DOTS_IN_A_LINE)) {
            throw new BadInputException("a line may hold at most " + MOST_DOTS_IN_A_LINE + " dots");
        }
        TomlParseResult file;
        try {
            file = Toml.parse(text);
        } catch (TomlParseError e) {
            throw invalid(text, e);
        } catch (RuntimeException | AssertionError e) {
            // tomlj walks the tree of a broken text too, and can trip over it before it reports the mistake.
            throw new BadInputException("it is not valid TOML", e);
        }
        if (file.hasErrors()) {
            throw invalid(text, file.errors().get(0));
        }
        return new Entry("", "", file, TomlPosition.positionAt(1, 1));
    }

    private static BadInputException invalid(String text, TomlParseError error) {
        int line = error.position().line();
        String written = text.lines().skip(line - 1L).findFirst().orElse("").strip();
        return new BadInputException("line " + line + " is not valid TOML (" + error.getMessage() + "): "
                + written.substring(0, Math.min(80, written.length())));
    }

    boolean isTable() {
        return value instanceof TomlTable;
    }

    /** The entries of a table, in the order of the file. */
    List<Entry> entries() {
        TomlTable table = as(TomlTable.class, "a table");
        return table.keySet().stream()
                .map(key -> new Entry(
                        key,
                        path.isEmpty() ? key : path + "." + key,
                        Objects.requireNonNull(table.get(List.of(key))),
                        Objects.requireNonNullElse(table.inputPositionOf(List.of(key)), position)))
                .sorted(Comparator.comparingInt((Entry entry) -> entry.position.line())
                        .thenComparingInt(entry -> entry.position.column()))
                .toList();
    }

    /** Refuses a table with any other key. */
    Entry allowing(List<String> keys) {
        for (Entry entry : isTable() ? entries() : List.<Entry>of()) {
            if (!keys.contains(entry.name)) {
                throw entry.placed(Names.unknown("key", entry.name, keys));
            }
        }
        return this;
    }

    Optional<Entry> find(String key) {
        return isTable()
                ? entries().stream().filter(entry -> entry.name.equals(key)).findFirst()
                : Optional.empty();
    }

    Entry get(String key) {
        return find(key).orElseThrow(() -> mistake("the key '" + key + "' is missing"));
    }

    /** The one key that a table needs. A bare value stands for it. */
    Entry main(String key) {
        return isTable() ? get(key) : this;
    }

    String text() {
        return as(String.class, "a text in quotes");
    }

    boolean flag() {
        return as(Boolean.class, "true or false");
    }

    double number() {
        double number = as(Number.class, "a number without quotes").doubleValue();
        if (!Double.isFinite(number)) {
            throw mistake("it must be finite");
        }
        return number;
    }

    double notNegative() {
        if (number() < 0) {
            throw mistake("it must not be negative");
        }
        return number();
    }

    /** The items of a list, which are named by their places from 1. */
    List<Entry> items() {
        TomlArray list = as(TomlArray.class, "a list");
        return IntStream.range(0, list.size())
                .mapToObj(i -> new Entry(
                        Integer.toString(i + 1),
                        path + "." + (i + 1),
                        list.get(i),
                        list.get(i) instanceof TomlTable ? list.inputPositionOf(i) : position))
                .toList();
    }

    double number(String key, double otherwise) {
        return find(key).map(Entry::number).orElse(otherwise);
    }

    /** Runs a step that reads this entry, and puts the place before any complaint. */
    <T> T reading(Supplier<T> step) {
        try {
            return step.get();
        } catch (BadInputException e) {
            throw placed(e);
        }
    }

    BadInputException mistake(String what) {
        return new BadInputException(remark(what));
    }

    String remark(String what) {
        return path.isEmpty() ? what : "line " + position.line() + ", " + path + ": " + what;
    }

    private BadInputException placed(BadInputException complaint) {
        return mistake(String.valueOf(complaint.getMessage()));
    }

    private <T> T as(Class<T> type, String expected) {
        if (!type.isInstance(value)) {
            throw mistake("it must be " + expected);
        }
        return type.cast(value);
    }
}
