package org.fitdnn.datasets.internal.tables;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.datasets.internal.samples.Limits;

/** Makes a data set of rows of cells, whichever format they come from. */
public final class Table {
    /** A file's rows. */
    @FunctionalInterface
    public interface Rows {
        /** From the top, each time that it is called. The caller closes the stream. */
        Stream<Row> open() throws IOException;
    }

    private final Rows rows;
    private final TableHead head;
    private final Predicate<Row> isComment;
    private final char separator;

    Table(Rows rows, TableHead head, Predicate<Row> isComment, char separator) {
        this.rows = rows;
        this.head = head;
        this.isComment = isComment;
        this.separator = separator;
    }

    /**
     * A table whose head is to be found.
     *
     * @param sample the first rows
     * @param separator what stood between the cells, which can tell what a comma in a number means
     */
    public static Table find(Rows rows, List<Row> sample, char separator, DataRequest request) {
        if (sample.isEmpty()) {
            throw new BadInputException("it holds no rows, or a quote is never closed");
        }
        sample.forEach(Table::refuseNextSweep);
        Optional<Table> labView = LabView.find(rows, sample, separator);
        if (labView.isPresent()) {
            return labView.get();
        }
        Optional<SideSettings> side = SideSettings.find(sample);
        if (side.isEmpty()) {
            Comments comments = new Comments(sample);
            return new Table(rows, new HeadFinder(sample, comments, separator, request).find(), comments, separator);
        }
        List<Row> data = new ArrayList<>(sample.stream()
                .map(side.get()::strip)
                .filter(row -> row.filled() > 0)
                .toList());
        if (Cells.isNumber(data.get(0).cell(0))) {
            data.add(0, new Row(0, side.get().names()));
        }
        TableHead head = new HeadFinder(data, new Comments(data), separator, request).find();
        return new Table(
                () -> rows.open().map(side.get()::strip).filter(row -> row.filled() > 0),
                head.besideSettings(),
                Comments::isMarked,
                separator);
    }

    /** A table whose format names its columns. Unless one is named as a label, the last one is. */
    public static Table named(Rows rows, Row first, List<String> names) {
        List<String> notes = List.of("the header names the columns " + TableHead.few(names));
        return new Table(
                rows,
                new TableHead(first, names.size(), names, Timing.NONE, Optional.of(List.of()), notes),
                row -> false,
                ',');
    }

    /** The same table, with what its format says of each column. */
    public Table declaring(List<Declared> types) {
        TableHead typed = new TableHead(
                head.firstRow(), head.width(), head.names(), head.timing(), head.lastIsLabel(), head.notes(), types);
        return new Table(rows, typed, isComment, separator);
    }

    public boolean hasColumn(String name) {
        return head.column(name).isPresent();
    }

    TableHead head() {
        return head;
    }

    char separator() {
        return separator;
    }

    /** The rows below the head, without comments. */
    Stream<Row> samples() throws IOException {
        return rows.open().filter(row -> row.line() >= head.firstRow().line() && !isComment.test(row));
    }

    /** LTspice starts each sweep of a stepped simulation with such a line. */
    private static void refuseNextSweep(Row row) {
        if (row.cell(0).startsWith("Step") && String.join(" ", row.cells()).startsWith("Step Information:")) {
            throw severalSweeps(row);
        }
    }

    static BadInputException severalSweeps(Row start) {
        return new BadInputException(
                "it holds several sweeps or runs, one of which starts in row " + start.line()
                        + "; save each in a file of its own, or put them under one header, with a column that tells them apart");
    }

    /** With the targets in another table, from the file of that name. */
    public Data readWith(Table targets, String name, DataRequest request) throws IOException {
        return new JoinedTables(this, targets, name).read(request);
    }

    public Data read(DataRequest request) throws IOException {
        Cells cells = new Cells(request.options().get(DataOptions.DECIMAL));
        TableBody body = new TableBody(head, this::samples, request, cells);
        try (Stream<Row> all = rows.open()) {
            Iterator<Row> rest = all.iterator();
            while (rest.hasNext()) {
                add(rest.next(), body, rest);
            }
        }
        Optional<String> correction = cells.correction();
        if (correction.isPresent()) {
            return read(request.with(DataOptions.DECIMAL, correction.get()));
        }
        cells.requireOneDecimalMark(separator);
        return Data.of(body.toDataset());
    }

    private void add(Row row, TableBody body, Iterator<Row> rest) {
        if (row.line() < head.firstRow().line()) {
            return;
        }
        refuseNextSweep(row);
        if (head.isRepeatedBy(row)) {
            throw severalSweeps(row);
        }
        try {
            if (isComment.test(row)) {
                body.skipComment();
            } else {
                body.add(head.withClassName(row));
            }
        } catch (Limits.TooLittleMemory e) {
            // Only the rest of the file tells how much to ask for.
            long count = body.size();
            for (; rest.hasNext(); rest.next()) {
                count++;
            }
            Limits.requireMemory((double) Double.BYTES * count * head.width());
            throw e;
        }
    }
}
