package org.fitdnn.datasets.internal.tables;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.plugin.Names;

/**
 * Where a table's data starts, and what its columns are called.
 *
 * @param firstRow the first row of data
 * @param width the number of columns
 * @param names their names, or an empty list if there is no header
 * @param timing what it says about time
 * @param lastIsLabel present if the format keeps the label last; with the classes that its numbers stand for, if any
 * @param notes what was decided
 * @param declared what the format says of each column, as far as it says anything
 */
record TableHead(
        Row firstRow,
        int width,
        List<String> names,
        Timing timing,
        Optional<List<String>> lastIsLabel,
        List<String> notes,
        List<Declared> declared) {
    static final List<String> LABEL_NAMES = List.of("label", "class", "target", "y");

    TableHead(
            Row firstRow,
            int width,
            List<String> names,
            Timing timing,
            Optional<List<String>> lastIsLabel,
            List<String> notes) {
        this(firstRow, width, names, timing, lastIsLabel, notes, List.of());
    }

    Declared declared(int column) {
        return column < declared.size() ? declared.get(column) : Declared.NOTHING;
    }

    /** Columns that share a name are told apart as in {@code Unit #1} and {@code Unit #2}. */
    static List<String> numbered(List<String> names) {
        Map<String, Long> counts =
                names.stream().collect(Collectors.groupingBy(TableHead::normal, Collectors.counting()));
        Map<String, Integer> seen = new HashMap<>();
        return names.stream()
                .map(name -> name.isEmpty() || counts.getOrDefault(normal(name), 1L) == 1
                        ? name
                        : name + " #" + seen.merge(normal(name), 1, Integer::sum))
                .toList();
    }

    /** A column's name as the file has it, or an empty string. */
    String writtenName(int column) {
        return names.isEmpty() ? "" : names.get(column).replaceFirst(" #\\d+$", "");
    }

    /** Whether a row below the head says all the names again. */
    boolean isRepeatedBy(Row row) {
        return !names.isEmpty()
                && names.get(width - 1).startsWith(row.cell(width - 1))
                && firstRow.numbers() > row.numbers()
                && IntStream.range(0, width).allMatch(column -> row.cell(column).equals(writtenName(column)));
    }

    /** The head of what is left of an export that has its settings beside the data. */
    TableHead besideSettings() {
        List<String> all = new ArrayList<>(notes);
        all.add("the instrument's settings beside the data are left out");
        return new TableHead(
                firstRow, width, names, new Timing(timing.secondsPerUnit(), timing.step(), true), lastIsLabel, all);
    }

    /** With the name of its class in place of the number. */
    Row withClassName(Row row) {
        List<String> classes = lastIsLabel.orElse(List.of());
        if (classes.isEmpty()) {
            return row;
        }
        String code = row.cell(width - 1);
        if (!code.matches("\\d{1,4}") || Integer.parseInt(code) >= classes.size()) {
            throw new BadInputException(
                    "row " + row.line() + " does not end in the number of one of the classes " + few(classes));
        }
        List<String> cells = new ArrayList<>(row.cells());
        cells.set(width - 1, classes.get(Integer.parseInt(code)));
        return new Row(row.line(), cells);
    }

    /** Names match whatever their case and spacing. */
    static String normal(String name) {
        return name.strip().toLowerCase(Locale.ROOT).replaceAll("[\\s\\h_]+", " ");
    }

    /** The column with this name. */
    OptionalInt column(String name) {
        return IntStream.range(0, names.size())
                .filter(i -> normal(names.get(i)).equals(normal(name)))
                .findFirst();
    }

    /** The column with this name or, failing that, this number counted from 1, or the first or last. */
    int columnOrNumber(String name) {
        return column(name).orElseGet(() -> {
            if (column(name + " #2").isPresent()) {
                throw new BadInputException("several columns are called '" + name
                        + "'; name one by its number, or as in '" + name + " #2'");
            }
            int number = name.equals("first")
                    ? 1
                    : name.equals("last") ? width : name.matches("\\d{1,9}") ? Integer.parseInt(name) : 0;
            if (number < 1 || number > width) {
                throw names.isEmpty()
                        ? new BadInputException("it has no header, so name a column by its number from 1 to " + width
                                + ", not '" + name + "'")
                        : Names.unknown("column", name, names);
            }
            return number - 1;
        });
    }

    /** The row numbers that pandas and R write. */
    boolean startsWithIndex() {
        return !names.isEmpty()
                && names.get(0).matches("|Unnamed: 0")
                && timeUnit(0).isEmpty();
    }

    List<Integer> dataColumns() {
        return IntStream.range(startsWithIndex() ? 1 : 0, width).boxed().toList();
    }

    List<String> namesOf(List<Integer> columns) {
        return names.isEmpty() ? List.of() : columns.stream().map(names::get).toList();
    }

    /** The seconds in a column's unit, if the head says that it is the time. */
    OptionalDouble timeUnit(int column) {
        if (column == 0 && timing.secondsPerUnit().isPresent()) {
            return timing.secondsPerUnit();
        }
        return names.isEmpty() ? OptionalDouble.empty() : TimeUnits.ofName(names.get(column));
    }

    void requireWidth(Row row) {
        if (row.cells().size() < width) {
            throw new BadInputException(
                    "row " + row.line() + " has " + row.cells().size() + " cells, not " + width + ": "
                            + describe(row.cells().size()) + " is missing");
        }
        if (row.filled() > width) {
            throw new BadInputException("row " + row.line() + " has " + row.filled() + " cells, not " + width
                    + ": column " + (width + 1) + " is one too many");
        }
    }

    static String few(List<String> items) {
        return String.join(", ", items.stream().limit(20).map(ColumnText::shown).toList())
                + (items.size() > 20 ? ", ..." : "");
    }

    static String count(long count, String thing) {
        return count + " " + thing + (count == 1 ? "" : "s");
    }

    String describe(int column) {
        return "column " + (column + 1)
                + (column < names.size() && !names.get(column).isEmpty() ? " (" + names.get(column) + ")" : "");
    }
}
