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
    /** Jackson 2.21 silently drops the first digits of such a number. No setting can be that large. */
    private static final Pattern NINETEEN_DIGITS =
            Pattern.compile("^(?:[^#\"']*[=\\[,])?\\s*[-+]?(\\d(_?\\d){18})(?![\\w.])");

    private Toml() {}

    /** Jackson takes a quarter of a second to start, so it waits until a TOML file is at hand. */
    private static final class Mapper {
        static final TomlMapper TOML = new TomlMapper();
    }

    public static ObjectNode read(Path file) {
        return parse(TextFiles.read(file, 16 << 20), file.toString());
    }

    public static ObjectNode parse(String text, String source) {
        text.lines()
                .map(NINETEEN_DIGITS::matcher)
                .filter(Matcher::find)
                .findFirst()
                .ifPresent(number -> {
                    throw new BadInputException(source + ": the whole number " + number.group(1) + " is too large");
                });
        try {
            return (ObjectNode) Mapper.TOML.readTree(text);
        } catch (JsonProcessingException e) {
            String line = e.getLocation() == null
                    ? ""
                    : " near line " + e.getLocation().getLineNr();
            throw new BadInputException(source + " is not valid TOML" + line + ": " + e.getOriginalMessage(), e);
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
        for (Map.Entry<String, JsonNode> entry : table.properties()) {
            if (entry.getValue().isObject()) {
                leaves(entry.getValue()).forEach((name, leaf) -> leaves.put(entry.getKey() + "." + name, leaf));
            } else {
                leaves.put(entry.getKey(), entry.getValue());
            }
        }
        return leaves;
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
            return value.valueStream().map(Toml::text).collect(Collectors.joining(","));
        }
        return value.isBigDecimal() ? value.decimalValue().toPlainString() : value.asText();
    }
}
