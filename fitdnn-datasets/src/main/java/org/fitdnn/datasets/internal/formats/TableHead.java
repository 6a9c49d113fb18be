package org.fitdnn.datasets.internal.formats;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.plugin.Names;

/**
 * Where a table's data starts, and what its columns are called.
 *
 * @param firstLine the line of the first data row
 * @param width the number of columns
 * @param names their names, or an empty list if there is no header
 */
record TableHead(long firstLine, int width, List<String> names) {
    static final List<String> LABEL_NAMES = List.of("label", "class", "target", "y");

    static TableHead find(List<Dialect.Row> sample, String label) {
        if (sample.isEmpty()) {
            throw new BadInputException("it holds no rows, or a quote is never closed");
        }
        List<Dialect.Row> body = sample.subList(sample.size() / 2, sample.size());
        List<Integer> widths = body.stream().map(Dialect.Row::filled).toList();
        int width = Collections.max(
                widths,
                Comparator.<Integer>comparingInt(each -> Collections.frequency(widths, each))
                        .thenComparing(each -> each));
        int first = 0;
        while (first < sample.size() - 1 && isTitle(sample.get(first), sample.get(first + 1), width)) {
            first++;
        }
        Dialect.Row top = sample.get(first);
        if (!isHeader(top, body, label)) {
            return new TableHead(top.line(), width, List.of());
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
        return new TableHead(top.line() + 1, names.size(), names);
    }

    /** Text that is narrower than the table, unless it is R's header, which has the data right below it. */
    private static boolean isTitle(Dialect.Row row, Dialect.Row next, int width) {
        if (Cells.isNumber(row.cells().get(0)) || row.cells().get(0).isEmpty()) {
            return false;
        }
        if (row.filled() == 1) {
            return width > 1 || next.numbers() == 0;
        }
        return row.filled() < width && (next.numbers() == 0 || next.filled() < width);
    }

    private static boolean isHeader(Dialect.Row row, List<Dialect.Row> body, String label) {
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
    boolean isIndex(int column) {
        return column == 0 && !names.isEmpty() && names.get(0).matches("|Unnamed: 0");
    }

    String describe(int column) {
        return "column " + (column + 1) + (column < names.size() ? " (" + names.get(column) + ")" : "");
    }
}
