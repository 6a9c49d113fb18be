package org.fitdnn.datasets.internal.tables;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.datasets.internal.samples.Sequences;

/** A table of inputs with a table of targets beside it, row by row. */
final class JoinedTables {
    private final Table inputs;
    private final Table targets;
    private final String name;

    /** The columns that both tables have to tell their rows apart: of the targets, and then of the inputs. */
    private final Map<Integer, Integer> keys = new HashMap<>();

    private final List<Integer> labels = new ArrayList<>();

    /** The {@code name} is that of the file of targets. */
    JoinedTables(Table inputs, Table targets, String name) {
        this.inputs = inputs;
        this.targets = targets;
        this.name = name;
    }

    Data read(DataRequest request) throws IOException {
        TableHead left = inputs.head();
        TableHead right = targets.head();
        String sequence = TableHead.normal(request.options().get(DataOptions.SEQUENCE));
        for (int column : right.dataColumns()) {
            String header = right.writtenName(column);
            boolean key = right.width() > 1
                    && !header.isEmpty()
                    && (TimeFinder.byHead(right, List.of(column)).isPresent()
                            || (TimeFinder.isHinted(right, column)
                                    && left.column(header).isPresent())
                            || InputColumns.namesRowNumbers(header)
                            || TableHead.normal(header).equals(sequence));
            if (key) {
                left.column(header).ifPresent(same -> keys.put(column, same));
            } else {
                labels.add(column);
            }
        }
        if (labels.isEmpty()) {
            throw new BadInputException(name + " has no column of targets");
        }
        List<String> names = new ArrayList<>(left.names());
        for (int i = 0; !left.names().isEmpty() && i < labels.size(); i++) {
            String own = right.names().isEmpty()
                    ? Sequences.inventedNames("target", labels.size()).get(i)
                    : right.names().get(labels.get(i));
            names.add(left.column(own).isPresent() ? own + " (target)" : own);
        }
        List<String> notes = new ArrayList<>(left.notes());
        notes.add("the targets are the rows of " + name);
        right.notes().forEach(note -> notes.add("in " + name + ", " + note));
        TableHead head = new TableHead(
                joined(left.firstRow(), right.firstRow()),
                left.width() + labels.size(),
                names,
                left.timing(),
                Optional.empty(),
                notes);
        String label = IntStream.range(left.width(), head.width())
                .mapToObj(column -> names.isEmpty() || names.get(column).contains(",")
                        ? Integer.toString(column + 1)
                        : names.get(column))
                .collect(Collectors.joining(","));
        return new Table(this::rows, head, row -> false, inputs.separator())
                .read(request.with(DataOptions.LABEL, label));
    }

    private Stream<Row> rows() throws IOException {
        Stream<Row> left = inputs.samples();
        Stream<Row> right = targets.samples();
        Iterator<Row> ofInputs = left.iterator();
        Iterator<Row> ofTargets = right.iterator();
        return Stream.generate(() -> next(ofInputs, ofTargets))
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow)
                .onClose(left::close)
                .onClose(right::close);
    }

    private Optional<Row> next(Iterator<Row> left, Iterator<Row> right) {
        if (left.hasNext() != right.hasNext()) {
            throw new BadInputException("it has " + (left.hasNext() ? "more" : "fewer") + " rows than " + name
                    + ", which holds its targets");
        }
        return left.hasNext() ? Optional.of(joined(left.next(), right.next())) : Optional.empty();
    }

    private Row joined(Row left, Row right) {
        inputs.head().requireWidth(left);
        try {
            targets.head().requireWidth(right);
        } catch (BadInputException e) {
            throw new BadInputException("in " + name + ", " + e.getMessage(), e);
        }
        keys.forEach((ofTargets, ofInputs) -> {
            String one = left.cell(ofInputs);
            String other = right.cell(ofTargets);
            if (!one.equals(other) && Cells.setting(one) != Cells.setting(other)) {
                throw new BadInputException(
                        "row " + left.line() + ", " + inputs.head().describe(ofInputs) + " is '" + ColumnText.shown(one)
                                + "', but '" + ColumnText.shown(other) + "' in " + name
                                + "; both tables need the same rows in the same order");
            }
        });
        List<String> cells =
                new ArrayList<>(left.cells().subList(0, inputs.head().width()));
        cells.addAll(right.only(labels).cells());
        return new Row(left.line(), cells);
    }
}
