package org.fitdnn.datasets.internal.formats;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.datasets.internal.tables.Declared;
import org.fitdnn.datasets.internal.tables.Row;
import org.fitdnn.datasets.internal.tables.Table;

/** Weka's ARFF: attributes, then rows that are dense or sparse. */
public final class ArffReader implements DataReader {
    private static final Pattern ATTRIBUTE =
            Pattern.compile("(?i)@attribute\\s++('[^']*+'|\"[^\"]*+\"|[^\\s{]++)\\s*+(.+)");

    private record Line(long number, String text) {}

    @Override
    public boolean recognises(Path path) {
        return Content.head(path, 1 << 16)
                .replace("\u00EF\u00BB\u00BF", "")
                .lines()
                .map(String::strip)
                .filter(ArffReader::hasContent)
                .limit(1)
                .anyMatch(line -> line.toLowerCase(Locale.ROOT).startsWith("@relation"));
    }

    private static boolean hasContent(String line) {
        return !line.isEmpty() && !line.startsWith("%");
    }

    private static Stream<Line> lines(Path path) throws IOException {
        BufferedReader reader = new BufferedReader(new InputStreamReader(Content.open(path), StandardCharsets.UTF_8));
        AtomicLong count = new AtomicLong();
        return reader.lines()
                .map(text -> new Line(
                        count.incrementAndGet(), text.replace("\uFEFF", "").strip()))
                .filter(line -> hasContent(line.text))
                .onClose(Content.closing(reader));
    }

    @Override
    public Data read(Path path, DataRequest request) throws IOException {
        List<String> names = new ArrayList<>();
        // What a sparse row leaves out: 0, or the first of an attribute's words.
        List<String> zeros = new ArrayList<>();
        List<Declared> types = new ArrayList<>();
        Row first;
        try (Stream<Line> all = lines(path)) {
            Iterator<Line> lines = all.skip(1).iterator();
            for (Line line = next(lines); !line.text.matches("(?i)@data\\b.*"); line = next(lines)) {
                Matcher attribute = ATTRIBUTE.matcher(line.text);
                if (!attribute.matches() || attribute.group(2).matches("(?i)relational.*")) {
                    throw new BadInputException(
                            "line " + line.number + " is no ARFF attribute of numbers, words or dates");
                }
                names.add(attribute.group(1).replaceAll("^['\"]|['\"]$", ""));
                String type = attribute.group(2);
                types.add(
                        type.startsWith("{")
                                ? Declared.WORDS
                                : type.matches("(?i)(numeric|real|integer)\\b.*") ? Declared.NUMBERS : Declared.TEXT);
                zeros.add(
                        type.startsWith("{")
                                ? cells(new Line(line.number, type.substring(1)))
                                        .get(0)
                                : "0");
            }
            first = row(next(lines), zeros);
        }
        if (names.isEmpty() || names.stream().distinct().count() < names.size()) {
            throw new BadInputException("it has no attributes, or two of one name");
        }
        Table.Rows rows =
                () -> lines(path).filter(line -> line.number >= first.line()).map(line -> row(line, zeros));
        return Table.named(rows, first, names)
                .declaring(request.hasCurrentRules() ? types : List.of())
                .read(request);
    }

    private static Line next(Iterator<Line> lines) {
        if (!lines.hasNext()) {
            throw new BadInputException("it has no rows below @data; it is cut off");
        }
        return lines.next();
    }

    private static Row row(Line line, List<String> zeros) {
        if (!line.text.startsWith("{")) {
            return new Row(line.number, cells(line));
        }
        List<String> cells = new ArrayList<>(zeros);
        for (String entry : cells(new Line(line.number, line.text.substring(1)))) {
            List<String> parts = List.of(entry.split("\\s+", 2));
            if (parts.size() == 2
                    && parts.get(0).matches("\\d{1,9}")
                    && Integer.parseInt(parts.get(0)) < cells.size()) {
                cells.set(Integer.parseInt(parts.get(0)), parts.get(1));
            } else if (!entry.isEmpty()) {
                throw new BadInputException(
                        "row " + line.number + " has an entry that is no attribute's number and value");
            }
        }
        return new Row(line.number, cells);
    }

    /** Up to a closing brace or a comment. Either kind of quote protects a cell, and a backslash a character in it. */
    private static List<String> cells(Line line) {
        List<String> cells = new ArrayList<>();
        StringBuilder cell = new StringBuilder();
        char quote = 0;
        for (int i = 0; i < line.text.length(); i++) {
            char c = line.text.charAt(i);
            if (quote != 0 && c == '\\' && i + 1 < line.text.length()) {
                cell.append(line.text.charAt(++i));
            } else if (quote == 0 ? c == '\'' || c == '"' : c == quote) {
                quote = quote == 0 ? c : 0;
            } else if (quote == 0 && (c == '}' || c == '%')) {
                break;
            } else if (quote == 0 && (c == ',' || (c == '\t' && !line.text.contains(",")))) {
                cells.add(cell.toString().strip());
                cell.setLength(0);
            } else {
                cell.append(c);
            }
        }
        if (quote != 0) {
            throw new BadInputException("a quote in line " + line.number + " is never closed");
        }
        cells.add(cell.toString().strip());
        return cells;
    }
}
