package org.fitdnn.datasets.internal.formats;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.plugin.Names;
import org.fitdnn.datasets.internal.samples.Limits;
import org.fitdnn.datasets.internal.samples.Noted;
import org.fitdnn.datasets.internal.tables.Row;
import org.fitdnn.datasets.internal.tables.Table;
import org.jspecify.annotations.Nullable;

/** One sheet of an Excel workbook, as a table. A formula counts as the value that was saved with it. */
public final class WorkbookReader implements DataReader {
    private static final int SAMPLE_ROWS = 200;
    private static final int MOST_COLUMNS = 16_384;
    private static final Pattern LITERALS = Pattern.compile("\"[^\"]*+\"|\\[[^\\]]*+\\]|\\\\.");
    private static final Pattern DATE_FORMAT = Pattern.compile("(?i)yy|dd?[-/. ]|[-/. ]d|h:mm|mm:ss");

    @Override
    public boolean recognises(Path path) throws IOException {
        if (!Content.head(path, 4).equals("PK\3\4") || Content.isGzip(path)) {
            return false;
        }
        try (ZipFile zip = ArchiveReader.openZip(path)) {
            return zip.getEntry("xl/workbook.xml") != null;
        }
    }

    @Override
    public Data read(Path path, DataRequest request) throws IOException {
        try {
            requireSound(path);
            try (ReadableWorkbook book = new ReadableWorkbook(path.toFile(), new ReadingOptions(true, false))) {
                Sheet sheet = choose(book, request);
                List<Row> sample = sample(sheet, 0, 0);
                // A table may start in any column, and a row ends with its last value.
                int margin =
                        sample.stream().mapToInt(WorkbookReader::margin).min().orElse(0);
                int width = sample.stream().mapToInt(Row::filled).max().orElse(0);
                Data data = Table.find(() -> rows(sheet, margin, width), sample(sheet, margin, width), ',', request)
                        .read(request);
                return Noted.of(data, List.of("the sheet " + sheet.getName() + " is read"));
            }
        } catch (BadInputException e) {
            throw e;
        } catch (RuntimeException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    /** The library unpacks whatever it is given, and checks no checksum. */
    private static void requireSound(Path path) throws IOException {
        try (ZipFile zip = ArchiveReader.openZip(path)) {
            ArchiveReader.requireWithinLimit(
                    path, zip.stream().mapToDouble(ZipEntry::getSize).sum());
            for (ZipEntry entry : zip.stream().toList()) {
                if (entry.getName().endsWith("sharedStrings.xml")) {
                    Limits.requireMemory(4.0 * entry.getSize());
                }
                try (InputStream packed = zip.getInputStream(entry);
                        CheckedInputStream in = new CheckedInputStream(packed, new CRC32())) {
                    in.skipNBytes(entry.getSize());
                    Content.requireEnd(in);
                    if (in.getChecksum().getValue() != entry.getCrc()) {
                        throw new BadInputException(
                                "the checksum of " + entry.getName() + " does not match; it is damaged");
                    }
                }
            }
        }
    }

    /** The named sheet, or else the only one that holds a table. */
    private static Sheet choose(ReadableWorkbook book, DataRequest request) throws IOException {
        String wanted = request.options().get(DataOptions.SHEET);
        List<Sheet> sheets = book.getSheets().toList();
        List<Sheet> tables = new ArrayList<>();
        for (Sheet sheet : sheets) {
            if (sheet.getName().equalsIgnoreCase(wanted)) {
                return sheet;
            }
            if (sheet.getVisibility() == SheetVisibility.VISIBLE && isTable(sample(sheet, 0, 0))) {
                tables.add(sheet);
            }
        }
        // A model names the sheet that it was trained on, which another workbook need not have.
        if (!wanted.isEmpty() && (request.schema().isEmpty() || sheets.size() > 1)) {
            throw Names.unknown(
                    "sheet", wanted, sheets.stream().map(Sheet::getName).toList());
        }
        if (tables.size() != 1 && sheets.size() != 1) {
            throw new BadInputException("it has the sheets "
                    + String.join(", ", sheets.stream().map(Sheet::getName).toList()) + "; name one with --sheet");
        }
        return (tables.isEmpty() ? sheets : tables).get(0);
    }

    private static boolean isTable(List<Row> sample) {
        return sample.size() > 1
                && sample.stream().anyMatch(row -> row.numbers() > 0 || row.filled() - margin(row) > 1);
    }

    private static int margin(Row row) {
        return (int) row.cells().stream().takeWhile(String::isEmpty).count();
    }

    private static List<Row> sample(Sheet sheet, int margin, int width) throws IOException {
        try (Stream<Row> rows = rows(sheet, margin, width)) {
            return rows.limit(SAMPLE_ROWS).toList();
        }
    }

    private static Stream<Row> rows(Sheet sheet, int margin, int width) throws IOException {
        return sheet.openStream()
                .map(row -> new Row(
                        row.getRowNum(),
                        IntStream.range(margin, Math.min(MOST_COLUMNS, Math.max(width, row.getCellCount())))
                                .mapToObj(column -> text(column < row.getCellCount() ? row.getCell(column) : null))
                                .toList()))
                .filter(row -> row.filled() > 0);
    }

    private static String text(@Nullable Cell cell) {
        if (cell == null) {
            return "";
        }
        if (cell.getValue() instanceof Boolean truth) {
            return truth ? "TRUE" : "FALSE";
        }
        if (cell.getValue() instanceof BigDecimal number) {
            return isDate(cell) ? date(number.doubleValue()) : number.toString();
        }
        String text =
                Objects.toString(cell.getValue(), "").replace('\u00A0', ' ').strip();
        if (text.isEmpty() && cell.getFormula() != null && !(cell.getValue() instanceof String)) {
            throw new BadInputException("the formula in " + cell.getAddress()
                    + " was saved without its value; open the workbook and save it again");
        }
        return text;
    }

    private static boolean isDate(Cell cell) {
        int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
        String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
        return (id >= 14 && id <= 22)
                || (id >= 45 && id <= 47)
                || (id > 0
                        && DATE_FORMAT
                                .matcher(LITERALS.matcher(format).replaceAll(""))
                                .find());
    }

    /** To the millisecond. Only the differences between dates are used, so the workbook's first day does not matter. */
    private static String date(double days) {
        return LocalDateTime.of(1899, 12, 30, 0, 0)
                .plus(Duration.ofMillis(Math.round(days * 86_400_000)))
                .format(DateTimeFormatter.ISO_LOCAL_DATE_TIME);
    }
}
