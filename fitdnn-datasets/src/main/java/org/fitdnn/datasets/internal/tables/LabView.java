package org.fitdnn.datasets.internal.tables;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** LabVIEW's measurement files. Their rows leave out an empty comment, and have the time once, for each channel, or not at all. */
final class LabView {
    private static final String TIME = "X_Value";

    private LabView() {}

    /** The table of the time and the channels, if the rows are of such a file. */
    static Optional<Table> find(Table.Rows rows, List<Row> sample, char separator) {
        int header = sample.stream().map(row -> row.cell(0)).toList().indexOf(TIME);
        if (!sample.get(0).cell(0).equals("LabVIEW Measurement") || header < 0 || header == sample.size() - 1) {
            return Optional.empty();
        }
        Row names = sample.get(header);
        Row first = sample.get(header + 1);
        boolean timed = !first.cell(0).isEmpty();
        List<Integer> kept = IntStream.range(0, names.filled())
                .filter(c -> c == 0
                        ? timed
                        : !names.cell(c).equals(TIME) && !names.cell(c).equals("Comment"))
                .boxed()
                .toList();
        OptionalDouble step = sample.stream()
                .filter(row -> row.cell(0).equals("Delta_X"))
                .mapToDouble(row -> Cells.setting(row.cell(1)))
                .filter(seconds -> seconds > 0)
                .findFirst();
        List<String> channelNames = TableHead.numbered(names.only(kept).cells());
        TableHead head = new TableHead(
                first.only(kept),
                kept.size(),
                channelNames,
                new Timing(timed ? OptionalDouble.of(1) : OptionalDouble.empty(), step, true),
                Optional.empty(),
                List.of(
                        "LabVIEW's settings and comments are left out",
                        "the header names the columns " + TableHead.few(channelNames)));
        Table.Rows channels = () -> rows.open().map(row -> {
            if (row.line() > first.line() && row.cell(0).equals("Channels")) {
                throw Table.severalSweeps(row);
            }
            return row.only(kept);
        });
        return Optional.of(new Table(channels, head, row -> false, separator));
    }
}
