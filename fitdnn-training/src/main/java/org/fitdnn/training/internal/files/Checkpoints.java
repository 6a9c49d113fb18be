package org.fitdnn.training.internal.files;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.Model;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.internal.engine.FloatWeights;
import org.fitdnn.training.internal.fit.State;
import org.fitdnn.training.internal.fit.Trainer;
import org.fitdnn.training.internal.setup.Plan;
import org.fitdnn.training.internal.setup.PluginResolver;
import org.fitdnn.training.internal.text.Json;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a training's state in its run folder (format {@code fitdnn-checkpoint}), and snapshots of its model. Weights are
 * stored in float32, so that a resumed run has the same bits. Version 1, for the paper's network, holds the five padded
 * arrays of {@link FloatWeights}. Version 2, for any other, holds the four blocks of {@link Parameters} without padding.
 */
public final class Checkpoints implements Trainer.Keeper {
    private static final String FORMAT = "fitdnn-checkpoint";
    private static final int NEWEST = 2;
    private static final List<String> ARRAYS = List.of("input", "modulations", "biases", "output", "outputBias");
    private static final List<String> BLOCKS = List.of("inputWeights", "modulations", "biases", "outputWeights");

    /** Epochs of a small data set take less time than writing a file. */
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

    private final RunFolder folder;
    private final PluginResolver plugins;
    private final Path file;
    private final String fingerprint;
    private final String digest;
    private @Nullable State unsaved;
    private long savedAt = System.nanoTime();

    public Checkpoints(RunFolder folder, Plan plan, PluginResolver plugins) {
        this.folder = folder;
        this.plugins = plugins;
        file = folder.file(RunFolder.CHECKPOINT);
        fingerprint = Fingerprints.ofSome(plan.split().train());
        digest = Fingerprints.ofAll(plan.split(), plan.start());
    }

    @Override
    public void keep(State state, Model model) {
        int epoch = state.epochs().size();
        if (Integer.bitCount(epoch) <= 1) {
            ModelFiles.write(model, folder.snapshot(epoch), plugins);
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
        Schedule schedule = state.weights().schedule();
        Map<String, String> metadata = Safetensors.header(FORMAT, versionFor(schedule));
        metadata.put("data", fingerprint);
        metadata.put("allData", digest);
        metadata.put("delays", Metrics.delays(schedule).toString());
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

    private static int versionFor(Schedule schedule) {
        return schedule.isPaper() ? 1 : NEWEST;
    }

    /** The stored state, or else the first. */
    public State restore(State first) {
        if (!Files.exists(file)) {
            return first;
        }
        try {
            Safetensors stored = Safetensors.read(file);
            int version = stored.requireFormat(FORMAT, NEWEST);
            stored.verify();
            // Release 0.1.0 kept only the fingerprint of some rows.
            if (!stored.text("data").equals(fingerprint)
                    || !stored.metadata().getOrDefault("allData", digest).equals(digest)) {
                throw new BadInputException(
                        "it was made on other training data, or beside another validation or test part");
            }
            Schedule schedule = withStoredLoops(
                    first.weights().schedule(), Json.numbers(Json.parse(stored.text("delays")), "delays"));
            if (version != versionFor(schedule)) {
                throw misfit();
            }
            return new State(
                    get(stored, "weights", schedule),
                    IntStream.range(0, first.optimizer().size())
                            .mapToObj(i -> get(stored, "optimizer" + i, schedule))
                            .toList(),
                    Metrics.epochs(Json.parse(stored.text("epochs"))),
                    Optional.ofNullable(stored.metadata().get("bestEpoch"))
                            .map(epoch -> new State.Best(Json.parse(epoch).asInt(), get(stored, "best", schedule))));
        } catch (BadInputException e) {
            throw new BadInputException(
                    "cannot resume from " + file + ": " + e.getMessage() + ". Remove it to start the run again", e);
        }
    }

    /** Learned delays leave some of the first loops. */
    private static Schedule withStoredLoops(Schedule first, double[] delays) {
        List<Integer> kept = new ArrayList<>();
        for (int loop = 0; loop < first.loops().size() && kept.size() < delays.length; loop++) {
            if (first.loops().get(loop).delay() == delays[kept.size()]) {
                kept.add(loop);
            }
        }
        if (kept.size() < delays.length) {
            throw misfit();
        }
        return first.withLoops(kept);
    }

    private static void put(Map<String, Safetensors.Tensor> tensors, String name, FloatWeights weights) {
        if (versionFor(weights.schedule()) == 1) {
            IntStream.range(0, ARRAYS.size())
                    .forEach(part -> tensors.put(
                            name + "." + ARRAYS.get(part),
                            Safetensors.Tensor.of(weights.arrays().get(part))));
            return;
        }
        List<DMatrixRMaj> blocks = weights.toParameters().blocks();
        for (int part = 0; part < BLOCKS.size(); part++) {
            float[] values = new float[blocks.get(part).getNumElements()];
            for (int i = 0; i < values.length; i++) {
                values[i] = (float) blocks.get(part).get(i);
            }
            tensors.put(name + "." + BLOCKS.get(part), Safetensors.Tensor.of(values));
        }
    }

    private static FloatWeights get(Safetensors stored, String name, Schedule schedule) {
        if (versionFor(schedule) == 1) {
            FloatWeights weights = new FloatWeights(schedule);
            for (int part = 0; part < ARRAYS.size(); part++) {
                float[] array = weights.arrays().get(part);
                tensor(stored, name + "." + ARRAYS.get(part), array.length)
                        .bytes()
                        .asFloatBuffer()
                        .get(array);
            }
            return weights;
        }
        Parameters parameters = Parameters.zeros(schedule);
        for (int part = 0; part < BLOCKS.size(); part++) {
            DMatrixRMaj block = parameters.blocks().get(part);
            block.setData(tensor(stored, name + "." + BLOCKS.get(part), block.getNumElements())
                    .values());
        }
        return FloatWeights.of(schedule, parameters);
    }

    private static Safetensors.Tensor tensor(Safetensors stored, String name, int length) {
        Safetensors.Tensor tensor = stored.tensor(name, 1);
        if (!tensor.type().equals("F32") || tensor.bytes().capacity() != (long) Float.BYTES * length) {
            throw misfit();
        }
        return tensor;
    }

    private static BadInputException misfit() {
        return new BadInputException("it does not fit the network in " + RunFolder.CONFIG);
    }
}
