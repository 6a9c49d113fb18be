package org.fitdnn.solvers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.neuron.Nonlinearity;

/** A small network with states and gradients from an independent float64 implementation. */
public record Case(String name, JsonNode json) {
    public static final Nonlinearity SIN = curve(Math::sin, Math::cos);
    public static final Nonlinearity TANH = curve(Math::tanh, a -> 1 / Math.pow(Math.cosh(a), 2));
    public static final Nonlinearity RELU = curve(a -> Math.max(0, a), a -> a > 0 ? 1 : 0);

    public static Stream<Case> all() {
        return Stream.of("deep-fast", "paper-regime", "one-layer", "relu-clip", "extreme-delays", "slow-dense")
                .map(Case::read);
    }

    private static Case read(String name) {
        try (InputStream in = Case.class.getResourceAsStream("/cases/" + name + ".json")) {
            return new Case(name, new ObjectMapper().readTree(in));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public boolean isSmooth() {
        return !json.at("/model/neuron").asText().equals("relu");
    }

    public DelayEquation equation() {
        JsonNode model = json.get("model");
        int nodes = model.get("inputWeights").size();
        Architecture shape = new Architecture(
                json.get("input").size(),
                nodes,
                model.get("biases").size() + 1,
                json.get("target").size(),
                Arrays.stream(numbers("/model/delays"))
                        .mapToObj(delay -> (int) delay)
                        .toList(),
                model.get("theta").asDouble(),
                model.get("alpha").asDouble(),
                model.get("x0").asDouble(),
                InputMap.named(model.get("inputMap").asText()),
                OutputMap.named(model.get("output").asText()));
        Weights weights = Weights.zeros(shape);
        weights.input().setData(numbers("/model/inputWeights"));
        weights.biases().setData(numbers("/model/biases"));
        weights.output().setData(numbers("/model/outputWeights"));
        for (int layer = 0; layer < shape.layers() - 1; layer++) {
            weights.modulations().get(layer).setData(numbers("/model/modulations/" + layer));
        }
        Nonlinearity f = Map.of("sin", SIN, "tanh", TANH, "relu", RELU)
                .get(model.get("neuron").asText());
        return new Network(shape, f, weights).equation(numbers("/input"));
    }

    /** All numbers under a JSON pointer, in order. */
    public double[] numbers(String pointer) {
        return flat(json.requiredAt(pointer)).toArray();
    }

    private static DoubleStream flat(JsonNode node) {
        return node.isArray()
                ? java.util.stream.StreamSupport.stream(node.spliterator(), false)
                        .flatMapToDouble(Case::flat)
                : DoubleStream.of(node.asDouble());
    }

    private static Nonlinearity curve(DoubleUnaryOperator f, DoubleUnaryOperator slope) {
        return new Nonlinearity() {
            @Override
            public double value(double a) {
                return f.applyAsDouble(a);
            }

            @Override
            public double derivative(double a) {
                return slope.applyAsDouble(a);
            }
        };
    }

    @Override
    public String toString() {
        return name;
    }
}
