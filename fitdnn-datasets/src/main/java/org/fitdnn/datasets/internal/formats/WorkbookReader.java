package org.fitdnn.datasets.internal.formats;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
import org.fitdnn.datasets.internal.samples.Noted;
import org.fitdnn.datasets.internal.tables.Declared;
import org.fitdnn.datasets.internal.tables.Row;
import org.fitdnn.datasets.internal.tables.Table;
import org.jspecify.annotations.Nullable;

/** One sheet of an Excel workbook, as a table. A formula counts as the value that was saved with it. */
public final class WorkbookReader implements DataReader {
    private static final int SAMPLE_ROWS = 200;
    private static final int MOST_COLUMNS = 16_384;
    private static final Pattern LITERALS = Pattern.compile("\"[^\"]*+\"|\\[[^\\]]*+\\]|\\\\.");
    private static final Pattern ELAPSED = Pattern.compile("(?i)\\[(h+|m+|s+)\\]");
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
        WorkbookParts.requireSound(path);
        try {
            return readSound(path, request);
        } catch (IOException e) {
            if (!"Unknown cell type : d".equals(e.getMessage())) {
                throw e;
            }
            Path copy = Files.createTempFile("fitdnn-workbook-", ".xlsx");
            try {
                WorkbookParts.copyWithDatesAsText(path, copy);
                return readSound(copy, request);
            } finally {
                Files.delete(copy);
            }
        }
    }

    private static Data readSound(Path path, DataRequest request) throws IOException {
        try (ReadableWorkbook book =
                new ReadableWorkbook(path.toFile(), new ReadingOptions(WorkbookParts.hasStyles(path), false))) {
            Sheet sheet = choose(book, request);
            List<Row> sample = sample(sheet);
            // A table may start in any column, and a row ends with its last value.
            int margin = sample.stream().mapToInt(WorkbookReader::margin).min().orElse(0);
            int width = sample.stream().mapToInt(Row::filled).max().orElse(0);
            BitSet uncomputed = WorkbookParts.awaitsCalculation(path) ? columnsOfZeroFormulas(sheet) : new BitSet();
            Table.Rows rows = () -> rows(sheet, margin, width, uncomputed);
            Data data = Table.find(rows, sample(rows), ',', request)
                    .declaring(durations(sheet, margin, width))
                    .read(request);
            return Noted.of(data, List.of("the sheet " + sheet.getName() + " is read"));
        } catch (BadInputException e) {
            throw e;
        } catch (RuntimeException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    /** XlsxWriter saves 0 for a formula whose value it is not told. */
    private static BitSet columnsOfZeroFormulas(Sheet sheet) throws IOException {
        BitSet zero = new BitSet();
        BitSet other = new BitSet();
        try (Stream<Cell> cells = cells(sheet, Integer.MAX_VALUE)) {
            cells.filter(cell -> cell.getFormula() != null)
                    .forEach(cell -> ("0".equals(cell.getRawValue()) ? zero : other).set(cell.getColumnIndex()));
        }
        zero.andNot(other);
        return zero;
    }

    private static List<Declared> durations(Sheet sheet, int margin, int width) throws IOException {
        try (Stream<Cell> cells = cells(sheet, SAMPLE_ROWS)) {
            Set<Integer> columns = cells.filter(cell -> cell.getValue() instanceof BigDecimal && isDuration(cell))
                    .map(Cell::getColumnIndex)
                    .collect(Collectors.toSet());
            return IntStream.range(margin, width)
                    .mapToObj(column -> columns.contains(column) ? Declared.DAYS : Declared.NOTHING)
                    .toList();
        }
    }

    private static Stream<Cell> cells(Sheet sheet, int rows) throws IOException {
        return sheet.openStream().limit(rows).flatMap(row -> row.stream().filter(Objects::nonNull));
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
            if (sheet.getVisibility() == SheetVisibility.VISIBLE && isTable(sample(sheet))) {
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

    private static List<Row> sample(Sheet sheet) throws IOException {
        return sample(() -> rows(sheet, 0, 0, new BitSet()));
    }

    private static List<Row> sample(Table.Rows all) throws IOException {
        try (Stream<Row> rows = all.open()) {
            return rows.limit(SAMPLE_ROWS).toList();
        }
    }

    private static Stream<Row> rows(Sheet sheet, int margin, int width, BitSet uncomputed) throws IOException {
        return sheet.openStream()
                .map(row -> new Row(
                        row.getRowNum(),
                        IntStream.range(margin, Math.min(MOST_COLUMNS, Math.max(width, row.getCellCount())))
                                .mapToObj(column ->
                                        text(column < row.getCellCount() ? row.getCell(column) : null, uncomputed))
                                .toList()))
                .filter(row -> row.filled() > 0);
    }

    private static String text(@Nullable Cell cell, BitSet uncomputed) {
        if (cell == null) {
            return "";
        }
        if (cell.getFormula() != null && (cell.getValue() == null || uncomputed.get(cell.getColumnIndex()))) {
            return Row.REFUSAL + "the formula in " + cell.getAddress()
                    + " was saved without its value; open the workbook, let it calculate, and save it again";
        }
        if (cell.getValue() instanceof Boolean truth) {
            return truth ? "TRUE" : "FALSE";
        }
        if (cell.getValue() instanceof BigDecimal number) {
            return isDate(cell) ? date(number.doubleValue()) : number.toString();
        }
        return Objects.toString(cell.getValue(), "").replace('\u00A0', ' ').strip();
    }

    /** Such as [h]:mm, or any other format of a time that is not shown as a date here. */
    private static boolean isDuration(Cell cell) {
        String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
        return ELAPSED.matcher(format).find()
                || LITERALS.matcher(format).replaceAll("").matches("(?i)[hms:.,0 ]*[hs][hms:.,0 ]*(AM/PM)?");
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
