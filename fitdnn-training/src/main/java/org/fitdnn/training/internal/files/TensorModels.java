package org.fitdnn.training.internal.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.PluginResolver;
import org.fitdnn.training.internal.text.Json;
import org.fitdnn.training.internal.text.Toml;

/** Models as safetensors: the format {@code fitdnn-model}, in version 1 for the paper's network and 2 for any other. */
final class TensorModels {
    private static final String FORMAT = "fitdnn-model";
    private static final int NEWEST = 2;

    private TensorModels() {}

    static void write(Model model, Path file, PluginResolver plugins) {
        StoredNetwork network = StoredNetwork.of(model.scheduled(), model.settings(), plugins);
        Schedule schedule = network.schedule();
        Map<String, String> metadata = Safetensors.header(FORMAT, schedule.isPaper() ? 1 : NEWEST);
        metadata.put(
                schedule.isPaper() ? "architecture" : "schedule",
                network.description().toString());
        metadata.put("schema", SchemaJson.describe(model.schema()).toString());
        metadata.put("inputScaling", describe(model.inputScaling()).toString());
        metadata.put("targetScaling", describe(model.targetScaling()).toString());
        model.brightness().ifPresent(mean -> metadata.put("brightness", Double.toString(mean)));
        if (model.fittedRows().isKnown()) {
            metadata.put("fittedRows", model.fittedRows().toText());
        }
        ObjectNode settings = Json.object();
        // Without the thread count, so that the same run gives the same file.
        model.settings()
                .with(Options.NEURON, network.specs().get(0))
                .without(Options.THREADS)
                .asMap()
                .forEach(settings::put);
        metadata.put("settings", settings.toString());
        metadata.put(
                "createdBy",
                "fitdnn "
                        + Objects.toString(TensorModels.class.getPackage().getImplementationVersion(), "(unpackaged)"));

        Parameters parameters = network.parameters();
        Map<String, Safetensors.Tensor> tensors = new LinkedHashMap<>();
        tensors.put("inputWeights", tensor(parameters.input()));
        if (schedule.isPaper()) {
            double[] stack = parameters.modulationsByLayer(schedule).stream()
                    .flatMapToDouble(layer -> Arrays.stream(layer.data))
                    .toArray();
            DMatrixRMaj biases = parameters.biasesByLayer(schedule);
            int loops = schedule.loops().size();
            tensors.put("modulations", Safetensors.Tensor.of(stack, biases.numRows, loops, biases.numCols));
            tensors.put("biases", tensor(biases));
        } else {
            tensors.put("modulations", Safetensors.Tensor.of(parameters.modulations().data, schedule.links()));
            tensors.put("biases", tensor(parameters.biases()));
        }
        tensors.put("outputWeights", tensor(parameters.output()));
        new Safetensors(metadata, tensors).write(file);
    }

    static Model read(Safetensors file, PluginResolver plugins) {
        int version = file.requireFormat(FORMAT, NEWEST);
        file.verify();
        StoredNetwork network = version == 1 ? paperNetwork(file) : scheduledNetwork(file);
        Settings settings = Settings.of(Toml.flatten(Json.parse(file.text("settings"))));
        return network.toModel(
                        plugins,
                        settings,
                        network.schema(Json.parse(file.text("schema")), settings),
                        scaling(Json.parse(file.text("inputScaling"))),
                        scaling(Json.parse(file.text("targetScaling"))),
                        Stream.ofNullable(file.metadata().get("brightness"))
                                .mapToDouble(text -> Json.parse(text).asDouble())
                                .findAny())
                .withFittedRows(Optional.ofNullable(file.metadata().get("fittedRows"))
                        .map(FittedRows::parse)
                        .orElse(FittedRows.UNKNOWN));
    }

    private static StoredNetwork paperNetwork(Safetensors file) {
        Safetensors.Tensor stack = file.tensor("modulations", 3);
        double[] values = stack.values();
        int loops = stack.shape().get(1);
        int nodes = stack.shape().get(2);
        DMatrixRMaj biases = matrix(file, "biases");
        // Without loops the stack is empty, and only the biases can vouch for the number of layers.
        int layers = values.length > 0 ? stack.shape().get(0) : biases.getNumElements() > 0 ? biases.numRows : 0;
        List<DMatrixRMaj> modulations = IntStream.range(0, layers)
                .mapToObj(layer -> DMatrixRMaj.wrap(
                        loops, nodes, Arrays.copyOfRange(values, layer * loops * nodes, (layer + 1) * loops * nodes)))
                .toList();
        return StoredNetwork.ofLayers(
                Json.parse(file.text("architecture")),
                matrix(file, "inputWeights"),
                modulations,
                biases,
                matrix(file, "outputWeights"));
    }

    private static StoredNetwork scheduledNetwork(Safetensors file) {
        double[] links = file.tensor("modulations", 1).values();
        Parameters parameters = new Parameters(
                matrix(file, "inputWeights"),
                DMatrixRMaj.wrap(1, links.length, links),
                matrix(file, "biases"),
                matrix(file, "outputWeights"));
        JsonNode description = Json.parse(file.text("schedule"));
        Schedule schedule = ScheduleJson.schedule(
                description, parameters.input().numCols - 1, parameters.output().numRows, parameters.biases());
        return new StoredNetwork(schedule, ScheduleJson.neurons(description, schedule), parameters);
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

    private static Safetensors.Tensor tensor(DMatrixRMaj matrix) {
        return Safetensors.Tensor.of(matrix.data, matrix.numRows, matrix.numCols);
    }

    private static DMatrixRMaj matrix(Safetensors file, String name) {
        Safetensors.Tensor tensor = file.tensor(name, 2);
        return DMatrixRMaj.wrap(tensor.shape().get(0), tensor.shape().get(1), tensor.values());
    }
}
