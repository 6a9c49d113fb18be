package org.fitdnn.spark;

import java.io.File;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;

/**
 * Finds the files that settings name, in whole settings, in dotted parts and in the arguments of any plug-in. A text is
 * taken for a file if that exists, and if the text looks like a path or its parameter's name says that it is one. So the
 * formula {@code a} stays a formula beside a file of that name.
 */
final class NamedFiles {
    private static final Set<String> PATH_NAMES = Set.of("data", "test-data", "init", "hardware", "file", "path");
    /** Each machine has its own cache. */
    private static final String CACHE = "cache";

    private static final Pattern LIKE_A_PATH = Pattern.compile(".*([/\\\\].*|\\.[A-Za-z]\\w*)");
    /** As in {@link Catalog}: only a comma before "key=" separates. */
    private static final Pattern SEPARATOR = Pattern.compile(",(?=\\s*[A-Za-z][\\w-]*\\s*=)");

    private static final Pattern NAMED = Pattern.compile("(?s)\\s*[A-Za-z][\\w-]*\\s*=.*");

    private final Catalog catalog;
    private final Function<Path, String> replacement;

    NamedFiles(Catalog catalog, Function<Path, String> replacement) {
        this.catalog = catalog;
        this.replacement = replacement;
    }

    /** The settings with each file's path replaced. */
    Map<String, String> replacedIn(Map<String, String> settings) {
        Map<String, String> replaced = new HashMap<>(settings);
        replaced.replaceAll((name, text) -> name.equals(CACHE) ? text : inSetting(name, text));
        return replaced;
    }

    private String inSetting(String name, String text) {
        // A built-in profile goes before a file of its name.
        if (name.equals("hardware") && isPlugin(text)) {
            return text;
        }
        int colon = text.indexOf(':');
        if (colon < 0 || !isPlugin(Catalog.nameIn(text))) {
            return inValue(name.substring(name.lastIndexOf('.') + 1), text);
        }
        return Stream.of(SEPARATOR.split(text.substring(colon + 1), -1))
                .map(argument -> inArgument(Catalog.nameIn(text), argument))
                .collect(Collectors.joining(",", text.substring(0, colon + 1), ""));
    }

    private String inArgument(String plugin, String argument) {
        if (!NAMED.matcher(argument).matches()) {
            return inValue(firstParameter(plugin), argument);
        }
        int equals = argument.indexOf('=');
        return argument.substring(0, equals + 1)
                + inValue(argument.substring(0, equals).strip(), argument.substring(equals + 1));
    }

    private String inValue(String parameter, String text) {
        boolean meantAsPath =
                PATH_NAMES.contains(parameter) || LIKE_A_PATH.matcher(text).matches();
        return meantAsPath && !text.isEmpty() && new File(text).exists() ? replacement.apply(Path.of(text)) : text;
    }

    private boolean isPlugin(String name) {
        return catalog.factories().keySet().stream().anyMatch(id -> id.name().equals(name));
    }

    private String firstParameter(String plugin) {
        return catalog.factories().entrySet().stream()
                .filter(entry -> entry.getKey().name().equals(plugin))
                .flatMap(entry -> entry.getValue().parameters().stream())
                .map(Parameter::name)
                .findFirst()
                .orElse("");
    }
}
