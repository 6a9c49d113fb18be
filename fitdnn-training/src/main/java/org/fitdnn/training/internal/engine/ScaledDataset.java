package org.fitdnn.training.internal.engine;

import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.Model;

/** A data set in a network's units. Scaling precedes rounding, so a large offset costs a column no digits. */
final class ScaledDataset implements Dataset {
    private final Dataset raw;
    private final Model model;

    private ScaledDataset(Dataset raw, Model model) {
        this.raw = raw;
        this.model = model;
    }

    static Dataset of(Dataset raw, Model model) {
        return model.inputScaling().isNone() && model.targetScaling().isNone() ? raw : new ScaledDataset(raw, model);
    }

    @Override
    public Schema schema() {
        return raw.schema();
    }

    @Override
    public int size() {
        return raw.size();
    }

    @Override
    public double[] input(int sample) {
        return model.inputScaling().apply(raw.input(sample));
    }

    @Override
    public double[] target(int sample) {
        return model.targetScaling().apply(raw.target(sample));
    }

    @Override
    public int[] sequenceStarts() {
        return raw.sequenceStarts();
    }

    @Override
    public boolean hasTarget(int sample) {
        return raw.hasTarget(sample);
    }

    @Override
    public int label(int sample) {
        return raw.label(sample);
    }
}
