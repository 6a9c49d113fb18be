package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.View;

/**
 * Some samples on their way through the network, one padded row each. Threads may work on different rows. The steps of
 * several streams lie as in a {@link Batch}: the first step of each, then the second of each.
 */
final class PassRows {
    final Schedule schedule;
    final int inputWidth;
    final int driveWidth;
    final int readoutWidth;
    final int outputWidth;

    /** [u; 1]. */
    final float[] inputs;

    final float[] targets;

    /** W_in [u; 1]; after the backward pass, the gradient in it. */
    final float[] projected;

    /** What W_out multiplies: the read-out, after any whitening and dropout. */
    final float[] features;

    /** ŷ. */
    final float[] outputs;

    /** The gradient in the scores, which is a multiple of ŷ − y. */
    final float[] errors;

    /** Each row's share in its stream's pooled read-out, and whether its output counts. */
    final float[] shares;

    final boolean[] counts;

    /** Each row's number, which keys its hardware noise, and the key of its augmentation and dropout. */
    final long[] numbers;

    final long[] keys;

    PassRows(Schedule schedule, int rows) {
        this.schedule = schedule;
        inputWidth = Kernels.padded(schedule.inputs() + 1);
        driveWidth = Kernels.padded(schedule.inputNodes());
        readoutWidth = Kernels.padded(schedule.readoutNodes());
        outputWidth = Kernels.padded(schedule.outputs());
        inputs = new float[rows * inputWidth];
        targets = new float[rows * outputWidth];
        projected = new float[rows * driveWidth];
        features = new float[rows * readoutWidth];
        outputs = new float[rows * outputWidth];
        errors = new float[rows * outputWidth];
        shares = new float[rows];
        counts = new boolean[rows];
        numbers = new long[rows];
        keys = new long[rows];

        for (int row = 0; row < rows; row++) {
            inputs[row * inputWidth + schedule.inputs()] = 1;
        }
    }

    View inputs(int row) {
        return View.rows(inputs, inputWidth).from(row, 0);
    }

    View projected(int row) {
        return View.rows(projected, driveWidth).from(row, 0);
    }

    View features(int row) {
        return View.rows(features, readoutWidth).from(row, 0);
    }

    View outputs(int row) {
        return View.rows(outputs, outputWidth).from(row, 0);
    }

    View errors(int row) {
        return View.rows(errors, outputWidth).from(row, 0);
    }

    /** A row's features in float64. */
    double[] readout(int row) {
        double[] readout = new double[schedule.readoutNodes()];
        Arrays.setAll(readout, node -> features[row * readoutWidth + node]);
        return readout;
    }
}
