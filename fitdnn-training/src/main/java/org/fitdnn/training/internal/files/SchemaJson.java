package org.fitdnn.training.internal.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Encoding;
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
        if (!schema.encoding().equals(Encoding.NONE)) {
            json.set("encoding", describe(schema.encoding()));
        }
        ImageShape image = schema.image();
        return image == null
                ? json
                : json.set("image", Json.of(List.of(image.height(), image.width(), image.channels())));
    }

    private static ObjectNode describe(Encoding encoding) {
        ObjectNode json = Json.object();
        ArrayNode columns = json.putArray("columns");
        for (Encoding.Column column : encoding.columns()) {
            ObjectNode entry = columns.addObject().put("name", column.name());
            entry.set("words", Json.of(column.words()));
            column.fill().ifPresent(fill -> entry.put("fill", fill));
        }
        return json.set("leftOut", Json.of(encoding.leftOut()));
    }

    private static Encoding encoding(JsonNode json) {
        List<Encoding.Column> columns = new ArrayList<>();
        for (JsonNode column : Json.field(json, "columns")) {
            JsonNode fill = column.path("fill");
            if (!fill.isMissingNode() && !(fill.isNumber() && Double.isFinite(fill.asDouble()))) {
                throw new BadInputException("a column's fill value is not a finite number");
            }
            columns.add(new Encoding.Column(
                    Json.field(column, "name").asText(),
                    Json.texts(Json.field(column, "words"), "words"),
                    fill.isNumber() ? OptionalDouble.of(fill.asDouble()) : OptionalDouble.empty()));
        }
        return new Encoding(columns, Json.integers(Json.field(json, "leftOut"), "leftOut"));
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
                json.path("labelColumn").asText(),
                json.has("encoding") ? encoding(json.get("encoding")) : Encoding.NONE);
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
