package org.fitdnn.api.data;

import java.util.Arrays;
import org.fitdnn.api.BadInputException;

/** Samples that a program holds as arrays. */
final class ArrayDataset implements Dataset {
    private final Schema schema;
    private final double[][] inputs;
    private final double[][] targets;

    ArrayDataset(Schema schema, double[][] inputs, double[][] targets) {
        if (inputs.length != targets.length) {
            throw new BadInputException("there are " + inputs.length + " inputs but " + targets.length + " targets");
        }
        for (int row = 0; row < inputs.length; row++) {
            requireRow("input", row, inputs[row], schema.features());
            requireRow("target", row, targets[row], schema.outputs());
        }
        this.schema = schema;
        this.inputs = inputs;
        this.targets = targets;
    }

    private static void requireRow(String what, int row, double[] values, int length) {
        if (values.length != length) {
            throw new BadInputException(what + " " + (row + 1) + " has " + values.length + " values, not " + length);
        }
        if (!Arrays.stream(values).allMatch(Double::isFinite)) {
            throw new BadInputException(what + " " + (row + 1) + " holds a value that is not a finite number");
        }
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public int size() {
        return inputs.length;
    }

    @Override
    public double[] input(int sample) {
        return inputs[sample].clone();
    }

    @Override
    public double[] target(int sample) {
        return targets[sample].clone();
    }
}
