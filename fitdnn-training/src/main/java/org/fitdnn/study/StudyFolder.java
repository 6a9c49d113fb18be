package org.fitdnn.study;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.internal.text.FolderLock;
import org.fitdnn.training.internal.text.Json;
import org.fitdnn.training.internal.text.TextFiles;

/** Keeps each finished trial under its {@link Trial#id}. Shards may share the folder, since they never share a trial. */
public final class StudyFolder implements AutoCloseable {
    private static final String TRIALS = "trials";

    private final Path path;
    private final int shard;
    private final int shards;
    private final FolderLock lock;

    /** For a whole study. */
    public StudyFolder(Path path) {
        this(path, 1, 1);
    }

    /** For one shard, counted from 1, of so many. */
    public StudyFolder(Path path, int shard, int shards) {
        if (shard < 1 || shard > shards) {
            throw new BadInputException("a shard is I/N with I from 1 to N, not " + shard + "/" + shards);
        }
        this.path = path;
        this.shard = shard;
        this.shards = shards;
        lock = FolderLock.take(path, shards == 1 ? ".lock" : ".lock-" + shard + "-of-" + shards);
    }

    public Path path() {
        return path;
    }

    public Path modelFile(Trial trial) {
        return file(path, trial, ".safetensors");
    }

    private static Path file(Path folder, Trial trial, String suffix) {
        return folder.resolve(TRIALS).resolve(trial.id() + suffix);
    }

    /** This shard's trials that have not succeeded yet. */
    public List<Trial> pending(Study study) {
        List<Trial> all = study.trials();
        return IntStream.range(0, all.size())
                .filter(i -> i % shards == shard - 1)
                .mapToObj(all::get)
                .filter(trial -> outcome(trial).map(Outcome::failed).orElse(true))
                .toList();
    }

    public Optional<Outcome> outcome(Trial trial) {
        return outcomeIn(path, trial);
    }

    private static Optional<Outcome> outcomeIn(Path folder, Trial trial) {
        Path file = file(folder, trial, ".json");
        if (!Files.exists(file)) {
            return Optional.empty();
        }
        try {
            JsonNode json = Json.parse(TextFiles.read(file, 16 << 20));
            Map<String, Double> metrics = new LinkedHashMap<>();
            Json.field(json, "metrics")
                    .properties()
                    .forEach(metric ->
                            metrics.put(metric.getKey(), metric.getValue().asDouble()));
            return Optional.of(new Outcome(
                    metrics, json.path("seconds").asDouble(), json.path("error").asText()));
        } catch (BadInputException e) {
            throw new BadInputException(file + ": " + e.getMessage() + ". Remove it to run that trial again", e);
        }
    }

    public void record(Trial trial, Outcome outcome) {
        ObjectNode json = Json.object();
        trial.settings().asMap().forEach(json.putObject("settings")::put);
        outcome.metrics().forEach(json.putObject("metrics")::put);
        AtomicFiles.write(
                file(path, trial, ".json"),
                json.put("seconds", outcome.seconds())
                                .put("error", outcome.error())
                                .toPrettyString() + "\n");
    }

    /** Takes over what another folder has of the pending trials. */
    public void merge(Study study, Path other) {
        if (!Files.isDirectory(other.resolve(TRIALS))) {
            throw new BadInputException(other + " holds no trials to merge");
        }
        for (Trial trial : pending(study)) {
            Path model = file(other, trial, ".safetensors");
            if (Files.exists(model)) {
                AtomicFiles.write(modelFile(trial), out -> Files.copy(model, out));
            }
            outcomeIn(other, trial).ifPresent(outcome -> record(trial, outcome));
        }
    }

    /** Runs the pending trials here, so many at a time. {@code finished} is called on this thread. */
    public void run(Study study, TrialRunner runner, int jobs, BiConsumer<Trial, Outcome> finished) {
        List<Trial> trials = pending(study);
        ExecutorService pool = Executors.newFixedThreadPool(jobs);
        try {
            CompletionService<Map.Entry<Trial, Outcome>> results = new ExecutorCompletionService<>(pool);
            List<Future<Map.Entry<Trial, Outcome>>> submitted = trials.stream()
                    .map(trial -> results.submit(() -> Map.entry(trial, runner.run(trial, modelFile(trial)))))
                    .toList();
            for (int left = submitted.size(); left > 0; left--) {
                Map.Entry<Trial, Outcome> result = results.take().get();
                record(result.getKey(), result.getValue());
                finished.accept(result.getKey(), result.getValue());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the study was stopped");
        } catch (ExecutionException e) {
            throw new IllegalStateException(e.getCause());
        } finally {
            pool.shutdownNow();
        }
    }

    @Override
    public void close() {
        lock.close();
    }
}
