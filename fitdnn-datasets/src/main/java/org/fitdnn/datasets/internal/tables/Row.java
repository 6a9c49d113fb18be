package org.fitdnn.datasets.internal.tables;

import java.util.List;

/**
 * A row of a table that is not empty.
 *
 * @param line its line in the file, from 1
 * @param cells its cells without surrounding blanks
 */
public record Row(long line, List<String> cells) {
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

    /** Empty beyond the row's end. */
    String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }
}
