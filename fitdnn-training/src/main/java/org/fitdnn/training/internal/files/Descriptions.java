package org.fitdnn.training.internal.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.Schema;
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

    static ObjectNode describe(Schema schema) {
        ObjectNode json = Json.object().put("goal", schema.goal().label()).put("labelColumn", schema.labelColumn());
        json.set("featureNames", Json.of(schema.featureNames()));
        json.set("outputNames", Json.of(schema.outputNames()));
        ImageShape image = schema.image();
        return image == null
                ? json
                : json.set("image", Json.of(List.of(image.height(), image.width(), image.channels())));
    }

    static Schema schema(JsonNode json, Architecture shape) {

        ImageShape image = null;
        if (json.has("image")) {
            List<Integer> sizes = Json.integers(json.get("image"), "image");
            if (sizes.size() != 3
                    || sizes.stream().anyMatch(size -> size < 1)
                    || (double) sizes.get(0) * sizes.get(1) * sizes.get(2) != shape.inputs()) {
                throw new BadInputException("its image shape " + sizes + " does not fit " + shape.inputs() + " inputs");
            }
            image = new ImageShape(sizes.get(0), sizes.get(1), sizes.get(2));
        }
        return new Schema(
                shape.inputs(),
                Json.texts(Json.field(json, "featureNames"), "featureNames"),
                image,
                Goal.named(Json.field(json, "goal").asText()),
                shape.outputs(),
                Json.texts(Json.field(json, "outputNames"), "outputNames"),
                json.path("labelColumn").asText());
    }

    /** For a model that says nothing about its data. */
    static Schema plainSchema(Architecture shape) {
        return shape.outputMap() == OutputMap.SOFTMAX
                ? Schema.classification(
                        shape.inputs(),
                        IntStream.range(0, shape.outputs())
                                .mapToObj(Integer::toString)
                                .toList())
                : Schema.regression(shape.inputs(), shape.outputs());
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
