package org.fitdnn.training.internal.engine;

import java.util.List;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;

/**
 * The training samples of one epoch, shuffled and augmented. All that is random in a sample is keyed by the seed, the
 * epoch and its place, so neither the threads nor a resumed run can change it.
 */
public final class Feed {
    private final Dataset data;
    private final Schema schema;
    private final List<Augmentation> augmentations;
    private final Conditioning conditioning;
    private final double dropout;
    private final long epochKey;
    private final long firstNumber;
    private final int[] order;

    /** Epochs are counted from 0. */
    public Feed(
            Dataset data,
            List<Augmentation> augmentations,
            Conditioning conditioning,
            double dropout,
            long seed,
            int epoch) {
        this.data = data;
        this.augmentations = augmentations;
        this.conditioning = conditioning;
        this.dropout = dropout;
        schema = data.schema();
        epochKey = RandomStream.key(RandomStream.key(seed, "samples"), epoch);
        // Scoring numbers its samples from 0; training must not meet the same hardware noise.
        firstNumber = (1L << 32) + (long) epoch * data.size();
        order = new RandomStream(RandomStream.key(epochKey, "order")).permutation(data.size());
    }

    public int size() {
        return order.length;
    }

    /** Puts the samples from a place in the epoch into rows. */
    void load(int place, Signals signals, int first, int rows) {
        for (int i = 0; i < rows; i++) {
            int row = first + i;
            int at = row * signals.inputWidth;
            long key = RandomStream.key(epochKey, place + i);
            data.drawInput(order[place + i], key, signals.inputs, at);
            for (int step = 0; step < augmentations.size(); step++) {
                augmentations.get(step).apply(signals.inputs, at, schema, RandomStream.key(key, step));
            }
            conditioning.centre(signals.inputs, at);
            if (dropout > 0) {
                Dropout.apply(dropout, RandomStream.key(key, "input"), signals.inputs, at, schema.features());
            }
            data.readTarget(order[place + i], signals.targets, row * signals.outputWidth);
            signals.keys[row] = key;
            signals.numbers[row] = firstNumber + place + i;
        }
    }
}
