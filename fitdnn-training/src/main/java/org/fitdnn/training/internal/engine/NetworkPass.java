package org.fitdnn.training.internal.engine;

import org.fitdnn.api.RandomStream;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.internal.kernels.Kernels;

/**
 * Takes a range of rows through the network, and the error back: the {@link InputLayer}, the neurons by a {@link
 * Propagator}, any whitening, dropout and pooling, and the {@link OutputLayer}. It serves one thread.
 */
public final class NetworkPass {
    final InputLayer input;
    final OutputLayer output;

    private final FloatWeights weights;
    private final Propagator propagator;
    private final Conditioning conditioning;
    private final double dropout;
    private final Batch batch;
    private final int inputNodes;
    private final int readoutNodes;
    private final int width;

    /** With room for so many rows. */
    public NetworkPass(
            FloatWeights weights, Propagator propagator, int capacity, Conditioning conditioning, double dropout) {
        this.weights = weights;
        this.propagator = propagator;
        this.conditioning = conditioning;
        this.dropout = dropout;
        input = new InputLayer(weights, capacity);
        output = new OutputLayer(weights);
        batch = new Batch(weights.schedule, capacity);
        inputNodes = weights.schedule.inputNodes();
        readoutNodes = weights.schedule.readoutNodes();
        width = batch.readoutWidth();
    }

    /** The same for another thread. */
    NetworkPass fork() {
        return new NetworkPass(weights, propagator.fork(), batch.samples().length, conditioning, dropout);
    }

    /** From the projected inputs to the features, for streams that start from rest or go on. */
    void forward(Signals signals, int first, int streams, int periods, boolean goOn) {
        int rows = streams * periods;
        batch.setStreams(streams, periods, goOn);
        System.arraycopy(signals.numbers, first, batch.samples(), 0, rows);
        input.drive(signals, first, rows, batch.drive());
        drop(signals, first, "drive", batch.drive(), 0, inputNodes);
        propagator.forward(batch);
        conditioning.whiten(batch.readout(), signals.features, first * width, rows, readoutNodes);
        drop(signals, first, "readout", signals.features, first * width, readoutNodes);
    }

    /** From the projected inputs of independent samples to ŷ. */
    void forward(Signals signals, int first, int rows) {
        forward(signals, first, rows, 1, false);
        output.forward(signals, first, rows);
    }

    /** Adds each row's share of the features of the last forward pass to the row of its stream. */
    void pool(Signals signals, int first, float[] pooled) {
        for (int row = 0; row < batch.rows(); row++) {
            Kernels.elementwise()
                    .addScaled(
                            signals.shares[first + row],
                            signals.features,
                            (first + row) * width,
                            pooled,
                            row % batch.streams() * width,
                            width);
        }
    }

    /**
     * From the output errors to the gradient in the projected inputs. Adds the loops' gradient on the way.
     *
     * @param pooled whether the first row of each stream holds its only error, that of the pooled read-out
     */
    void backward(Signals signals, int first, boolean pooled, LoopWeights gradient) {
        int rows = batch.rows();
        float[] error = batch.readoutError();
        output.backward(signals, first, pooled ? batch.streams() : rows, error);
        for (int row = rows - 1; pooled && row >= 0; row--) {
            Kernels.elementwise()
                    .affine(
                            signals.shares[first + row],
                            0,
                            error,
                            row % batch.streams() * width,
                            error,
                            row * width,
                            width);
        }
        System.arraycopy(
                signals.outputs, first * signals.outputWidth, batch.outputError(), 0, rows * signals.outputWidth);
        drop(signals, first, "readout", error, 0, readoutNodes);
        conditioning.whitenBack(error, rows, readoutNodes);
        propagator.backward(batch, gradient);
        drop(signals, first, "drive", batch.driveError(), 0, inputNodes);
        input.driveBack(batch.driveError(), signals, first, rows);
    }

    private void drop(Signals signals, int first, String place, float[] values, int offset, int nodes) {
        for (int row = 0; dropout > 0 && row < batch.rows(); row++) {
            Dropout.apply(
                    dropout,
                    RandomStream.key(signals.keys[first + row], place),
                    values,
                    offset + row * Kernels.padded(nodes),
                    nodes);
        }
    }
}
