package org.fitdnn.datasets.internal.tables;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.plugin.Names;

/**
 * Where a table's data starts, and what its columns are called.
 *
 * @param firstRow the first row of data
 * @param width the number of columns
 * @param names their names, or an empty list if there is no header
 */
record TableHead(Row firstRow, int width, List<String> names) {
    static final List<String> LABEL_NAMES = List.of("label", "class", "target", "y");

    static TableHead find(List<Row> sample, DataRequest request) {
        String label = request.options().get(DataOptions.LABEL);
        if (sample.isEmpty()) {
            throw new BadInputException("it holds no rows, or a quote is never closed");
        }
        List<Row> body = sample.subList(sample.size() / 2, sample.size());
        List<Integer> widths = body.stream().map(Row::filled).toList();
        int width = Collections.max(
                widths,
                Comparator.<Integer>comparingInt(each -> Collections.frequency(widths, each))
                        .thenComparing(each -> each));
        int first = 0;
        while (first < sample.size() - 1 && isTitle(sample.get(first), sample.get(first + 1), width)) {
            first++;
        }
        Row top = sample.get(first);
        if (!isHeader(top, body, label)) {
            return new TableHead(top, width, List.of());
        }
        List<String> names = new ArrayList<>(top.cells().subList(0, top.filled()));
        // NumPy writes its header as a comment, and R leaves out the cell above its row names.
        if (names.size() == width + 1 && names.get(0).equals("#")) {
            names.remove(0);
        }
        names.set(0, names.get(0).replaceFirst("^# *(?=\\S)", ""));
        if (names.size() == width - 1
                && first + 1 < sample.size()
                && sample.get(first + 1).cells().get(0).equals("1")) {
            names.add(0, "");
        }
        Set<String> seen = new HashSet<>();
        for (String name : names) {
            if (!name.isEmpty() && !seen.add(normal(name))) {
                throw new BadInputException("two columns are called '" + name + "'; rename one");
            }
        }
        if (first + 1 == sample.size()) {
            throw new BadInputException("it holds no samples");
        }
        return new TableHead(sample.get(first + 1), names.size(), names);
    }

    /** Text that is narrower than the table, unless it is R's header, which has the data right below it. */
    private static boolean isTitle(Row row, Row next, int width) {
        if (Cells.isNumber(row.cells().get(0)) || row.cells().get(0).isEmpty()) {
            return false;
        }
        if (row.filled() == 1) {
            return width > 1 || next.numbers() == 0;
        }
        return row.filled() < width && (next.numbers() == 0 || next.filled() < width);
    }

    private static boolean isHeader(Row row, List<Row> body, String label) {
        List<String> cells = row.cells().subList(0, row.filled());
        if (row.numbers() == 0) {
            return true;
        }
        // Columns may be named by numbers, as wavelengths are, and as pandas does by default.
        List<String> named = cells.get(0).isEmpty() ? cells.subList(1, cells.size()) : cells;
        if (named.size() >= 4
                && body.size() > 1
                && IntStream.range(0, named.size()).allMatch(i -> named.get(i).equals(Integer.toString(i)))) {
            return true;
        }
        boolean namesTheLabel = cells.stream()
                .anyMatch(cell -> !Cells.isNumber(cell)
                        && !cell.isEmpty()
                        && ((LABEL_NAMES.contains(normal(cell)) && cell.length() > 1)
                                || normal(cell).equals(normal(label)))
                        && body.stream()
                                .noneMatch(other ->
                                        !other.equals(row) && other.cells().contains(cell)));
        return namesTheLabel || 2 * row.numbers() < body.get(body.size() - 1).numbers();
    }

    /** Names match whatever their case and spacing. */
    static String normal(String name) {
        return name.strip().toLowerCase(Locale.ROOT).replaceAll("[\\s_]+", " ");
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
        return !names.isEmpty() && names.get(0).matches("|Unnamed: 0");
    }

    List<Integer> dataColumns() {
        return IntStream.range(startsWithIndex() ? 1 : 0, width).boxed().toList();
    }

    List<String> namesOf(List<Integer> columns) {
        return names.isEmpty() ? List.of() : columns.stream().map(names::get).toList();
    }

    List<String> notes() {
        return names.isEmpty() ? List.of() : List.of("the header names the columns " + few(names));
    }

    boolean hasReleasedRules() {
        return true;
    }

    OptionalInt usualLabel() {
        return OptionalInt.empty();
    }

    OptionalDouble timeStep() {
        return OptionalDouble.empty();
    }

    boolean isTime(int column) {
        return !names.isEmpty() && Clock.unitOfName(names.get(column)).isPresent();
    }

    double secondsPerUnit(int column) {
        return isTime(column) ? Clock.unitOfName(names.get(column)).orElseThrow() : 1;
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
        return "column " + (column + 1) + (column < names.size() ? " (" + names.get(column) + ")" : "");
    }
}
