package org.fitdnn.training.internal.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.Parts;
import org.fitdnn.training.internal.text.Json;
import org.fitdnn.training.internal.text.TextFiles;
import org.fitdnn.training.internal.text.Toml;

/** Models as safetensors (format {@code fitdnn-model}) and as JSON ({@code fitdnn-json-1}). */
public final class ModelFiles {
    private static final String FORMAT = "fitdnn-model";
    private static final int VERSION = 1;
    private static final String JSON_FORMAT = "fitdnn-json-1";

    private ModelFiles() {}

    public static void write(Model model, Path file) {
        Architecture shape = model.network().architecture();
        Weights weights = model.network().weights();
        Map<String, String> metadata = Safetensors.header(FORMAT, VERSION);
        metadata.put("architecture", Descriptions.describe(model).toString());
        metadata.put("schema", SchemaJson.describe(model.schema()).toString());
        metadata.put("inputScaling", Descriptions.describe(model.inputScaling()).toString());
        metadata.put(
                "targetScaling", Descriptions.describe(model.targetScaling()).toString());
        model.brightness().ifPresent(mean -> metadata.put("brightness", Double.toString(mean)));
        metadata.put("settings", Descriptions.describe(model.settings()).toString());
        metadata.put(
                "createdBy",
                "fitdnn " + Objects.toString(ModelFiles.class.getPackage().getImplementationVersion(), "(unpackaged)"));
        double[] modulations = weights.modulations().stream()
                .flatMapToDouble(layer -> Arrays.stream(layer.data))
                .toArray();
        Map<String, Safetensors.Tensor> tensors = new LinkedHashMap<>();
        tensors.put("inputWeights", tensor(weights.input()));
        tensors.put(
                "modulations", Safetensors.Tensor.of(modulations, shape.layers() - 1, shape.loops(), shape.nodes()));
        tensors.put("biases", tensor(weights.biases()));
        tensors.put("outputWeights", tensor(weights.output()));
        new Safetensors(metadata, tensors).write(file);
    }

    /** The JSON format has no preprocessing, so that is folded into the weights. */
    public static void writeJson(Model model, Path file) {
        ObjectNode json = Json.object().put("format", JSON_FORMAT).setAll(Descriptions.describe(model));
        json.put("solver", model.settings().get(Options.SOLVER));
        json.set("schema", SchemaJson.describe(model.schema()));
        json.setAll(toJson(model.folded().weights()));
        AtomicFiles.write(file, json + "\n");
    }

    private static ObjectNode toJson(Weights weights) {
        ObjectNode json = Json.object().set("inputWeights", Json.of(weights.input()));
        json.putArray("modulations")
                .addAll(weights.modulations().stream().map(Json::of).toList());
        json.set("biases", Json.of(weights.biases()));
        return json.set("outputWeights", Json.of(weights.output()));
    }

    /** Opens a run folder or a file of either format. */
    public static Model read(Path path, Parts parts) {
        Path file = Files.isDirectory(path) ? path.resolve(RunFolder.MODEL) : path;
        if (!Files.exists(file)) {
            throw new BadInputException("the model " + file + " does not exist; " + adviceFor(path));
        }
        try {
            return isJson(file)
                    ? fromJson(Json.parse(TextFiles.read(file, 1 << 29)), parts)
                    : fromTensors(Safetensors.read(file), parts);
        } catch (BadInputException e) {
            throw new BadInputException("cannot open the model " + file + ": " + e.getMessage(), e);
        }
    }

    private static String adviceFor(Path missing) {
        if (Files.exists(missing.resolve(RunFolder.CONFIG))) {
            return "finish the run with train --resume " + missing;
        }
        Path fold = missing.resolve("fold-1");
        return Files.isDirectory(fold) ? "each fold has its own, so name one, such as " + fold : "check the path";
    }

    /** A safetensors file starts with a length whose upper bytes are 0; text has no two zero bytes in a row. */
    private static boolean isJson(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] start = in.readNBytes(Long.BYTES);
            return start.length < Long.BYTES ? start.length == 0 || start[0] == '{' : start[6] != 0 || start[7] != 0;
        } catch (IOException e) {
            throw new BadInputException(AtomicFiles.reason(e), e);
        }
    }

    private static Model fromTensors(Safetensors file, Parts parts) {
        file.requireFormat(FORMAT, VERSION);
        file.verify();
        Safetensors.Tensor stack = file.tensor("modulations", 3);
        double[] values = stack.values();
        int loops = stack.shape().get(1);
        int nodes = stack.shape().get(2);
        List<DMatrixRMaj> modulations = IntStream.range(
                        0, values.length == 0 ? 0 : stack.shape().get(0))
                .mapToObj(layer -> DMatrixRMaj.wrap(
                        loops, nodes, Arrays.copyOfRange(values, layer * loops * nodes, (layer + 1) * loops * nodes)))
                .toList();
        Weights weights = new Weights(
                matrix(file, "inputWeights"), modulations, matrix(file, "biases"), matrix(file, "outputWeights"));
        JsonNode description = Json.parse(file.text("architecture"));
        Architecture shape = Descriptions.architecture(description, weights);
        Settings settings =
                working(parts, description, shape, Settings.of(Toml.flatten(Json.parse(file.text("settings")))));
        return new Model(
                network(shape, parts.neuron(settings), weights),
                SchemaJson.read(Json.parse(file.text("schema")), shape.inputs(), shape.outputs()),
                Descriptions.scaling(Json.parse(file.text("inputScaling"))),
                Descriptions.scaling(Json.parse(file.text("targetScaling"))),
                Stream.ofNullable(file.metadata().get("brightness"))
                        .mapToDouble(text -> Json.parse(text).asDouble())
                        .findAny(),
                parts.solver(settings),
                settings);
    }

    private static Model fromJson(JsonNode document, Parts parts) {
        JsonNode json = document.has("model") ? document.get("model") : document;
        String format = json.path("format").asText(JSON_FORMAT);
        if (!format.equals(JSON_FORMAT)) {
            throw new BadInputException("its format is " + format + ", and this fitdnn reads " + JSON_FORMAT
                    + "; it may need a newer fitdnn");
        }
        JsonNode input = Json.field(json, "inputWeights");
        int nodes = input.size();
        Weights weights = new Weights(
                Json.matrix(input, "inputWeights", input.path(0).size()),
                Json.list(Json.field(json, "modulations"), "modulations")
                        .map(layer -> Json.matrix(layer, "modulations", nodes))
                        .toList(),
                Json.matrix(Json.field(json, "biases"), "biases", nodes),
                Json.matrix(Json.field(json, "outputWeights"), "outputWeights", nodes + 1));
        Architecture shape = Descriptions.architecture(json, weights);
        Settings settings = working(
                parts,
                json,
                shape,
                Settings.defaults().with(Options.SOLVER, json.path("solver").asText(Options.SOLVER.defaultValue())));
        Schema schema = json.has("schema")
                ? SchemaJson.read(json.get("schema"), shape.inputs(), shape.outputs())
                : SchemaJson.plain(shape.inputs(), shape.outputs(), shape.outputMap());
        return new Model(
                network(shape, parts.neuron(settings), weights),
                schema,
                Scaling.NONE,
                Scaling.NONE,
                OptionalDouble.empty(),
                parts.solver(settings),
                settings);
    }

    /** The stored settings, made to agree with the architecture and to name a solver that can run it. */
    private static Settings working(Parts parts, JsonNode description, Architecture shape, Settings stored) {
        Settings settings = stored.with(
                        Options.NEURON, Json.field(description, "neuron").asText())
                .with(Options.NODES, shape.nodes())
                .with(Options.LAYERS, shape.layers())
                .with(Options.THETA, shape.theta())
                .with(Options.ALPHA, shape.alpha())
                .with(Options.X0, shape.x0())
                .with(Options.INPUT_MAP, shape.inputMap().label());
        parts.requireInstalled(Neuron.class, settings.get(Options.NEURON));
        parts.requireInstalled(Solver.class, settings.get(Options.SOLVER));
        return parts.withWorkingSolver(settings, false, parts.neuron(settings), parts.hardware(Settings.defaults()));
    }

    /** A value without a link would be ignored, and is more likely a sign that the layout was misunderstood. */
    private static Network network(Architecture shape, Neuron neuron, Weights weights) {
        Network network = new Network(shape, neuron, weights);
        for (DMatrixRMaj layer : network.weights().modulations()) {
            for (int i = 0; i < layer.getNumElements(); i++) {
                if (layer.get(i) != 0 && !shape.links(i / shape.nodes(), i % shape.nodes())) {
                    throw new BadInputException(
                            "the loop with delay " + shape.delays().get(i / shape.nodes()) + " has no source for node "
                                    + (i % shape.nodes() + 1) + ", so its entry in modulations must be 0");
                }
            }
        }
        return network;
    }

    private static Safetensors.Tensor tensor(DMatrixRMaj matrix) {
        return Safetensors.Tensor.of(matrix.data, matrix.numRows, matrix.numCols);
    }

    private static DMatrixRMaj matrix(Safetensors file, String name) {
        Safetensors.Tensor tensor = file.tensor(name, 2);
        return DMatrixRMaj.wrap(tensor.shape().get(0), tensor.shape().get(1), tensor.values());
    }
}
