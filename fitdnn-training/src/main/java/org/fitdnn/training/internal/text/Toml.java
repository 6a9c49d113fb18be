package org.fitdnn.training.internal.text;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.fitdnn.api.BadInputException;

/** Configs, studies, presets and hardware profiles. */
public final class Toml {
    /** A comment, a string of any of the four kinds, or else a bare word, which is the group. */
    private static final Pattern TOKEN = Pattern.compile(String.join(
            "|",
            "#[^\\n]*+",
            "\"{3}(?:[^\"\\\\]++|\\\\(?s:.)|\"(?!\"\"))*+\"{3,5}",
            "'{3}(?:[^']++|'(?!''))*+'{3,5}",
            "\"(?:[^\"\\\\]++|\\\\.)*+\"",
            "'[^']*+'",
            "([\\w.:+-]++)"));
    /** Jackson silently drops the first digits of a number with 19, and the minus sign of a longer one. */
    private static final Pattern MISREAD = Pattern.compile("\\+?\\d(?:_?\\d){18}|-\\d(?:_?\\d){18,}+");
    /** Beyond this a decimal exponent is kept, since written out it could fill the memory. */
    private static final int MOST_ZEROS = 400;

    private Toml() {}

    /** Jackson takes a quarter of a second to start, so it waits until a TOML file is at hand. */
    private static final class Mapper {
        static final TomlMapper TOML = new TomlMapper();
    }

    public static ObjectNode read(Path file) {
        return parse(TextFiles.read(file, 16 << 20), file.toString());
    }

    public static ObjectNode parse(String text, String source) {
        try {
            ObjectNode table = (ObjectNode) Mapper.TOML.readTree(text);
            refuseMisreadNumbers(text, source);
            return table;
        } catch (JsonProcessingException e) {
            String line = e.getLocation() == null
                    ? ""
                    : " near line " + e.getLocation().getLineNr();
            throw new BadInputException(source + " is not valid TOML" + line + ": " + e.getOriginalMessage(), e);
        }
    }

    private static void refuseMisreadNumbers(String text, String source) {
        Matcher token = TOKEN.matcher(text);
        while (token.find()) {
            String word = token.group(1);
            if (word != null && MISREAD.matcher(word).matches()) {
                throw new BadInputException(source + ": the whole number " + word + " is too large");
            }
        }
    }

    public static String write(ObjectNode table) {
        try {
            return Mapper.TOML.writeValueAsString(table);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The leaves of nested tables, by dotted name and in order. */
    public static Map<String, JsonNode> leaves(JsonNode table) {
        Map<String, JsonNode> leaves = new LinkedHashMap<>();
        gather("", table, leaves);
        return leaves;
    }

    private static void gather(String prefix, JsonNode table, Map<String, JsonNode> leaves) {
        for (Map.Entry<String, JsonNode> entry : table.properties()) {
            String name = prefix + entry.getKey();
            if (entry.getValue().isObject()) {
                gather(name + ".", entry.getValue(), leaves);
            } else if (leaves.put(name, entry.getValue()) != null) {
                throw new BadInputException(name + " is given twice, with and without quotes; keep one");
            }
        }
    }

    /** The leaves as text. */
    public static Map<String, String> flatten(JsonNode table) {
        Map<String, String> texts = new LinkedHashMap<>();
        leaves(table).forEach((name, leaf) -> texts.put(name, text(leaf)));
        return texts;
    }

    /** A value as it would be typed as an option: a list is joined with commas. */
    public static String text(JsonNode value) {
        if (value.isArray()) {
            return Json.values(value).map(Toml::text).collect(Collectors.joining(","));
        }
        if (value.isObject()) {
            throw new BadInputException("a list may hold numbers and texts, but not the table " + value);
        }
        return value.isBigDecimal() && Math.abs((long) value.decimalValue().scale()) <= MOST_ZEROS
                ? value.decimalValue().toPlainString()
                : value.asText();
    }
}
