package org.fitdnn.training.internal.engine;

import java.util.List;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.data.Dataset;

/**
 * What is done to a sample before it is trained on.
 *
 * @param augmentations applied in order
 * @param conditioning centres it
 * @param dropout the share of its inputs that are dropped
 */
public record Preparation(List<Augmentation> augmentations, Conditioning conditioning, double dropout) {
    /** Draws a sample and augments it. */
    void draw(Dataset data, int sample, long key, float[] into, int at) {
        data.drawInput(sample, key, into, at);
        for (int step = 0; step < augmentations.size(); step++) {
            augmentations.get(step).apply(into, at, data.schema(), RandomStream.key(key, step));
        }
    }

    /** Centres the inputs of one period, and drops some. */
    void finish(long key, float[] values, int at, int inputs) {
        conditioning.centre(values, at);
        if (dropout > 0) {
            Dropout.apply(dropout, RandomStream.key(key, "input"), values, at, inputs);
        }
    }
}
