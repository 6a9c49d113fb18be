package org.fitdnn.training.internal.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.Inheritance;
import org.fitdnn.training.internal.setup.LabChoice;
import org.fitdnn.training.internal.setup.Numerics;
import org.fitdnn.training.internal.setup.PluginResolver;
import org.fitdnn.training.internal.text.Json;
import org.fitdnn.training.internal.text.Toml;

/** Models as JSON: {@code fitdnn-json-1} for the paper's network, and {@code fitdnn-json-2} for any other. */
final class JsonModels {
    private static final String PAPER = "fitdnn-json-1";
    private static final String GENERAL = "fitdnn-json-2";

    /** How a series model meets its data. */
    private static final List<Parameter<?>> SERIES = List.of(
            Options.WASHOUT, Options.SCAN, Options.POOL, DataOptions.HORIZON, DataOptions.LAG, DataOptions.SEQUENCE);

    private static final List<Parameter<?>> LAB =
            List.of(Options.LAB, Options.HARDWARE, Options.BACK_TO_BACK, Options.PAUSE);

    private JsonModels() {}

    /** Preprocessing is folded into the weights, so that a reader needs nothing else. The rest is optional. */
    static void write(Model model, Path file, PluginResolver plugins) {
        StoredNetwork network = StoredNetwork.of(model.foldedSchedule(), model.settings(), plugins);
        Schedule schedule = network.schedule();
        boolean paper = schedule.isPaper();
        ObjectNode json = Json.object().put("format", paper ? PAPER : GENERAL).setAll(network.description());
        json.put("solver", Numerics.specOf(plugins.catalog(), model.settings()));
        json.set("schema", SchemaJson.describe(model.schema()));
        if (schedule.carry()) {
            ObjectNode series = json.putObject("series");
            SERIES.forEach(
                    option -> series.putPOJO(option.name(), model.settings().get(option)));
        }
        Parameters parameters = network.parameters();
        json.set("inputWeights", Json.of(parameters.input()));
        if (paper) {
            json.putArray("modulations")
                    .addAll(parameters.modulationsByLayer(schedule).stream()
                            .map(Json::of)
                            .toList());
            json.set("biases", Json.of(parameters.biasesByLayer(schedule)));
        } else {
            json.set("modulations", Json.of(parameters.modulationsBySlot(schedule)));
            json.set("biases", Json.of(parameters.biases()));
        }
        json.set("outputWeights", Json.of(parameters.output()));
        describeData(model, json);
        if (LabChoice.hasLab(model.settings())) {
            model.settings().only(LAB).asMap().forEach(json.putObject("lab")::put);
        }
        AtomicFiles.write(file, json + "\n");
    }

    private static void describeData(Model model, ObjectNode json) {
        if (!model.inputScaling().isNone() || !model.targetScaling().isNone()) {
            json.putObject("folded")
                    .<ObjectNode>set("inputScaling", TensorModels.describe(model.inputScaling()))
                    .set("targetScaling", TensorModels.describe(model.targetScaling()));
        }
        Inheritance.portable(model)
                .asMap()
                .forEach((name, text) -> json.withObjectProperty("data").put(name, text));
        if (model.fittedRows().isKnown()) {
            json.put("fittedRows", model.fittedRows().toText());
        }
    }

    static Model read(JsonNode document, PluginResolver plugins) {
        JsonNode json = document.has("model") ? document.get("model") : document;
        String format = json.path("format").asText(PAPER);
        if (!format.equals(PAPER) && !format.equals(GENERAL)) {
            throw new BadInputException("its format is " + format + ", and this fitdnn reads " + PAPER + " and "
                    + GENERAL + "; it may need a newer fitdnn");
        }
        StoredNetwork network = format.equals(PAPER) ? paperNetwork(json) : scheduledNetwork(json);
        Schedule schedule = network.schedule();
        Settings settings = Settings.of(Toml.flatten(json.path("data")))
                .only(Inheritance.PORTABLE)
                .with(Settings.of(Toml.flatten(json.path("series"))).only(SERIES))
                .with(Settings.of(Toml.flatten(json.path("lab"))).only(LAB))
                .with(Options.SOLVER, json.path("solver").asText(Options.SOLVER.defaultValue()));
        Schema schema = json.has("schema")
                ? network.schema(json.get("schema"), settings)
                : SchemaJson.plain(schedule.inputs(), schedule.outputs(), schedule.outputMap());
        Unfolding unfolding = json.has("folded")
                ? new Unfolding(
                        TensorModels.scaling(Json.field(json.get("folded"), "inputScaling")),
                        TensorModels.scaling(Json.field(json.get("folded"), "targetScaling")))
                : Unfolding.guessed(network);
        return unfolding
                .of(network)
                .toModel(plugins, settings, schema, unfolding.inputs(), unfolding.targets(), OptionalDouble.empty())
                .withFittedRows(
                        json.has("fittedRows")
                                ? FittedRows.parse(json.get("fittedRows").asText())
                                : FittedRows.UNKNOWN);
    }

    private static StoredNetwork paperNetwork(JsonNode json) {
        DMatrixRMaj input = matrix(json, "inputWeights");
        int nodes = input.numRows;
        return StoredNetwork.ofLayers(
                json,
                input,
                Json.list(Json.field(json, "modulations"), "modulations")
                        .map(layer -> Json.matrix(layer, "modulations", nodes))
                        .toList(),
                Json.matrix(Json.field(json, "biases"), "biases", nodes),
                Json.matrix(Json.field(json, "outputWeights"), "outputWeights", nodes + 1));
    }

    private static StoredNetwork scheduledNetwork(JsonNode json) {
        DMatrixRMaj input = matrix(json, "inputWeights");
        DMatrixRMaj output = matrix(json, "outputWeights");
        DMatrixRMaj biases = matrix(json, "biases");
        Schedule schedule = ScheduleJson.schedule(json, input.numCols - 1, output.numRows, biases);
        DMatrixRMaj bySlot = Json.matrix(Json.field(json, "modulations"), "modulations", schedule.period());
        if (bySlot.numRows != schedule.loops().size()) {
            throw new BadInputException("modulations must have one row for each of the "
                    + schedule.loops().size() + " loops, not " + bySlot.numRows);
        }
        DMatrixRMaj links = new DMatrixRMaj(1, schedule.links());
        for (int loop = 0; loop < bySlot.numRows; loop++) {
            for (int slot = 0; slot < bySlot.numCols; slot++) {
                int link = schedule.link(loop, slot);
                if (link >= 0) {
                    links.set(link, bySlot.get(loop, slot));
                } else if (bySlot.get(loop, slot) != 0) {
                    throw new BadInputException("loop " + loop + " is not open in slot " + slot
                            + ", so its entry in modulations must be 0");
                }
            }
        }
        return new StoredNetwork(
                schedule, ScheduleJson.neurons(json, schedule), new Parameters(input, links, biases, output));
    }

    private static DMatrixRMaj matrix(JsonNode json, String name) {
        JsonNode rows = Json.field(json, name);
        return Json.matrix(rows, name, rows.path(0).size());
    }
}
