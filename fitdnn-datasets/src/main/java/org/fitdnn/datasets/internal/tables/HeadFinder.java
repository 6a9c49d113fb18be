package org.fitdnn.datasets.internal.tables;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;

/** Takes the top of a table apart: comments, a title or an instrument's settings, the header, and a row of units. */
final class HeadFinder {
    private static final Pattern UNIT = Pattern.compile("[(\\[].{1,12}[)\\]]|-|%|°[CF]?|a\\.u\\.|dBm?|min|h|deg|rad"
            + "|[pnu\u00B5\u03BCmckMG]?(?:s|V|A|W|Hz|m|g|N|Pa|K|J|\u03A9)(?:/\\p{L}{1,2}[23²³]?)?"
            + "|(?i:sec|seconds?|volts?|amperes?|amps?|watts?|ohms?|sequence)");
    private static final Pattern AXIS = Pattern.compile("(?i)|x|x-axis|source|channel|t|time");

    private final List<Row> sample;
    private final List<Row> rows;
    private final DataRequest request;
    private final char separator;
    private final List<String> notes = new ArrayList<>();

    /** Where the top row may be, at the earliest, if numbers alone follow a preamble; else 0. */
    private final int preamble;

    private final List<Row> body;
    private final int width;

    HeadFinder(List<Row> sample, Comments comments, char separator, DataRequest request) {
        this.sample = sample;
        this.separator = separator;
        this.request = request;
        rows = sample.stream().filter(comments.negate()).toList();
        if (rows.isEmpty()) {
            throw new BadInputException("it holds no samples, only comments");
        }
        int data = startOfNumbers();
        body = rows.subList(data > 0 ? data : rows.size() / 2, rows.size());
        List<Integer> widths = body.stream().map(Row::filled).toList();
        width = Collections.max(
                new HashSet<>(widths),
                Comparator.<Integer>comparingInt(each -> Collections.frequency(widths, each))
                        .thenComparing(each -> each));
        preamble = data == 0 ? 0 : isSetting(rows.get(data - 1)) ? data : hasUnitsBelow(data - 2) ? data - 2 : data - 1;
    }

    /** The first row of numbers alone, if all above it is an instrument's preamble and head; else 0. */
    private int startOfNumbers() {
        int start = 0;
        while (start < rows.size() && !isNumbers(rows.get(start))) {
            if (Cells.isNumber(rows.get(start++).cell(0))) {
                return 0;
            }
        }
        if (start == 0 || start == rows.size()) {
            return 0;
        }
        Row above = rows.get(start - 1);
        boolean isHead = isSetting(above)
                || above.cell(0).equalsIgnoreCase("Sequence")
                || (above.numbers() == 0 && !above.cells().stream().allMatch(ColumnText::isMissing));
        List<Row> below = rows.subList(start, rows.size());
        return isHead && 2 * below.stream().filter(HeadFinder::isNumbers).count() > below.size() ? start : 0;
    }

    private static boolean isNumbers(Row row) {
        return row.numbers() > 0
                && row.cells().stream()
                        .allMatch(cell ->
                                Cells.isNumber(cell) || ColumnText.isMissing(cell) || ColumnText.isOverRange(cell));
    }

    private boolean isSetting(Row row) {
        return (row.cell(0).matches("(?s).*[:=]") && !row.cell(row.filled() - 1).matches("(?s).+:"))
                || Timing.statedStep(List.of(new Row(0, List.of(row.cell(0), row.cell(1)))))
                        .isPresent();
    }

    /** Whether a row is a header that has units below it, and then numbers. */
    private boolean hasUnitsBelow(int header) {
        if (header < 0 || header + 2 >= rows.size() || rows.get(header).filled() < width) {
            return false;
        }
        Row units = rows.get(header + 1);
        Row data = rows.get(header + 2);
        List<String> aboveNumbers = IntStream.range(0, data.filled())
                .filter(column -> Cells.isNumber(data.cell(column)))
                .mapToObj(units::cell)
                .filter(cell -> !cell.isEmpty())
                .toList();
        // Siglent has only the units, below its last setting.
        boolean named = AXIS.matcher(rows.get(header).cell(0)).matches()
                || (rows.get(header).numbers() == 0
                        && (header == 0 || !units.cell(0).equalsIgnoreCase("Second")));
        return named && !aboveNumbers.isEmpty() && aboveNumbers.stream().allMatch(UNIT.asMatchPredicate());
    }

    TableHead find() {
        int top = preamble;
        while (top < rows.size() - 1 && isTitle(rows.get(top), rows.get(top + 1))) {
            top++;
        }
        if (top + 1 < rows.size() && isCountLine(rows.get(top))) {
            List<String> classes =
                    rows.get(top).cells().subList(2, rows.get(top).filled());
            notes.add("row " + rows.get(top).line() + " holds counts and class names; the last column is the label");
            return new TableHead(rows.get(top + 1), width, List.of(), Timing.NONE, Optional.of(classes), notes);
        }
        boolean units = hasUnitsBelow(top);
        String told = request.options().get(DataOptions.HEADER);
        boolean named = told.equals("auto") ? units || isHeader(rows.get(top)) : told.equals("yes");
        Optional<Row> header =
                named ? Optional.of(rows.get(top)) : commentAbove(rows.get(top)).filter(row -> told.equals("auto"));
        int first = !named ? top : units ? top + 2 : top + 1;
        if (first >= rows.size()) {
            throw new BadInputException("it holds no samples");
        }
        Row data = rows.get(first);
        long topLine = header.orElse(data).line();
        List<Row> above = sample.stream().filter(row -> row.line() < topLine).toList();
        if (!above.isEmpty()) {
            notes.add("skipped above the table: " + TableHead.count(above.size(), "line")
                    + " of title, comments or settings");
        }
        Optional<Row> unitRow =
                Optional.of(top + 1).filter(next -> named && units).map(rows::get);
        List<String> names = header.map(row -> names(row, data, above)).orElse(List.of());
        notes.add(
                names.isEmpty()
                        ? "there is no header, so row " + data.line() + " is the first sample"
                        : "the header names the columns " + TableHead.few(names));
        unitRow.ifPresent(row -> notes.add("row " + row.line() + " holds units, and is skipped"));
        Timing timing = timing(above, header, unitRow, names);
        return new TableHead(data, names.isEmpty() ? widest() : names.size(), names, timing, Optional.empty(), notes);
    }

    /** The last column may have more gaps than values. */
    private int widest() {
        return body.stream().map(row -> row.cells().size()).distinct().count() > 1
                ? width
                : body.stream().mapToInt(Row::filled).max().orElse(width);
    }

    /** Text that is narrower than the table, unless it is R's header, which has the data right below it. */
    private boolean isTitle(Row row, Row next) {
        if (Cells.isNumber(row.cell(0)) || row.cell(0).isEmpty()) {
            return false;
        }
        if (row.filled() == 1) {
            return width > 1 || next.numbers() == 0;
        }
        return row.filled() < width && (next.numbers() == 0 || next.filled() < width);
    }

    /** scikit-learn starts its files with the numbers of samples and of inputs, and then the classes. */
    private boolean isCountLine(Row row) {
        return row.cell(0).matches("[1-9]\\d*")
                && row.cell(1).equals(Integer.toString(width - 1))
                && row.filled() > 3
                && row.numbers() == 2
                && body.stream().allMatch(other -> other.cell(width - 1).matches("\\d{1,4}") && isNumbers(other));
    }

    private boolean isHeader(Row row) {
        List<String> cells = row.cells().subList(0, row.filled());
        if (row.numbers() == 0) {
            // In a table of words, a sample's words come again below it.
            long recurring = IntStream.range(0, cells.size())
                    .filter(c -> !cells.get(c).isEmpty()
                            && rows.stream()
                                    .anyMatch(other -> other.line() > row.line()
                                            && other.cell(c).equals(cells.get(c))))
                    .count();
            return body.get(body.size() - 1).numbers() > 0 || 2 * recurring <= cells.size();
        }
        // Columns may be named by numbers, as wavelengths are, and as pandas does by default.
        List<String> named = cells.get(0).isEmpty() ? cells.subList(1, cells.size()) : cells;
        if (body.size() > 1
                && IntStream.range(0, named.size()).allMatch(i -> named.get(i).equals(Integer.toString(i)))) {
            return named.size() >= 4 || (!request.hasReleasedRules() && isPandasHeader(row));
        }
        String label = TableHead.normal(request.options().get(DataOptions.LABEL));
        boolean namesTheLabel = cells.stream()
                .anyMatch(cell -> !Cells.isNumber(cell)
                        && !cell.isEmpty()
                        && ((TableHead.LABEL_NAMES.contains(TableHead.normal(cell)) && cell.length() > 1)
                                || TableHead.normal(cell).equals(label))
                        && body.stream()
                                .noneMatch(other ->
                                        !other.equals(row) && other.cells().contains(cell)));
        long words = cells.stream()
                .filter(cell -> !Cells.isNumber(cell) && !ColumnText.isMissing(cell))
                .count();
        return namesTheLabel
                || (words > 0 && 2 * row.numbers() < body.get(body.size() - 1).numbers());
    }

    /** A row of 0,1,2 is a header if some column has nothing else of its kind. A curve may well start with 0,1. */
    private boolean isPandasHeader(Row row) {
        List<Row> below =
                rows.stream().filter(other -> other.line() > row.line()).toList();
        boolean foreign = IntStream.range(0, width)
                .anyMatch(c -> below.stream().noneMatch(other -> other.cell(c).matches("-?\\d+")));
        boolean rising = IntStream.range(0, below.size())
                .allMatch(i -> Cells.setting(below.get(i).cell(0))
                        > (i == 0 ? 0 : Cells.setting(below.get(i - 1).cell(0))));
        boolean words = below.stream().noneMatch(HeadFinder::isNumbers);
        if (row.cell(0).isEmpty() || words || (foreign && (width > 2 || (width == 2 && !rising)))) {
            return true;
        }
        if (width > 2 && request.schema().isEmpty()) {
            throw new BadInputException(
                    "its first row 0,1,2 may be a header or a sample; say which with --header yes or no");
        }
        return false;
    }

    /** NumPy and MATLAB write the header as the last comment. */
    private Optional<Row> commentAbove(Row data) {
        int place = sample.indexOf(data);
        if (place == 0 || !Comments.isMarked(sample.get(place - 1))) {
            return Optional.empty();
        }
        Row comment = sample.get(place - 1);
        List<String> names = new ArrayList<>(comment.cells().subList(0, comment.filled()));
        if (names.get(0).length() == 1 && (separator == ' ' || names.size() > width)) {
            names.remove(0);
        } else {
            names.set(0, names.get(0).replaceFirst("^(# *|% +)(?=\\S)", ""));
        }
        Row header = new Row(comment.line(), names);
        boolean distinct = names.stream().map(TableHead::normal).distinct().count() == names.size();
        return Optional.of(header).filter(row -> distinct && row.filled() == widest() && isHeader(row));
    }

    private List<String> names(Row header, Row data, List<Row> above) {
        List<String> names = new ArrayList<>(header.cells().subList(0, header.filled()));
        // Rigol puts the start and the increment of the time beside the names.
        while (names.size() > width && names.get(names.size() - 1).matches("(?i)start|increment|t(0|inc) ?=.*")) {
            names.remove(names.size() - 1);
        }
        // R leaves out the cell above its row names.
        if (names.size() == width - 1 && data.cell(0).equals("1")) {
            names.add(0, "");
        }
        Optional<Row> channels = above.stream()
                .filter(row -> row.cell(0).matches("(?i)channel.*|source") && row.filled() == names.size())
                .findFirst();
        List<String> written = List.copyOf(names);
        for (int c = 0; c < names.size() && preamble > 0 && names.size() < 100; c++) {
            if (Collections.frequency(written, written.get(c)) > 1) {
                names.set(c, channels.isPresent() ? channels.get().cell(c) : written.get(c) + " " + c);
            }
        }
        if (!TableHead.numbered(names).equals(names)) {
            notes.add("columns that share a name are numbered, as in 'name #1'");
        }
        return TableHead.numbered(names);
    }

    private Timing timing(List<Row> above, Optional<Row> header, Optional<Row> units, List<String> names) {
        List<Row> head = new ArrayList<>(above);
        header.ifPresent(head::add);
        OptionalDouble step = Timing.statedStep(head);
        int increment = header.map(row -> row.cells().indexOf("Increment")).orElse(-1);
        if (increment >= 0 && units.isPresent() && Cells.setting(units.get().cell(increment)) > 0) {
            step = OptionalDouble.of(Cells.setting(units.get().cell(increment)));
        }
        String name = names.isEmpty() ? "" : names.get(0);
        OptionalDouble unit = TimeUnits.ofName(name);
        if (units.isPresent() && (unit.isPresent() || AXIS.matcher(name).matches())) {
            unit = units.get().cell(0).equalsIgnoreCase("Sequence")
                    ? step
                    : TimeUnits.of(units.get().cell(0));
        } else if (step.isPresent() && names.isEmpty() && width > 1 && body.size() > 1) {
            double first = Cells.setting(body.get(1).cell(0))
                    - Cells.setting(body.get(0).cell(0));
            unit = Math.abs(first / step.getAsDouble() - 1) < 0.01 ? OptionalDouble.of(1) : unit;
        }
        boolean settings = units.isPresent()
                || above.stream()
                                .filter(row -> row.filled() > 1 && !Comments.isMarked(row))
                                .count()
                        > 1;
        boolean labelled = names.stream().anyMatch(each -> each.matches("(?i)label|class|target"));
        return new Timing(
                unit,
                step,
                !labelled && !request.hasReleasedRules() && (step.isPresent() || (settings && unit.isPresent())));
    }
}
