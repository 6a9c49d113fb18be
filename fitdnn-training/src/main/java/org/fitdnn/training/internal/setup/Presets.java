package org.fitdnn.training.internal.setup;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.text.Json;
import org.fitdnn.training.internal.text.Toml;

/**
 * The recipes in {@code paper.toml} and {@code tuned.toml}. Top-level keys hold for all data. A table holds for the tasks
 * in its name; data from any other source takes the table {@code images} or {@code table}.
 */
final class Presets {
    /** Small data sets get more epochs and smaller batches, so that they too see about this many updates. */
    private static final int UPDATES = 4_000;

    private Presets() {}

    /** The given settings, filled in by their preset and baseline. */
    static Settings fill(Settings given, Dataset samples) {
        String preset = given.get(Options.PRESET);
        String task = Catalog.nameIn(given.get(Options.TASK));
        ObjectNode recipe = read(preset);
        boolean ownData = tablesFor(task, recipe).isEmpty();
        String kind = samples.schema().image() == null ? "table" : "images";
        Settings settings = Settings.of(Toml.flatten(Json.withoutObjects(recipe)));
        for (JsonNode table : tablesFor(ownData ? kind : task, recipe)) {
            settings = settings.with(Settings.of(Toml.flatten(table)));
        }
        if (ownData && preset.equals("tuned")) {
            int batch = given.isGiven(Options.BATCH_SIZE)
                    ? given.get(Options.BATCH_SIZE)
                    : samples.size() < 4_000 ? 32 : 128;
            int epochs = (int) Math.max(10, Math.min(300, (long) UPDATES * batch / samples.size()));
            settings = settings.with(Options.BATCH_SIZE, batch).with(Options.EPOCHS, epochs);
        }
        settings = switch (given.get(Options.BASELINE)) {
            case "map" -> settings.with(Options.SOLVER, "map");
            case "reservoir" -> settings.with(Options.EPOCHS, 0).with(Options.RIDGE, 1e-6);
            default -> settings;
        };
        // The map has no low-pass to invert.
        if (Catalog.nameIn(settings.with(given).get(Options.SOLVER)).equals("map")) {
            settings = settings.with(Options.WHITEN, false);
        }
        // In short slots x averages over many values of f, and shrinks as the root of their length.
        Settings asked = settings.with(given);
        if (preset.equals("tuned") && asked.get(Options.WHITEN)) {
            settings = settings.with(
                    Options.LOOP_GAIN,
                    Math.max(1, Math.min(8, Math.sqrt(0.5 / (asked.get(Options.ALPHA) * asked.get(Options.THETA))))));
        }
        int nodes = asked.get(Options.NODES);
        return settings.with(Options.LOOPS, Math.min(settings.get(Options.LOOPS), 2 * nodes - 1))
                .with(given);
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
