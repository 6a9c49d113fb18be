package org.fitdnn.spark;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.fitdnn.Fitdnn;
import org.fitdnn.study.Outcome;
import org.fitdnn.study.Trial;
import org.fitdnn.study.TrialRunner;
import org.fitdnn.training.Settings;

/**
 * A trial as it travels to an executor.
 *
 * @param settings its settings, whose paths are those of the {@link Shipment}
 * @param cosineSamples as in {@link Trial}
 * @param plugins the plug-ins, likewise
 */
record RemoteTrial(Map<String, String> settings, int cosineSamples, List<String> plugins) implements Serializable {
    /** The tasks of one executor share a runner, and so its loaded data. */
    private static final Map<List<Path>, TrialRunner> RUNNERS = new ConcurrentHashMap<>();

    /** What travels back. */
    static final class Result implements Serializable {
        private static final long serialVersionUID = 1;

        final Outcome outcome;
        final byte[] model;

        Result(Outcome outcome, byte[] model) {
            this.outcome = outcome;
            this.model = model;
        }
    }

    Result run() throws IOException {
        Map<String, String> local = new HashMap<>(settings);
        local.replaceAll((name, text) -> Shipment.arrived(text));
        TrialRunner runner = RUNNERS.computeIfAbsent(
                plugins.stream().map(Shipment::arrived).map(Path::of).toList(),
                jars -> new TrialRunner(Fitdnn.withPlugins(jars)));
        Path model = Files.createTempFile("fitdnn-trial", ".safetensors");
        try {
            return new Result(
                    runner.run(new Trial(Map.of(), Settings.of(local), cosineSamples), model),
                    Files.readAllBytes(model));
        } finally {
            Files.delete(model);
        }
    }
}
