package org.fitdnn.training.internal.engine;

import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.View;

/** Some samples on their way through the network, one padded row each. Threads may work on different rows. */
public final class Signals {
    final int inputWidth;
    final int width;
    final int outputWidth;
    /** [u; 1]. */
    final float[] inputs;

    final float[] targets;
    /** W_in [u; 1]; after the backward pass, the gradient in it. */
    final float[] projected;
    /** What W_out multiplies: the read-out, after any whitening and dropout. */
    final float[] features;
    /** ŷ; for the backward pass, a multiple of ŷ − y. */
    final float[] outputs;
    /** Each row's {@link DelayEquation#sample number}, and the key of its dropout. */
    final long[] numbers;

    final long[] keys;

    public Signals(Architecture shape, int rows) {
        inputWidth = Kernels.padded(shape.inputs() + 1);
        width = Kernels.padded(shape.nodes());
        outputWidth = Kernels.padded(shape.outputs());
        inputs = new float[rows * inputWidth];
        targets = new float[rows * outputWidth];
        projected = new float[rows * width];
        features = new float[rows * width];
        outputs = new float[rows * outputWidth];
        numbers = new long[rows];
        keys = new long[rows];
        for (int row = 0; row < rows; row++) {
            inputs[row * inputWidth + shape.inputs()] = 1;
        }
    }

    View inputs(int row) {
        return View.rows(inputs, inputWidth).from(row, 0);
    }

    View projected(int row) {
        return View.rows(projected, width).from(row, 0);
    }

    View features(int row) {
        return View.rows(features, width).from(row, 0);
    }

    View outputs(int row) {
        return View.rows(outputs, outputWidth).from(row, 0);
    }
}
