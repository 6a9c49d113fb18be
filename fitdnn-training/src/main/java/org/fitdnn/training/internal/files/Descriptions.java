package org.fitdnn.training.internal.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.network.Weights;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.text.Json;

/** The JSON forms of what a model holds besides its weights. */
final class Descriptions {
    private Descriptions() {}

    static ObjectNode describe(Model model) {
        Architecture shape = model.network().architecture();
        return Json.object()
                .put("alpha", shape.alpha())
                .put("theta", shape.theta())
                .put("x0", shape.x0())
                .put("neuron", model.settings().get(Options.NEURON))
                .put("inputMap", shape.inputMap().label())
                .put("output", shape.outputMap().label())
                .set("delays", Json.of(shape.delays()));
    }

    static Architecture architecture(JsonNode json, Weights weights) {
        return new Architecture(
                weights.input().numCols - 1,
                weights.input().numRows,
                weights.modulations().size() + 1,
                weights.output().numRows,
                Json.integers(Json.field(json, "delays"), "delays"),
                number(json, "theta"),
                number(json, "alpha"),
                number(json, "x0"),
                InputMap.named(Json.field(json, "inputMap").asText()),
                OutputMap.named(Json.field(json, "output").asText()));
    }

    static ObjectNode describe(Scaling scaling) {
        return Json.object()
                .<ObjectNode>set("means", Json.of(scaling.means()))
                .set("spreads", Json.of(scaling.spreads()));
    }

    static Scaling scaling(JsonNode json) {
        return new Scaling(
                Json.numbers(Json.field(json, "means"), "means"), Json.numbers(Json.field(json, "spreads"), "spreads"));
    }

    /** Without the thread count, so that the same run gives the same file. */
    static ObjectNode describe(Settings settings) {
        ObjectNode json = Json.object();
        settings.asMap().forEach(json::put);
        return json.without(Options.THREADS.name());
    }

    private static double number(JsonNode json, String name) {
        return Json.number(Json.field(json, name), name);
    }
}
