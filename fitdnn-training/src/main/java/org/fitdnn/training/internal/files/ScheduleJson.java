package org.fitdnn.training.internal.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Port;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleBuilder;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.training.internal.text.Json;

/** The JSON forms of a schedule: the paper's case in format 1, and any other in format 2. */
final class ScheduleJson {
    private ScheduleJson() {}

    /** The neurons are given as their specs. */
    static ObjectNode describe(Schedule schedule, List<String> specs) {
        if (schedule.isPaper()) {
            return Json.object()
                    .put("alpha", schedule.neurons().get(0).alpha())
                    .put("theta", schedule.theta())
                    .put("x0", schedule.neurons().get(0).x0())
                    .put("neuron", specs.get(0))
                    .put("inputMap", schedule.inputMap().label())
                    .put("output", schedule.outputMap().label())
                    .set("delays", Metrics.delays(schedule));
        }
        ObjectNode json = Json.object()
                .put("theta", schedule.theta())
                .put("period", schedule.period())
                .put("carry", schedule.carry())
                .put("inputMap", schedule.inputMap().label())
                .put("output", schedule.outputMap().label());
        ArrayNode neurons = json.putArray("neurons");
        for (int k = 0; k < specs.size(); k++) {
            neurons.addObject()
                    .put("neuron", specs.get(k))
                    .put("alpha", schedule.neurons().get(k).alpha())
                    .put("x0", schedule.neurons().get(k).x0());
        }
        ArrayNode loops = json.putArray("loops");
        for (Loop loop : schedule.loops()) {
            ArrayNode open = loops.addObject()
                    .put("from", loop.from())
                    .put("to", loop.to())
                    .putPOJO("delay", loop.delayNumber())
                    .putArray("open");
            loop.open().forEach(span -> open.addArray().add(span.start()).add(span.end()));
        }
        describe(schedule.inputPorts(), json.putArray("inputs"));
        describe(schedule.readoutPorts(), json.putArray("readouts"));
        return json.set(
                "layers", Json.of(schedule.layers().stream().map(Span::length).toList()));
    }

    private static void describe(List<Port> ports, ArrayNode list) {
        ports.forEach(port -> list.addObject()
                .put("neuron", port.neuron())
                .put("start", port.slots().start())
                .put("end", port.slots().end()));
    }

    /** Format 1, whose sizes are those of its weights. */
    static Schedule paper(JsonNode json, int inputs, int nodes, int layers, int outputs) {
        List<Integer> delays = Json.integers(Json.field(json, "delays"), "delays");
        Schedule.Relaxation neuron = new Schedule.Relaxation(number(json, "alpha"), number(json, "x0"));
        return withConstants(json, Schedule.paper(inputs, nodes, layers, outputs, delays, neuron))
                .build();
    }

    private static ScheduleBuilder withConstants(JsonNode json, ScheduleBuilder builder) {
        return builder.theta(number(json, "theta"))
                .inputMap(InputMap.named(Json.field(json, "inputMap").asText()))
                .outputMap(OutputMap.named(Json.field(json, "output").asText()));
    }

    /** Format 2, for M inputs and P outputs. Its biases come first, so that a period is believed only if they fill it. */
    static Schedule schedule(JsonNode json, int inputs, int outputs, DMatrixRMaj biases) {
        if (whole(json, "period") != biases.numCols || list(json, "neurons").count() != biases.numRows) {
            throw new BadInputException(
                    "biases must have one row for each neuron, and one column for each slot of the period");
        }
        if (!Json.field(json, "carry").isBoolean()) {
            throw new BadInputException("carry must be true or false");
        }
        ScheduleBuilder builder = withConstants(json, Schedule.builder(biases.numCols, inputs, outputs))
                .carry(json.get("carry").asBoolean());
        list(json, "neurons").forEach(neuron -> builder.neuron(number(neuron, "alpha"), number(neuron, "x0")));
        list(json, "loops")
                .forEach(loop -> builder.loop(
                        whole(loop, "from"),
                        whole(loop, "to"),
                        number(loop, "delay"),
                        list(loop, "open").map(ScheduleJson::span).toList()));
        list(json, "inputs")
                .forEach(port -> builder.input(whole(port, "neuron"), whole(port, "start"), whole(port, "end")));
        list(json, "readouts")
                .forEach(port -> builder.readout(whole(port, "neuron"), whole(port, "start"), whole(port, "end")));
        if (json.has("layers")) {
            Json.integers(json.get("layers"), "layers").forEach(builder::layer);
        }
        return builder.build();
    }

    /** The specs of the neurons, in either format. */
    static List<String> neurons(JsonNode json, Schedule schedule) {
        return (schedule.isPaper() ? Stream.of(json) : list(json, "neurons"))
                .map(neuron -> Json.field(neuron, "neuron").asText())
                .toList();
    }

    private static Span span(JsonNode range) {
        List<Integer> ends = Json.integers(range, "open");
        if (ends.size() != 2) {
            throw new BadInputException("each range in open must be [start, end]");
        }
        return new Span(ends.get(0), ends.get(1));
    }

    private static Stream<JsonNode> list(JsonNode json, String name) {
        return Json.list(Json.field(json, name), name);
    }

    private static int whole(JsonNode json, String name) {
        double value = number(json, name);
        if (value != (int) value) {
            throw new BadInputException(name + " must be a whole number");
        }
        return (int) value;
    }

    private static double number(JsonNode json, String name) {
        return Json.number(Json.field(json, name), name);
    }
}
