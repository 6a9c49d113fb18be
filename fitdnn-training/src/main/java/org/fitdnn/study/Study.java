package org.fitdnn.study;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.text.Json;
import org.fitdnn.training.internal.text.TextFiles;
import org.fitdnn.training.internal.text.Toml;

/**
 * Settings, and a grid of values to try for some of them.
 *
 * @param base what all trials share
 * @param grid for each setting that is scanned, its values; the last setting changes fastest
 * @param cosineSamples on how many samples each trained network's estimator is held against the exact gradient
 */
public record Study(Settings base, Map<String, List<String>> grid, int cosineSamples) {
    private static final int MOST_TRIALS = 100_000;
    private static final Parameter<Integer> COSINE_SAMPLES =
            Parameter.integer("cosine-samples", 0, "").atLeast(0);

    public Study {
        Map<String, List<String>> axes = new LinkedHashMap<>();
        grid.forEach((name, values) -> axes.put(name, List.copyOf(values)));
        if (base.get(Options.FOLDS) > 0 && base.get(Options.FOLD) == 0) {
            axes.putIfAbsent(
                    Options.FOLD.name(),
                    IntStream.rangeClosed(1, Math.min(base.get(Options.FOLDS), MOST_TRIALS + 1))
                            .mapToObj(Integer::toString)
                            .toList());
        }
        axes.forEach((name, values) -> {
            if (values.isEmpty()
                    || values.stream()
                                    .map(value -> Settings.of(Map.of(name, value)))
                                    .distinct()
                                    .count()
                            < values.size()) {
                throw new BadInputException("the grid's " + name + " must list one or more values, each once");
            }
        });
        if (axes.values().stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b) > MOST_TRIALS) {
            throw new BadInputException("a study may have at most " + MOST_TRIALS + " trials");
        }
        grid = Collections.unmodifiableMap(axes);
    }

    /** Reads a config file with a {@code [grid]} table. */
    public static Study read(Path file) {
        return parse(TextFiles.read(file, 16 << 20), file.toString());
    }

    /** The same from text, whose source is named in errors. */
    public static Study parse(String toml, String source) {
        ObjectNode table = Toml.parse(toml, source);
        try {
            Map<String, List<String>> grid = new LinkedHashMap<>();
            if (table.has("grid") && !table.get("grid").isObject()) {
                throw new BadInputException("grid must be a table, headed [grid]");
            }
            Toml.leaves(table.path("grid"))
                    .forEach((name, values) -> grid.put(
                            name,
                            Json.list(values, "the grid's " + name)
                                    .map(Toml::text)
                                    .toList()));
            int cosineSamples =
                    COSINE_SAMPLES.parse(table.path(COSINE_SAMPLES.name()).asText("0"));
            return new Study(
                    Settings.of(Toml.flatten(table.without(List.of("grid", COSINE_SAMPLES.name())))),
                    grid,
                    cosineSamples);
        } catch (BadInputException e) {
            throw new BadInputException(source + ": " + e.getMessage(), e);
        }
    }

    /** This study with some settings fixed, also where the grid scanned them. */
    public Study with(Settings fixed) {
        Map<String, List<String>> axes = new LinkedHashMap<>(grid);
        fixed.asMap().forEach((name, value) -> axes.replace(name, List.of(value)));
        return new Study(base.with(fixed), axes, cosineSamples);
    }

    public List<Trial> trials() {
        List<Map<String, String>> points = List.of(Map.of());
        for (Map.Entry<String, List<String>> axis : grid.entrySet()) {
            points = points.stream()
                    .flatMap(point -> axis.getValue().stream().map(value -> {
                        Map<String, String> longer = new LinkedHashMap<>(point);
                        longer.put(axis.getKey(), value);
                        return longer;
                    }))
                    .toList();
        }
        return points.stream()
                .map(point -> {
                    Map<String, String> all = new HashMap<>(base.asMap());
                    all.putAll(point);
                    return new Trial(point, Settings.of(all), cosineSamples);
                })
                .toList();
    }
}
