package org.fitdnn.datasets.internal.tables;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Tektronix and Siglent write their settings in three columns to the left of the data, starting with the record length.
 * For several channels, Tektronix repeats the settings and the time.
 *
 * @param kept the columns of the time and the channels
 * @param names their names, for a file that has no header
 */
record SideSettings(List<Integer> kept, List<String> names) {
    private static final int WIDTH = 3;

    static Optional<SideSettings> find(List<Row> sample) {
        Row top = sample.get(0);
        Row last = sample.get(sample.size() - 1);
        if (!startsBlock(top, 0) || top.filled() < WIDTH + 2 || Cells.isNumber(last.cell(0))) {
            return Optional.empty();
        }
        List<Integer> kept = new ArrayList<>(List.of(WIDTH));
        List<String> names = new ArrayList<>(List.of("Time"));
        for (int column = 0, block = 0; column < top.filled(); column++) {
            block = startsBlock(top, column) ? column : block;
            if (column > block + WIDTH && !top.cell(column).isEmpty()) {
                kept.add(column);
                String source = source(sample, block);
                names.add(source.isEmpty() || names.contains(source) ? "CH" + names.size() : source);
            }
        }
        return Optional.of(new SideSettings(kept, names));
    }

    private static boolean startsBlock(Row top, int column) {
        return top.cell(column).equalsIgnoreCase("Record Length");
    }

    private static String source(List<Row> sample, int block) {
        return sample.stream()
                .filter(row -> row.cell(block).equalsIgnoreCase("Source"))
                .map(row -> row.cell(block + 1))
                .findFirst()
                .orElse("");
    }

    Row strip(Row row) {
        return row.only(kept);
    }
}
