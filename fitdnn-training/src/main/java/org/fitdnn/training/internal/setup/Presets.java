package org.fitdnn.training.internal.setup;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.schedule.Layout;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.text.Json;
import org.fitdnn.training.internal.text.Toml;

/**
 * The recipes in {@code paper.toml} and {@code tuned.toml}. Top-level keys hold for all data. A table holds for the tasks
 * in its name; data from any other source takes the table {@code images} or {@code table}. A series takes {@code series}
 * instead, and then {@code sequences} if each has one class, or {@code rows} for pictures that are scanned.
 */
final class Presets {
    /** Small data sets get more epochs and smaller batches, so that they too see about this many updates. */
    private static final int UPDATES = 4_000;

    /** About so many steps of a series are scored in an epoch that has the least number of updates. */
    private static final double STEPS_PER_EPOCH = 160_000;

    private Presets() {}

    /** Whether the network is to carry its state. */
    static boolean isSeries(Settings settings, Dataset samples) {
        return samples.sequenceStarts().length > 0 || settings.get(Options.SCAN).equals("rows");
    }

    /** The given settings, filled in by their preset and baseline. */
    static Settings fill(Settings given, Dataset samples) {
        String preset = given.get(Options.PRESET);
        ObjectNode recipe = read(preset);
        boolean series = isSeries(given, samples);
        Settings settings = Settings.of(Toml.flatten(Json.withoutObjects(recipe)));
        settings = series ? forSeries(settings, recipe, given, samples) : forSamples(settings, recipe, given, samples);
        settings = switch (given.get(Options.BASELINE)) {
            case "map" -> settings.with(Options.SOLVER, "map");
            case "reservoir" ->
                with(
                        settings.with(Options.EPOCHS, 0).with(Options.RIDGE, 1e-6),
                        series ? read("tuned") : Json.object(),
                        "reservoir");
            default -> settings;
        };
        // The map has no low-pass to invert.
        if (Catalog.nameIn(settings.with(given).get(Options.SOLVER)).equals("map")) {
            settings = settings.with(Options.WHITEN, false);
        }
        Settings asked = settings.with(given);
        if (series) {
            return asked;
        }
        // In short slots x averages over many values of f, and shrinks as the root of their length.
        if (preset.equals("tuned") && asked.get(Options.WHITEN)) {
            settings = settings.with(
                    Options.LOOP_GAIN,
                    Math.max(1, Math.min(8, Math.sqrt(0.5 / (asked.get(Options.ALPHA) * asked.get(Options.THETA))))));
        }
        int longest = new Layout(
                        asked.layerSizes(),
                        Layout.Links.valueOf(asked.get(Options.LINKS).toUpperCase(Locale.ROOT)),
                        asked.get(Options.NEURONS))
                .longestDelay();
        // Strategies count delays as 2N − 1, which is odd.
        return settings.with(Options.LOOPS, Math.min(settings.get(Options.LOOPS), longest - 1 + longest % 2))
                .with(given);
    }

    private static Settings forSamples(Settings base, ObjectNode recipe, Settings given, Dataset samples) {
        String task = Catalog.nameIn(given.get(Options.TASK));
        if (!tablesFor(task, recipe).isEmpty()) {
            return with(base, recipe, task);
        }
        Settings settings = with(base, recipe, samples.schema().image() == null ? "table" : "images");
        if (!given.get(Options.PRESET).equals("tuned")) {
            return settings;
        }
        int batch =
                given.isGiven(Options.BATCH_SIZE) ? given.get(Options.BATCH_SIZE) : samples.size() < 4_000 ? 32 : 128;
        int epochs = (int) Math.max(10, Math.min(300, (long) UPDATES * batch / samples.size()));
        return settings.with(Options.BATCH_SIZE, batch).with(Options.EPOCHS, epochs);
    }

    private static Settings forSeries(Settings base, ObjectNode recipe, Settings given, Dataset samples) {
        if (!given.get(Options.PRESET).equals("tuned")) {
            throw new BadInputException("the paper has no recipe for a series; use --preset tuned");
        }
        Settings settings = with(base, recipe, "series");
        if (given.get(Options.SCAN).equals("rows")) {
            return with(settings, recipe, "rows");
        }
        if (given.isGiven(Options.POOL)
                ? !given.get(Options.POOL).equals("none")
                : SeriesChecks.hasOneClassPerSequence(samples)) {
            return with(settings, recipe, "sequences");
        }
        if (samples.sequenceStarts().length > 1) {
            // Separate sequences do start at rest, and may be short.
            settings = settings.with(
                    Options.WASHOUT,
                    Math.min(
                            settings.get(Options.WASHOUT),
                            SeriesChecks.lengths(samples).min().orElseThrow() / 10));
        }
        // A ridge fit would leave class probabilities uncalibrated. A given penalty needs no choosing.
        settings = samples.schema().goal() == Goal.REGRESSION && !given.isGiven(Options.RIDGE)
                ? settings
                : settings.without(Options.REFIT);
        int steps =
                given.get(Options.SAMPLES) > 0 ? Math.min(samples.size(), given.get(Options.SAMPLES)) : samples.size();
        int epochs = (int) Math.ceil(settings.get(Options.EPOCHS) * Math.min(1, STEPS_PER_EPOCH / steps));
        return with(settings.with(Options.EPOCHS, epochs), recipe, Catalog.nameIn(given.get(Options.TASK)));
    }

    private static Settings with(Settings settings, ObjectNode recipe, String name) {
        return tablesFor(name, recipe).stream()
                .map(table -> Settings.of(Toml.flatten(table)))
                .reduce(settings, Settings::with);
    }

    private static List<JsonNode> tablesFor(String name, ObjectNode recipe) {
        return recipe.properties().stream()
                .filter(entry -> entry.getValue().isObject()
                        && List.of(entry.getKey().split(" ", -1)).contains(name))
                .map(Map.Entry::getValue)
                .toList();
    }

    private static ObjectNode read(String preset) {
        try (InputStream in = Objects.requireNonNull(Presets.class.getResourceAsStream(preset + ".toml"))) {
            return Toml.parse(new String(in.readAllBytes(), StandardCharsets.UTF_8), preset);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
