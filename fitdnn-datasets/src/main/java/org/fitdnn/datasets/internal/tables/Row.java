package org.fitdnn.datasets.internal.tables;

import java.util.List;

/**
 * A row of a table that is not empty.
 *
 * @param line its line in the file, from 1
 * @param cells its cells without surrounding blanks
 */
public record Row(long line, List<String> cells) {
    /** A cell that starts so has no value, and goes on to say why. That is an error only if its column is read. */
    public static final String REFUSAL = "\0!";

    /** The cells up to the last one that is not empty. */
    public int filled() {
        int filled = cells.size();
        while (filled > 0 && cells.get(filled - 1).isEmpty()) {
            filled--;
        }
        return filled;
    }

    public long numbers() {
        return cells.stream().filter(Cells::isNumber).count();
    }

    /** With these cells alone. A row that is cut short stays so. */
    Row only(List<Integer> columns) {
        return new Row(
                line,
                columns.stream()
                        .filter(column -> column < cells.size())
                        .map(cells::get)
                        .toList());
    }

    /** Empty beyond the row's end. */
    String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }
}
