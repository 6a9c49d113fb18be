package org.fitdnn.datasets.internal.tables;

import java.util.List;
import java.util.function.Predicate;

/** Tells the lines of # or % from rows whose first cell happens to start so, such as a colour or a spreadsheet's #N/A. */
final class Comments implements Predicate<Row> {
    /** The cells of a row, if the first column holds words; else 0. */
    private final int wordedWidth;

    Comments(List<Row> sample) {
        List<Row> plain = sample.stream().filter(row -> !isMarked(row)).toList();
        List<Row> rows = plain.stream().anyMatch(row -> row.numbers() > 0) ? plain : sample;
        Row last = rows.get(rows.size() - 1);
        boolean worded = !Cells.isNumber(last.cell(0)) && !ColumnText.isMissing(last.cell(0));
        wordedWidth = worded && last.numbers() > 0 ? last.cells().size() : 0;
    }

    static boolean isMarked(Row row) {
        String first = row.cell(0);
        return first.startsWith("%") || (first.startsWith("#") && !first.matches("#N/A|#[A-Z/0]+[!?]"));
    }

    @Override
    public boolean test(Row row) {
        return isMarked(row)
                && !(row.cells().size() == wordedWidth
                        && row.numbers() > 0
                        && row.cell(0).matches("[#%]\\w.*"));
    }
}
