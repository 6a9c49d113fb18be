package org.fitdnn.datasets.internal.samples;

import java.util.Arrays;
import java.util.List;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.jspecify.annotations.Nullable;

/** Samples that have been fitted to a schema. Pixels are divided by the value of white as they are read. */
final class StoredDataset implements Dataset {
    private final Schema schema;
    private final NumberRows inputs;
    private final int white;
    private final boolean invert;
    private final int[] labels;
    private final @Nullable NumberRows values;
    private final List<String> names;

    StoredDataset(
            Schema schema,
            NumberRows inputs,
            int white,
            boolean invert,
            int[] labels,
            @Nullable NumberRows values,
            List<String> names) {
        if (invert && schema.image() == null) {
            throw new BadInputException("--invert is for pictures, and these samples are not");
        }
        this.schema = schema;
        this.inputs = inputs;
        this.white = white;
        this.invert = invert;
        this.labels = labels;
        this.values = values;
        this.names = names;
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public int size() {
        return inputs.size();
    }

    @Override
    public double[] input(int sample) {
        double[] input = inputs.row(sample);
        for (int i = 0; white != 1 && i < input.length; i++) {
            input[i] /= white;
        }
        return invert ? Arrays.stream(input).map(pixel -> 1 - pixel).toArray() : input;
    }

    @Override
    public void readInput(int sample, float[] into, int offset) {
        if (white == 1 || invert || !inputs.readPixels(sample, into, offset)) {
            Dataset.super.readInput(sample, into, offset);
        }
    }

    @Override
    public double[] target(int sample) {
        double[] target = values == null ? new double[schema.outputs()] : values.row(sample);
        if (labels.length > 0) {
            target[labels[sample]] = 1;
        }
        return target;
    }

    @Override
    public void readTarget(int sample, float[] into, int offset) {
        if (labels.length == 0) {
            Dataset.super.readTarget(sample, into, offset);
            return;
        }
        Arrays.fill(into, offset, offset + schema.outputs(), 0);
        into[offset + labels[sample]] = 1;
    }

    @Override
    public int label(int sample) {
        return labels.length == 0 ? Dataset.super.label(sample) : labels[sample];
    }

    @Override
    public String name(int sample) {
        return names.isEmpty() ? Dataset.super.name(sample) : names.get(sample);
    }
}
