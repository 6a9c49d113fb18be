package org.fitdnn.neurons.internal.device;

import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.tomlj.TomlPosition;

/** Changes numbers and their errors in a TOML text, and leaves the rest as it was written. */
final class NumberEdits {
    private static final Pattern ASSIGNMENT = Pattern.compile("([^=]*=\\s*)([-+\\w.]+)");

    private final String text;

    /** From the last to the first, since several may share a line. Each rewrites a line from its key on. */
    private final Map<TomlPosition, UnaryOperator<String>> edits =
            new TreeMap<>(Comparator.comparingInt(TomlPosition::line)
                    .thenComparingInt(TomlPosition::column)
                    .reversed());

    NumberEdits(String text) {
        this.text = text;
    }

    static String written(double number) {
        return Double.toString(number).replace('E', 'e');
    }

    /** The entry is a bare number, or a table with a {@code value}. */
    void set(Entry entry, double value, double error) {
        Entry main = entry.main("value");
        Optional<Entry> stated = entry.find("error");
        stated.filter(old -> old.number() != error).ifPresent(old -> replace(old, (key, number) -> written(error)));
        replace(main, (key, old) -> {
            String number = value == main.number() ? old : written(value);
            if (stated.isPresent() || error == 0) {
                return number;
            }
            return entry.isTable()
                    ? number
                            + (isInline(main) ? ", " : "\n")
                            + key.replaceFirst("value(?=\\W*$)", "error")
                            + written(error)
                    : "{ value = " + number + ", error = " + written(error) + " }";
        });
    }

    private boolean isInline(Entry entry) {
        return entry.position().column() > 1
                && text.split("\n", -1)[entry.position().line() - 1].matches("(?s)[^#]*\\{.*");
    }

    private void replace(Entry entry, BinaryOperator<String> numberForKey) {
        edits.put(entry.position(), rest -> {
            Matcher found = ASSIGNMENT.matcher(rest);
            if (!found.lookingAt()) {
                throw new IllegalStateException("no number after " + entry.path());
            }
            return found.group(1) + numberForKey.apply(found.group(1), found.group(2)) + rest.substring(found.end());
        });
    }

    String result() {
        String[] lines = text.split("\n", -1);
        edits.forEach((position, edit) -> {
            String line = lines[position.line() - 1];
            int start = line.offsetByCodePoints(0, position.column() - 1);
            lines[position.line() - 1] = line.substring(0, start) + edit.apply(line.substring(start));
        });
        return String.join("\n", lines);
    }
}
