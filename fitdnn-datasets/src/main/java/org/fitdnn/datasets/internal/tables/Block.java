package org.fitdnn.datasets.internal.tables;

import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.datasets.internal.samples.NumberRows;

/** The cells of some columns, gathered in one pass before it is known which of them hold numbers. */
final class Block {
    private static final Set<String> ALL_BUT_QUESTION_MARK = ColumnText.wordsForMissing().stream()
            .filter(mark -> !mark.equals("?"))
            .collect(Collectors.toSet());

    private final int[] columns;
    private final ColumnText[] texts;
    private final NumberRows numbers;
    private final double[] values;
    private final UnaryOperator<String> spelling;

    /** As for {@link ColumnText}. Words that have one {@code spelling} are the same. */
    Block(
            TableHead head,
            List<Integer> columns,
            boolean keepsSpelling,
            IntFunction<Set<String>> notMissing,
            UnaryOperator<String> spelling) {
        this.spelling = spelling;
        this.columns = columns.stream().mapToInt(Integer::intValue).toArray();
        texts = IntStream.range(0, columns.size())
                .mapToObj(c -> new ColumnText(
                        head.describe(columns.get(c)),
                        keepsSpelling,
                        head.declared(columns.get(c)).marksItsGaps() ? ALL_BUT_QUESTION_MARK : notMissing.apply(c)))
                .toArray(ColumnText[]::new);
        numbers = new NumberRows(columns.size());
        values = new double[columns.size()];
    }

    void add(Row row, Cells cells) {
        for (int c = 0; c < columns.length; c++) {
            String cell = row.cell(columns[c]);
            values[c] = cells.parse(cell, row.line());
            if (Double.isNaN(values[c])) {
                texts[c].addText(numbers.size(), spelling.apply(cell), row.line());
                values[c] = 0;
            } else {
                texts[c].addNumber(numbers.size(), cell, values[c], row.line());
            }
        }
        numbers.add(values);
    }

    void takeOverRangeForGaps() {
        Stream.of(texts).forEach(text -> text.takeOverRangeForGaps(numbers.size()));
    }

    int width() {
        return columns.length;
    }

    /** Where it stands in the table. */
    int column(int c) {
        return columns[c];
    }

    /** With 0 for each word and gap. */
    NumberRows numbers() {
        return numbers;
    }

    /** The cells of a column that are numbers. */
    DoubleStream numbers(int c) {
        return present(c).filter(row -> !texts[c].isWord(row)).mapToDouble(row -> numbers.get(row, c));
    }

    /** The rows in which a column has no gap. */
    IntStream present(int c) {
        return IntStream.range(0, numbers.size()).filter(row -> !texts[c].gaps().get(row));
    }

    ColumnText text(int c) {
        return texts[c];
    }

    String word(int row, int c) {
        return texts[c].word(row, numbers.get(row, c));
    }
}
