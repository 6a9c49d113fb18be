package org.fitdnn.datasets.internal.tables;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;

/**
 * How a table separates its cells.
 *
 * @param separator a space stands for any run of blanks
 */
public record Dialect(char separator) {
    private static final int SAMPLE_ROWS = 60;
    private static final int PREAMBLE_CHARACTERS = 1 << 13;
    private static final int SAMPLE_CHARACTERS = 1 << 21;

    /** The separator under which most cells are numbers, and rows are equally long; of equals, the one that gives more cells. */
    public static Dialect guess(String start) {
        return Stream.of(',', ';', '\t', '|', ' ')
                .map(Dialect::new)
                .map(dialect -> Map.entry(dialect, dialect.score(start)))
                .max(Map.Entry.comparingByValue())
                .orElseThrow()
                .getKey();
    }

    private double score(String start) {
        List<Row> all = sample(start);
        List<Row> rows = all.stream().allMatch(Comments::isMarked)
                ? all
                : all.stream().filter(row -> !Comments.isMarked(row)).toList();
        int usual = rows.isEmpty() ? 0 : rows.get(rows.size() - 1).cells().size();
        double score = 0;
        for (Row row : rows) {
            long numbers = row.numbers();
            long gaps = row.cells().stream()
                    .limit(row.filled())
                    .filter(ColumnText::isMissing)
                    .count();
            score += (double) (numbers + gaps) / row.filled()
                    + 1e-9 * numbers
                    + (usual > 1 && row.cells().size() == usual ? 0.25 : 0);
        }
        return score;
    }

    /** The first whole lines of a file. */
    public static String start(Reader reader) throws IOException {
        char[] text = new char[SAMPLE_CHARACTERS];
        int length = 0;
        for (int count = 0;
                count >= 0 && length < text.length;
                count = reader.read(text, length, text.length - length)) {
            length += count;
        }
        String start = new String(text, 0, length);
        return length < text.length
                ? start
                : start.substring(0, 1 + Math.max(start.lastIndexOf('\n'), start.lastIndexOf('\r')));
    }

    /** Enough to get past the comments and an instrument's settings. */
    private static long sampleRows(String start) {
        long comments = start.lines()
                .takeWhile(line -> line.isBlank() || line.startsWith("#") || line.startsWith("%"))
                .count();
        return comments
                + Math.max(
                        SAMPLE_ROWS,
                        start.substring(0, Math.min(start.length(), PREAMBLE_CHARACTERS))
                                .lines()
                                .count());
    }

    public List<Row> sample(String start) {
        List<Row> sample = new ArrayList<>();
        try (Stream<Row> rows = rows(new StringReader(start))) {
            rows.limit(sampleRows(start)).forEachOrdered(sample::add);
            return sample;
        } catch (CsvParseException | BadInputException e) {
            // If this is the table's dialect, reading all of it will meet the fault again, and say where it is.
            return sample;
        }
    }

    public Stream<Row> rows(Reader reader) {
        return CsvReader.builder()
                .fieldSeparator(separator)
                .allowUnclosedQuote(false)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .trimWhitespacesAroundQuotes(separator != ' ' && separator != '\t')
                .ofCsvRecord(reader)
                .stream()
                .map(this::row)
                .filter(row -> row.filled() > 0);
    }

    private Row row(CsvRecord record) {
        List<String> cells = new ArrayList<>(record.getFieldCount());
        for (String field : record.getFields()) {
            if (separator == '\t' && field.contains("\t") && field.contains("\n")) {
                throw new BadInputException(
                        "a quote in row " + record.getStartingLineNumber() + " takes in the rows after it; remove it");
            }
            String cell = field.isEmpty() || (isPlain(field.charAt(0)) && isPlain(field.charAt(field.length() - 1)))
                    ? field
                    : stripped(field);
            if (separator != ' ' || !cell.isEmpty()) {
                cells.add(cell);
            }
        }
        return new Row(record.getStartingLineNumber(), cells);
    }

    private static String stripped(String field) {
        return field.replace('\u00A0', ' ').strip();
    }

    private static boolean isPlain(char c) {
        return c > ' ' && c < 128;
    }
}
