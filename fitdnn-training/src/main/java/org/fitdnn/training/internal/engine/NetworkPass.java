package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Tangents;
import org.fitdnn.internal.kernels.Kernels;
import org.jspecify.annotations.Nullable;

/**
 * The way from pieces of data to outputs and errors, and back: the {@link InputLayer}, the neurons by a {@link Propagator},
 * any whitening, dropout and pooling, and the {@link OutputLayer}. Descent, scoring, refits and Gauss-Newton all take it. It
 * serves one thread.
 */
public final class NetworkPass {
    /** Takes the output of a step, whose features and ŷ are in a row. A pooled output comes with the piece's last step. */
    interface Visitor {
        void visit(int place, int step, PassRows rows, int row);
    }

    final InputLayer input;
    final int mostStreams;

    /** Longer pieces are run in blocks of so many steps, so memory does not grow with them. A gradient runs back through the last. */
    final int blockSteps;

    private final OutputLayer output;
    private final FloatWeights weights;
    private final Propagator propagator;
    private final Conditioning conditioning;
    private final double dropout;
    private final Batch batch;
    private final float[] pooled;
    private final int inputNodes;
    private final int readoutNodes;
    private final int width;
    private boolean pools;

    /** With room for so many streams of so many steps. */
    public NetworkPass(
            FloatWeights weights,
            Propagator propagator,
            int streams,
            int steps,
            Conditioning conditioning,
            double dropout) {
        this.weights = weights;
        this.propagator = propagator;
        this.conditioning = conditioning;
        this.dropout = dropout;
        mostStreams = streams;
        blockSteps = steps;
        input = new InputLayer(weights, streams * steps);
        output = new OutputLayer(weights);
        batch = new Batch(weights.schedule, streams * steps);
        inputNodes = weights.schedule.inputNodes();
        readoutNodes = weights.schedule.readoutNodes();
        width = batch.readoutWidth();
        pooled = new float[streams * width];
    }

    /** The same for another thread. */
    NetworkPass fork() {
        return new NetworkPass(weights, propagator.fork(), mostStreams, blockSteps, conditioning, dropout);
    }

    /** Rows for one block. */
    PassRows newRows() {
        return new PassRows(weights.schedule, mostStreams * blockSteps);
    }

    /**
     * Takes the pieces from a place on through so many steps, side by side, and leaves the last block in the rows.
     *
     * @param goOn whether the streams go on from the last pass, or start from rest
     */
    void run(
            Feed feed,
            int place,
            int streams,
            int steps,
            boolean goOn,
            PassRows rows,
            int first,
            @Nullable Visitor visitor) {
        pools = feed.episodes.pools();
        Arrays.fill(pooled, 0, pools ? pooled.length : 0, 0);
        for (int done = 0, block = (steps - 1) % blockSteps + 1; done < steps; done += block, block = blockSteps) {
            feed.load(place, streams, done, block, rows, first);
            input.project(rows, first, streams * block);
            toFeatures(rows, first, streams, block, goOn || done > 0);
            if (pools) {
                pool(rows, first);
            }
            int outputs = !pools ? streams * block : done + block == steps ? streams : 0;
            output.forward(rows, first, outputs);
            for (int row = 0; visitor != null && row < outputs; row++) {
                int length = feed.pieces.get(place + row % streams).length();
                int step = pools ? length - 1 : done + row / streams;
                if (step < length) {
                    visitor.visit(place + row % streams, step, rows, first + row);
                }
            }
        }
    }

    /** From the projected inputs of one independent sample to ŷ. */
    void runProjected(PassRows rows, int row) {
        toFeatures(rows, row, 1, 1, false);
        output.forward(rows, row, 1);
    }

    private void toFeatures(PassRows rows, int first, int streams, int steps, boolean goOn) {
        int count = streams * steps;
        batch.setStreams(streams, steps, goOn);
        System.arraycopy(rows.numbers, first, batch.samples(), 0, count);
        input.drive(rows, first, count, batch.drive());
        drop(rows, first, "drive", batch.drive(), 0, inputNodes);
        propagator.forward(batch);
        conditioning.whiten(batch.readout(), rows.features, first * width, count, readoutNodes);
        drop(rows, first, "readout", rows.features, first * width, readoutNodes);
    }

    /** Adds each row's share to the sum of its stream, which then replaces that stream's first row. */
    private void pool(PassRows rows, int first) {
        for (int row = 0; row < batch.rows(); row++) {
            Kernels.elementwise()
                    .addScaled(
                            rows.shares[first + row],
                            rows.features,
                            (first + row) * width,
                            pooled,
                            row % batch.streams() * width,
                            width);
        }
        System.arraycopy(pooled, 0, rows.features, first * width, batch.streams() * width);
    }

    /** Sets the errors of the last block to a multiple of ŷ − y where an output counts, and to 0 elsewhere. Returns the sum of the losses. */
    double takeErrors(PassRows rows, int first, float scale) {
        double loss = 0;
        for (int row = first; row < first + batch.rows(); row++) {
            if (rows.counts[row]) {
                loss += output.takeError(rows, row, scale);
            } else {
                Arrays.fill(rows.errors, row * rows.outputWidth, (row + 1) * rows.outputWidth, 0);
            }
        }
        return loss;
    }

    /** From the errors of the last block to the gradient in the projected inputs. Adds the loops' gradient on the way. */
    void backward(PassRows rows, int first, LoopWeights gradient) {
        int count = batch.rows();
        float[] error = batch.readoutError();
        output.backward(rows, first, pools ? batch.streams() : count, error);
        for (int row = count - 1; pools && row >= 0; row--) {
            Kernels.elementwise()
                    .affine(
                            rows.shares[first + row],
                            0,
                            error,
                            row % batch.streams() * width,
                            error,
                            row * width,
                            width);
        }
        System.arraycopy(rows.errors, first * rows.outputWidth, batch.outputError(), 0, count * rows.outputWidth);
        drop(rows, first, "readout", error, 0, readoutNodes);
        conditioning.whitenBack(error, count, readoutNodes);
        propagator.backward(batch, gradient);
        drop(rows, first, "drive", batch.driveError(), 0, inputNodes);
        input.driveBack(batch.driveError(), rows, first, count);
    }

    /** After a run of one block, the derivatives of a stream's read-outs. */
    void tangents(int stream, Tangents tangents, Tangents.Ends ends) {
        propagator.tangents(batch, stream, tangents, ends);
    }

    private void drop(PassRows rows, int first, String place, float[] values, int offset, int nodes) {
        for (int row = 0; dropout > 0 && row < batch.rows(); row++) {
            Dropout.apply(
                    dropout,
                    RandomStream.key(rows.keys[first + row], place),
                    values,
                    offset + row * Kernels.padded(nodes),
                    nodes);
        }
    }
}
