package org.fitdnn.training.internal.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;

/** JSON trees, read without the cost of starting Jackson's data binding. */
public final class Json {
    private static final JsonFactory FACTORY = new JsonFactory();
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private Json() {}

    public static ObjectNode object() {
        return NODES.objectNode();
    }

    public static JsonNode parse(String text) {
        try (JsonParser parser = FACTORY.createParser(text)) {
            if (parser.nextToken() == null) {
                throw new BadInputException("it is empty");
            }
            JsonNode value = tree(parser);
            if (parser.nextToken() != null) {
                throw new BadInputException("its JSON is damaged (more follows its end)");
            }
            return value;
        } catch (JsonProcessingException e) {
            throw new BadInputException(
                    "its JSON is damaged or cut off ("
                            + e.getOriginalMessage().split("[:\n(]", 2)[0].strip() + ")",
                    e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static JsonNode tree(JsonParser parser) throws IOException {
        return switch (parser.currentToken()) {
            case START_OBJECT -> {
                ObjectNode object = object();
                while (!parser.nextToken().isStructEnd()) {
                    String name = parser.currentName();
                    parser.nextToken();
                    if (object.replace(name, tree(parser)) != null) {
                        throw new BadInputException("its JSON gives " + name + " twice");
                    }
                }
                yield object;
            }
            case START_ARRAY -> {
                ArrayNode array = NODES.arrayNode();
                while (!parser.nextToken().isStructEnd()) {
                    array.add(tree(parser));
                }
                yield array;
            }
            case VALUE_NUMBER_INT -> NODES.numberNode(parser.getBigIntegerValue());
            case VALUE_NUMBER_FLOAT -> NODES.numberNode(parser.getDoubleValue());
            case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(parser.getBooleanValue());
            case VALUE_STRING -> NODES.textNode(parser.getText());
            default -> NODES.nullNode();
        };
    }

    public static JsonNode field(JsonNode object, String name) {
        if (!object.hasNonNull(name)) {
            throw new BadInputException("it has no " + name);
        }
        return object.get(name);
    }

    public static double number(JsonNode value, String name) {
        if (!value.isNumber() || !Double.isFinite(value.doubleValue())) {
            throw new BadInputException(name + " must hold finite numbers");
        }
        return value.doubleValue();
    }

    public static Stream<JsonNode> list(JsonNode value, String name) {
        if (!value.isArray()) {
            throw new BadInputException(name + " must be a list");
        }
        return values(value);
    }

    /** The entries of a list, or the values of an object. */
    public static Stream<JsonNode> values(JsonNode container) {
        return StreamSupport.stream(container.spliterator(), false);
    }

    /** The fields of an object that are not objects themselves. */
    public static ObjectNode withoutObjects(JsonNode object) {
        ObjectNode rest = object();
        object.properties().stream()
                .filter(field -> !field.getValue().isObject())
                .forEach(field -> rest.set(field.getKey(), field.getValue()));
        return rest;
    }

    public static double[] numbers(JsonNode value, String name) {
        return list(value, name).mapToDouble(entry -> number(entry, name)).toArray();
    }

    public static List<Integer> integers(JsonNode value, String name) {
        double[] numbers = numbers(value, name);
        if (Arrays.stream(numbers).anyMatch(number -> number != (int) number)) {
            throw new BadInputException(name + " must hold whole numbers");
        }
        return Arrays.stream(numbers).mapToObj(number -> (int) number).toList();
    }

    public static List<String> texts(JsonNode value, String name) {
        return list(value, name).map(JsonNode::asText).toList();
    }

    /** Rows of the given length. */
    public static DMatrixRMaj matrix(JsonNode value, String name, int columns) {
        List<double[]> rows = list(value, name).map(row -> numbers(row, name)).toList();
        if (rows.stream().anyMatch(row -> row.length != columns)) {
            throw new BadInputException("each row of " + name + " must hold " + columns + " numbers");
        }
        return DMatrixRMaj.wrap(
                rows.size(),
                columns,
                rows.stream().flatMapToDouble(Arrays::stream).toArray());
    }

    public static ArrayNode of(double[] values) {
        ArrayNode array = NODES.arrayNode();
        Arrays.stream(values).forEach(array::add);
        return array;
    }

    public static ArrayNode of(List<?> values) {
        ArrayNode array = NODES.arrayNode();
        values.forEach(array::addPOJO);
        return array;
    }

    public static ArrayNode of(DMatrixRMaj matrix) {
        ArrayNode rows = NODES.arrayNode();
        for (int row = 0; row < matrix.numRows; row++) {
            rows.add(of(Arrays.copyOfRange(matrix.data, row * matrix.numCols, (row + 1) * matrix.numCols)));
        }
        return rows;
    }
}
