package org.fitdnn.training.internal.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.training.internal.text.Json;

/** The JSON form of a schema. */
final class SchemaJson {
    private SchemaJson() {}

    static ObjectNode describe(Schema schema) {
        ObjectNode json = Json.object().put("goal", schema.goal().label()).put("labelColumn", schema.labelColumn());
        json.set("featureNames", Json.of(schema.featureNames()));
        json.set("outputNames", Json.of(schema.outputNames()));
        ImageShape image = schema.image();
        return image == null
                ? json
                : json.set("image", Json.of(List.of(image.height(), image.width(), image.channels())));
    }

    static Schema read(JsonNode json, int inputs, int outputs) {

        ImageShape image = null;
        if (json.has("image")) {
            List<Integer> sizes = Json.integers(json.get("image"), "image");
            if (sizes.size() != 3
                    || sizes.stream().anyMatch(size -> size < 1)
                    || (double) sizes.get(0) * sizes.get(1) * sizes.get(2) != inputs) {
                throw new BadInputException("its image shape " + sizes + " does not fit " + inputs + " inputs");
            }
            image = new ImageShape(sizes.get(0), sizes.get(1), sizes.get(2));
        }
        return new Schema(
                inputs,
                Json.texts(Json.field(json, "featureNames"), "featureNames"),
                image,
                Goal.named(Json.field(json, "goal").asText()),
                outputs,
                Json.texts(Json.field(json, "outputNames"), "outputNames"),
                json.path("labelColumn").asText());
    }

    /** For a model that says nothing about its data. */
    static Schema plain(int inputs, int outputs, OutputMap outputMap) {
        return outputMap == OutputMap.SOFTMAX
                ? Schema.classification(
                        inputs,
                        IntStream.range(0, outputs).mapToObj(Integer::toString).toList())
                : Schema.regression(inputs, outputs);
    }
}
