package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.View;

/**
 * Some samples on their way through the network, one padded row each. Threads may work on different rows. The steps of
 * several streams lie as in a {@link Batch}: the first step of each, then the second of each.
 */
public final class Signals {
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

    /** ŷ; for the backward pass, a multiple of ŷ − y. */
    final float[] outputs;

    /** 1 for a row that is scored and 0 for one that is not; or its share in its stream's pooled read-out. */
    final float[] shares;

    /** Each row's {@link DelayEquation#sample number}, and the key of its dropout. */
    final long[] numbers;

    final long[] keys;

    public Signals(Schedule schedule, int rows) {
        inputWidth = Kernels.padded(schedule.inputs() + 1);
        driveWidth = Kernels.padded(schedule.inputNodes());
        readoutWidth = Kernels.padded(schedule.readoutNodes());
        outputWidth = Kernels.padded(schedule.outputs());
        inputs = new float[rows * inputWidth];
        targets = new float[rows * outputWidth];
        projected = new float[rows * driveWidth];
        features = new float[rows * readoutWidth];
        outputs = new float[rows * outputWidth];
        shares = new float[rows];
        numbers = new long[rows];
        keys = new long[rows];
        Arrays.fill(shares, 1);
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

    /** Takes some rows out of the gradient in W_out. */
    void silenceOutputs(int first, int rows) {
        Arrays.fill(outputs, first * outputWidth, (first + rows) * outputWidth, 0);
    }
}
