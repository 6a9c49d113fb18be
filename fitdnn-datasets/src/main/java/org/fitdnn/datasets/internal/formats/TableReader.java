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
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.datasets.internal.tables.Dialect;
import org.fitdnn.datasets.internal.tables.Table;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** CSV and TSV, however a program saved them. Where a file can be read in two ways, it is refused. */
public final class TableReader implements DataReader {
    private static final Logger LOG = LoggerFactory.getLogger(TableReader.class);
    private static final Pattern UTF8_LETTER =
            Pattern.compile("[\\xC2-\\xC5][\\x80-\\xBF]|[\\xE0-\\xEF][\\x80-\\xBF]{2}|([\\xCE-\\xD1][\\x80-\\xBF]){2}");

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
        if (request.schema().isEmpty()
                && !request.options().get(DataOptions.SHEET).isEmpty()) {
            throw new BadInputException("it is a text file, and --sheet is for workbooks");
        }
        return withTable(path, request, table -> {
            Optional<Path> other = table.hasColumn(request.options().get(DataOptions.LABEL))
                    ? Optional.empty()
                    : TargetFile.of(path, request);
            if (other.isEmpty()) {
                return table.read(request);
            }
            Table targets = Content.naming(other.get(), () -> withTable(other.get(), request, found -> found));
            return table.readWith(targets, String.valueOf(other.get().getFileName()), request);
        });
    }

    private interface Use<T> {
        T of(Table table) throws IOException;
    }

    /** The use may be repeated, since a file can turn out late not to be UTF-8. */
    private static <T> T withTable(Path path, DataRequest request, Use<T> use) throws IOException {
        Charset charset = charset(Content.head(path, 8));
        try {
            return withTable(path, charset, request, use);
        } catch (CharacterCodingException e) {
            if (!charset.equals(StandardCharsets.UTF_8)) {
                throw new IOException("it is not valid " + charset, e);
            }
            if (UTF8_LETTER.matcher(Content.head(path, 1 << 21)).find()) {
                throw new BadInputException(
                        "its encoding is unclear: parts of it are UTF-8, and parts are not; save it as UTF-8", e);
            }
            LOG.warn("{} is not UTF-8, and is read as Windows-1252", path);
            return withTable(path, Charset.forName("windows-1252"), request, use);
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

    private static <T> T withTable(Path path, Charset charset, DataRequest request, Use<T> use) throws IOException {
        String start;
        try (Reader reader = open(path, charset)) {
            start = Dialect.start(reader);
        }
        Dialect dialect = Dialect.guess(start);
        Table.Rows rows = () -> dialect.rows(open(path, charset));
        try {
            return use.of(Table.find(rows, dialect.sample(start), dialect.separator(), request));
        } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
        } catch (CsvParseException e) {
            throw new BadInputException(
                    "it is not valid CSV; check its quotes ("
                            + Objects.requireNonNullElse(e.getCause(), e).getMessage() + ")",
                    e);
        }
    }
}
