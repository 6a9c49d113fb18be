package org.fitdnn.datasets.internal.formats;

import de.siegmar.fastcsv.reader.CsvParseException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.datasets.internal.samples.Inputs;
import org.fitdnn.datasets.internal.samples.Limits;
import org.fitdnn.datasets.internal.samples.Samples;
import org.fitdnn.datasets.internal.samples.Targets;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** CSV and TSV, however a program saved them. Where a file can be read in two ways, it is refused. */
public final class TableReader implements DataReader {
    private static final Logger LOG = LoggerFactory.getLogger(TableReader.class);
    private static final Pattern UTF8_LETTER =
            Pattern.compile("[\\xC2-\\xC5][\\x80-\\xBF]|[\\xE0-\\xEF][\\x80-\\xBF]{2}|([\\xCE-\\xD1][\\x80-\\xBF]){2}");
    private static final Set<String> MISSING = Set.of("", "na", "n/a", "nan", "null", "?", "#n/a", "inf", "-inf");

    @Override
    public boolean recognises(Path path) {
        String head = Content.head(path, 4096);
        return !head.isEmpty()
                && (!charset(head).equals(StandardCharsets.UTF_8)
                        || head.chars().noneMatch(c -> c < '\t'));
    }

    /** By its byte-order mark, or by the zeros that UTF-16 gives to digits. */
    private static Charset charset(String head) {
        if (head.startsWith("\u00FF\u00FE") || head.matches("(?s)([^\\x00]\\x00){4}.*")) {
            return head.startsWith("\0\0", 2) ? Charset.forName("UTF-32LE") : StandardCharsets.UTF_16LE;
        }
        return head.startsWith("\u00FE\u00FF") || head.matches("(?s)(\\x00[^\\x00]){4}.*")
                ? StandardCharsets.UTF_16BE
                : StandardCharsets.UTF_8;
    }

    @Override
    public Data read(Path path, DataRequest request) throws IOException {
        Charset charset = charset(Content.head(path, 8));
        try {
            return read(path, charset, request);
        } catch (CharacterCodingException e) {
            if (!charset.equals(StandardCharsets.UTF_8)) {
                throw new IOException("it is not valid " + charset, e);
            }
            if (UTF8_LETTER.matcher(Content.head(path, 1 << 21)).find()) {
                throw new BadInputException(
                        "its encoding is unclear: parts of it are UTF-8, and parts are not; save it as UTF-8", e);
            }
            LOG.warn("{} is not UTF-8, and is read as Windows-1252", path);
            return read(path, Charset.forName("windows-1252"), request);
        }
    }

    private static Reader open(Path path, Charset charset) throws IOException {
        CodingErrorAction onError =
                charset.name().startsWith("UTF") ? CodingErrorAction.REPORT : CodingErrorAction.REPLACE;
        BufferedReader reader = new BufferedReader(new InputStreamReader(
                Content.open(path),
                charset.newDecoder().onMalformedInput(onError).onUnmappableCharacter(onError)));
        try {
            reader.mark(1);
            if (reader.read() != '\uFEFF') {
                reader.reset();
            }
            return reader;
        } catch (IOException e) {
            reader.close();
            throw e;
        }
    }

    private static Data read(Path path, Charset charset, DataRequest request) throws IOException {
        String start;
        try (Reader reader = open(path, charset)) {
            start = Dialect.start(reader);
        }
        Dialect dialect = Dialect.guess(start);
        TableHead head = TableHead.find(dialect.sample(start), request.options().get(DataOptions.LABEL));
        Body body = new Body(head, Columns.choose(head, request));
        try (Reader reader = open(path, charset);
                Stream<Dialect.Row> rows = dialect.rows(reader)) {
            rows.filter(row -> row.line() >= head.firstLine()).forEachOrdered(body::add);
        } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
        } catch (CsvParseException e) {
            throw new BadInputException(
                    "it is not valid CSV; check its quotes ("
                            + Objects.requireNonNullElse(e.getCause(), e).getMessage() + ")",
                    e);
        }
        Samples samples = body.toSamples();
        body.cells.requireOneDecimalMark(dialect.separator());
        return samples.toData(Optional.empty(), request);
    }

    /** The rows read so far. */
    private static final class Body {
        private final TableHead head;
        private final Columns columns;
        private final Cells cells = new Cells();
        private final Inputs inputs;
        private final double[] values;
        private final List<double[]> numbers = new ArrayList<>();
        private final List<String> words = new ArrayList<>();
        private final Map<String, String> distinctWords = new HashMap<>();
        private @Nullable BadInputException firstWord;
        private int wordCount;
        private boolean missingValue;
        private boolean fractions;

        Body(TableHead head, Columns columns) {
            this.head = head;
            this.columns = columns;
            inputs = new Inputs(columns.features().size());
            values = new double[columns.features().size()];
        }

        void add(Dialect.Row row) {
            if (row.cells().size() < head.width()) {
                throw new BadInputException(
                        "row " + row.line() + " has " + row.cells().size() + " cells, not " + head.width() + ": "
                                + head.describe(row.cells().size()) + " is missing");
            }
            if (row.filled() > head.width()) {
                throw new BadInputException("row " + row.line() + " has " + row.filled() + " cells, not " + head.width()
                        + ": column " + (head.width() + 1) + " is one too many");
            }
            Arrays.setAll(values, i -> number(row, columns.features().get(i)));
            inputs.add(values);
            if (columns.targets().size() == 1) {
                addLabel(row, columns.targets().get(0));
            } else if (!columns.targets().isEmpty()) {
                numbers.add(columns.targets().stream()
                        .mapToDouble(column -> number(row, column))
                        .toArray());
            }
        }

        private void addLabel(Dialect.Row row, int column) {
            String cell = row.cells().get(column);
            if (cell.isEmpty()) {
                throw notANumber(row, column);
            }
            if (cell.contains("\n")) {
                throw new BadInputException("row " + row.line() + ", " + head.describe(column)
                        + " runs over several lines; check its quotes");
            }
            double value = cells.parse(cell, row.line());
            numbers.add(new double[] {value});
            words.add(
                    distinctWords.size() > Limits.MOST_CLASSES
                            ? cell
                            : distinctWords.computeIfAbsent(cell, same -> same));
            if (Double.isNaN(value)) {
                missingValue = (firstWord == null || missingValue) && MISSING.contains(cell.toLowerCase(Locale.ROOT));
                firstWord = firstWord == null ? notANumber(row, column) : firstWord;
                wordCount++;
            } else {
                fractions |= value != Math.rint(value);
            }
        }

        private double number(Dialect.Row row, int column) {
            double value = cells.parse(row.cells().get(column), row.line());
            if (Double.isNaN(value)) {
                throw notANumber(row, column);
            }
            return value;
        }

        private BadInputException notANumber(Dialect.Row row, int column) {
            String cell = row.cells().get(column).replaceAll("\\p{Cntrl}", " ");
            return new BadInputException("row " + row.line() + ", " + head.describe(column)
                    + (cell.isEmpty()
                            ? " is empty; fill it in or remove the row"
                            : ": '" + (cell.length() > 40 ? cell.substring(0, 40) + "..." : cell)
                                    + "' is not a number; mend it, or choose the columns with --label and --features"));
        }

        Samples toSamples() {
            // Among numbers, a word is a slip or a missing value; only digits and letters side by side are classes.
            if (firstWord != null
                    && (missingValue
                            || (fractions && 2 * wordCount < words.size())
                            || (wordCount == 1 && words.size() > 10))) {
                throw firstWord;
            }
            if (head.names().isEmpty() && wordCount > 10 && words.lastIndexOf(words.get(0)) == 0) {
                LOG.warn(
                        "The first row is read as a sample, but no other has its label '{}'. If it is a header, name that column label",
                        words.get(0));
            }
            if (firstWord != null) {
                warnOfLookAlikes();
            }
            Targets targets = columns.targets().isEmpty()
                    ? new Targets.None()
                    : firstWord == null
                            ? new Targets.Numbers(numbers, names(columns.targets()))
                            : Targets.Classes.ofWords(words);
            List<String> featureNames = names(columns.features());
            return new Samples(
                    inputs,
                    featureNames.contains("") ? List.of() : featureNames,
                    null,
                    targets,
                    String.join(",", names(columns.targets())),
                    List.of());
        }

        private void warnOfLookAlikes() {
            Map<String, String> byPlainForm = new HashMap<>();
            for (String word : new TreeSet<>(distinctWords.keySet())) {
                String other = byPlainForm.putIfAbsent(
                        TableHead.normal(Normalizer.normalize(word, Normalizer.Form.NFKC))
                                .replaceAll("\\.$", ""),
                        word);
                if (other != null) {
                    LOG.warn("The labels '{}' and '{}' look alike, but are read as two classes", other, word);
                    return;
                }
            }
        }

        private List<String> names(List<Integer> chosen) {
            return head.names().isEmpty()
                    ? List.of()
                    : chosen.stream().map(head.names()::get).toList();
        }
    }
}
