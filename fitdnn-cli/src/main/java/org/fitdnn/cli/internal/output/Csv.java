package org.fitdnn.cli.internal.output;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.fitdnn.internal.io.AtomicFiles;

/** Writes CSV in which text stays text: a cell that a spreadsheet would take for a formula gets an apostrophe in front. */
public final class Csv {
    private static final Pattern FORMULA = Pattern.compile("(?s)\\s*[=+\\-@].*|[\t\r].*");
    private static final Pattern NUMBER = Pattern.compile("[-+]?[\\d.]+([eE][-+]?\\d+)?");

    private Csv() {}

    public static void write(Path file, List<String> header, Stream<? extends List<?>> rows) {
        AtomicFiles.write(file, out -> write(new OutputStreamWriter(out, StandardCharsets.UTF_8), header, rows));
    }

    /** Flushes the writer, and leaves it open. */
    public static void write(Writer out, List<String> header, Stream<? extends List<?>> rows) {
        CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
        try {
            try {
                csv.writeRecord(header.stream().map(Csv::cell).toList());
                rows.forEachOrdered(
                        row -> csv.writeRecord(row.stream().map(Csv::cell).toList()));
            } finally {
                // Also after a failure, so that the output ends with a whole line.
                csv.flush();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String cell(Object value) {
        return value instanceof String text
                        && FORMULA.matcher(text).matches()
                        && !NUMBER.matcher(text).matches()
                ? "'" + text
                : value.toString();
    }
}
