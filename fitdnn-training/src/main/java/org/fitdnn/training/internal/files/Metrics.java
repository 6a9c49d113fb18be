package org.fitdnn.training.internal.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Run;
import org.fitdnn.training.internal.text.Json;

/** The content of {@code metrics.json}. */
public final class Metrics {
    private static final Set<String> NOT_SCORES = Set.of("epoch", "trainLoss", "trainSeconds", "scoreSeconds");

    private Metrics() {}

    public static ObjectNode of(Run run, List<String> impairments) {
        ObjectNode json = Json.object().put("kernels", Kernels.name());
        run.scores().forEach(json::put);
        run.parts()
                .forEach((part, score) -> score.nmseByName().forEach((name, nmse) -> {
                    json.withArrayProperty(part + "NmseByOutput").add(nmse.isNaN() ? null : nmse);
                }));
        run.test()
                .or(run::validation)
                .map(score -> List.copyOf(score.nmseByName().keySet()))
                .filter(names -> !names.isEmpty())
                .ifPresent(names -> json.set("outputs", Json.of(names)));
        json.set("impairments", Json.of(impairments));
        json.set("delays", delays(run.model().schedule()));
        return json.set("epochs", toJson(run.epochs()));
    }

    static ArrayNode delays(Schedule schedule) {
        return Json.of(schedule.loops().stream().map(Loop::delayNumber).toList());
    }

    public static ArrayNode toJson(List<Epoch> epochs) {
        return Json.of(epochs.stream().map(Epoch::asMap).toList());
    }

    public static List<Epoch> epochs(JsonNode list) {
        return Json.list(list, "epochs")
                .map(json -> new Epoch(
                        json.path("epoch").asInt(),
                        json.path("trainLoss").asDouble(),
                        json.properties().stream()
                                .filter(entry -> !NOT_SCORES.contains(entry.getKey()))
                                .collect(Collectors.toMap(
                                        Map.Entry::getKey,
                                        entry -> entry.getValue().asDouble())),
                        json.path("trainSeconds").asDouble(),
                        json.path("scoreSeconds").asDouble()))
                .toList();
    }
}
