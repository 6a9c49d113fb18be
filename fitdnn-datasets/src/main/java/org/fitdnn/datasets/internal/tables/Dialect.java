package org.fitdnn.datasets.internal.tables;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;

/**
 * How a table separates its cells.
 *
 * @param separator a space stands for any run of blanks
 */
public record Dialect(char separator) {
    private static final int SAMPLE_ROWS = 60;
    private static final int SAMPLE_CHARACTERS = 1 << 21;

    /** The separator under which most cells are numbers; of equals, the one that gives more cells. */
    public static Dialect guess(String start) {
        Comparator<Dialect> byNumbers = Comparator.comparingDouble(dialect -> {
            List<Row> rows = dialect.sample(start);
            return rows.stream()
                            .mapToDouble(row -> (double) row.numbers() / row.filled())
                            .sum()
                    + 1e-9 * rows.stream().mapToLong(Row::numbers).sum();
        });
        return Collections.max(
                ",;\t| "
                        .chars()
                        .mapToObj(separator -> new Dialect((char) separator))
                        .toList(),
                byNumbers);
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

    public List<Row> sample(String start) {
        List<Row> sample = new ArrayList<>();
        try (Stream<Row> rows = rows(new StringReader(start))) {
            rows.limit(SAMPLE_ROWS).forEachOrdered(sample::add);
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
