package org.fitdnn.training.internal.files;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.training.Model;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.internal.engine.FloatWeights;
import org.fitdnn.training.internal.fit.State;
import org.fitdnn.training.internal.fit.Trainer;
import org.fitdnn.training.internal.text.Json;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a training's state in its run folder (format {@code fitdnn-checkpoint}), and snapshots of its model. Each set of
 * weights is stored as the five padded float32 arrays of {@link FloatWeights}, so that a resumed run has the same bits.
 */
public final class Checkpoints implements Trainer.Keeper {
    private static final String FORMAT = "fitdnn-checkpoint";
    private static final int VERSION = 1;
    private static final List<String> ARRAYS = List.of("input", "modulations", "biases", "output", "outputBias");
    /** Epochs of a small data set take less time than writing a file. */
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

    private final RunFolder folder;
    private final Path file;
    private final String fingerprint;
    private @Nullable State unsaved;
    private long savedAt = System.nanoTime();

    public Checkpoints(RunFolder folder, Dataset train) {
        this.folder = folder;
        file = folder.path().resolve(RunFolder.CHECKPOINT);
        long hash = train.size();
        for (int sample = 0; sample < train.size(); sample += 1 + train.size() / 256) {
            hash = 31 * (31 * hash + Arrays.hashCode(train.input(sample))) + Arrays.hashCode(train.target(sample));
        }
        fingerprint = Long.toHexString(hash);
    }

    @Override
    public void keep(State state, Model model) {
        int epoch = state.epochs().size();
        if (Integer.bitCount(epoch) <= 1) {
            ModelFiles.write(model, folder.snapshot(epoch));
        }
        unsaved = state;
        if (epoch == 1 || System.nanoTime() - savedAt > PAUSE_NANOS) {
            flush();
        }
    }

    /** Writes the last state that was kept, if that has not happened yet. */
    public void flush() {
        State state = unsaved;
        if (state == null) {
            return;
        }
        unsaved = null;
        Map<String, String> metadata = Safetensors.header(FORMAT, VERSION);
        metadata.put("data", fingerprint);
        metadata.put("delays", Json.of(state.weights().shape().delays()).toString());
        metadata.put("epochs", Metrics.toJson(state.epochs()).toString());
        Map<String, Safetensors.Tensor> tensors = new LinkedHashMap<>();
        put(tensors, "weights", state.weights());
        for (int i = 0; i < state.optimizer().size(); i++) {
            put(tensors, "optimizer" + i, state.optimizer().get(i));
        }
        state.best().ifPresent(best -> {
            metadata.put("bestEpoch", Integer.toString(best.epoch()));
            put(tensors, "best", best.weights());
        });
        new Safetensors(metadata, tensors).write(file);
        savedAt = System.nanoTime();
    }

    /** The stored state, or else the first. */
    public State restore(State first) {
        if (!Files.exists(file)) {
            return first;
        }
        try {
            Safetensors stored = Safetensors.read(file);
            stored.requireFormat(FORMAT, VERSION);
            stored.verify();
            if (!stored.text("data").equals(fingerprint)) {
                throw new BadInputException("it was made on other training data");
            }
            Architecture shape =
                    first.weights().shape().withDelays(Json.integers(Json.parse(stored.text("delays")), "delays"));
            return new State(
                    get(stored, "weights", shape),
                    IntStream.range(0, first.optimizer().size())
                            .mapToObj(i -> get(stored, "optimizer" + i, shape))
                            .toList(),
                    Metrics.epochs(Json.parse(stored.text("epochs"))),
                    Optional.ofNullable(stored.metadata().get("bestEpoch"))
                            .map(epoch -> new State.Best(Json.parse(epoch).asInt(), get(stored, "best", shape))));
        } catch (BadInputException e) {
            throw new BadInputException(
                    "cannot resume from " + file + ": " + e.getMessage() + ". Remove it to start the run again", e);
        }
    }

    private static void put(Map<String, Safetensors.Tensor> tensors, String name, FloatWeights weights) {
        for (int part = 0; part < ARRAYS.size(); part++) {
            tensors.put(
                    name + "." + ARRAYS.get(part),
                    Safetensors.Tensor.of(weights.arrays().get(part)));
        }
    }

    private static FloatWeights get(Safetensors stored, String name, Architecture shape) {
        FloatWeights weights = new FloatWeights(shape);
        for (int part = 0; part < ARRAYS.size(); part++) {
            Safetensors.Tensor tensor = stored.tensor(name + "." + ARRAYS.get(part), 1);
            float[] array = weights.arrays().get(part);
            if (tensor.bytes().capacity() != (long) Float.BYTES * array.length) {
                throw new BadInputException("it does not fit the network in " + RunFolder.CONFIG);
            }
            tensor.bytes().asFloatBuffer().get(array);
        }
        return weights;
    }
}
