package org.fitdnn.training.internal.engine;

import org.fitdnn.api.RandomStream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.internal.kernels.Elementwise;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Products;
import org.fitdnn.internal.kernels.View;

/**
 * Takes a range of rows from W_in [u; 1] to the output, and the error back: J = g(·), the hidden layers by a {@link
 * Propagator}, then W_out and the output map. It serves one thread.
 */
public final class Pass {
    /** Smaller output errors change no weight, and their products would turn subnormal and slow. */
    private static final float NEGLIGIBLE = 1e-12f;

    private static final float HALF_PI = (float) (Math.PI / 2);

    private final Products products = Kernels.products();
    private final Elementwise elementwise = Kernels.elementwise();
    private final FloatWeights weights;
    private final Architecture shape;
    private final Propagator propagator;
    private final Conditioning conditioning;
    private final double dropout;
    private final Batch batch;
    private final int width;
    private final float[] tanh;

    public Pass(FloatWeights weights, Propagator propagator, int capacity, Conditioning conditioning, double dropout) {
        this.weights = weights;
        this.propagator = propagator;
        this.conditioning = conditioning;
        this.dropout = dropout;
        shape = weights.shape;
        batch = new Batch(shape.nodes(), capacity);
        width = batch.width();
        tanh = new float[capacity * width];
    }

    /** The same for another thread. */
    Pass fork() {
        return new Pass(weights, propagator.fork(), batch.samples().length, conditioning, dropout);
    }

    void project(Signals signals, int first, int rows) {
        products.multiply(
                rows,
                shape.inputs() + 1,
                width,
                signals.inputs(first),
                View.rows(weights.input, width),
                signals.projected(first));
    }

    /** From the projected inputs to ŷ. */
    void forward(Signals signals, int first, int rows) {
        batch.setRows(rows);
        System.arraycopy(signals.numbers, first, batch.samples(), 0, rows);
        if (shape.inputMap() == InputMap.IDENTITY) {
            System.arraycopy(signals.projected, first * width, batch.drive(), 0, rows * width);
        } else {
            elementwise.tanh(signals.projected, first * width, tanh, 0, rows * width);
            elementwise.affine(tanhScale(), 0, tanh, 0, batch.drive(), 0, rows * width);
        }
        drop(signals, first, "drive", batch.drive(), 0);
        propagator.forward(batch);
        conditioning.whiten(batch.readout(), signals.features, first * width, rows, shape.nodes());
        drop(signals, first, "readout", signals.features, first * width);
        products.dots(
                rows,
                shape.outputs(),
                width,
                signals.features(first),
                View.rows(weights.output, width),
                signals.outputs(first));
        for (int row = first; row < first + rows; row++) {
            applyOutputMap(signals.outputs, row * signals.outputWidth);
        }
    }

    private void applyOutputMap(float[] values, int at) {
        int count = shape.outputs();
        elementwise.addScaled(1, weights.outputBias, 0, values, at, count);
        if (shape.outputMap() == OutputMap.CLIP) {
            elementwise.clamp(0, 1, values, at, count);
        } else if (shape.outputMap() == OutputMap.SOFTMAX) {
            float largest = values[at];
            for (int p = 1; p < count; p++) {
                largest = values[at + p] > largest ? values[at + p] : largest;
            }
            int padded = Kernels.padded(count);
            elementwise.affine(1, -largest, values, at, values, at, padded);
            // The floor keeps probabilities normal numbers, and the loss finite.
            elementwise.clamp(-70, 0, values, at, padded);
            elementwise.exp(values, at, values, at, padded);
            float sum = 0;
            for (int p = 0; p < count; p++) {
                sum += values[at + p];
            }
            elementwise.affine(1 / sum, 0, values, at, values, at, padded);
        }
    }

    /** The loss of one row after {@link #forward}. */
    double loss(Signals signals, int row) {
        int at = row * signals.outputWidth;
        float loss = 0;
        if (shape.outputMap() == OutputMap.SOFTMAX) {
            for (int p = at; p < at + shape.outputs(); p++) {
                if (signals.targets[p] != 0) {
                    loss -= signals.targets[p] * (float) Math.log(signals.outputs[p]);
                }
            }
            return loss;
        }
        for (int p = at; p < at + shape.outputs(); p++) {
            float error = signals.outputs[p] - signals.targets[p];
            loss += error * error;
        }
        return loss / 2;
    }

    /** Replaces ŷ by scale · (ŷ − y), and returns the sum of the losses. */
    double takeErrors(Signals signals, int first, int rows, float scale) {
        double loss = 0;
        for (int row = first; row < first + rows; row++) {
            loss += loss(signals, row);
            int at = row * signals.outputWidth;
            elementwise.addScaled(-1, signals.targets, at, signals.outputs, at, shape.outputs());
            for (int p = at; shape.outputMap() == OutputMap.SOFTMAX && p < at + shape.outputs(); p++) {
                signals.outputs[p] = Math.abs(signals.outputs[p]) < NEGLIGIBLE ? 0 : signals.outputs[p];
            }
            elementwise.affine(scale, 0, signals.outputs, at, signals.outputs, at, shape.outputs());
        }
        return loss;
    }

    /** From the output errors to the gradient in the projected inputs. Adds the loops' gradient on the way. */
    void backward(Signals signals, int first, int rows, LoopWeights gradient) {
        products.multiply(
                rows,
                shape.outputs(),
                width,
                signals.outputs(first),
                View.rows(weights.output, width),
                View.rows(batch.readoutError(), width));
        drop(signals, first, "readout", batch.readoutError(), 0);
        for (int row = 0; row < rows; row++) {
            conditioning.whitenBack(batch.readoutError(), row * width, shape.nodes());
        }
        propagator.backward(batch, gradient);
        float[] error = batch.driveError();
        drop(signals, first, "drive", error, 0);
        if (shape.inputMap() != InputMap.IDENTITY) {
            elementwise.multiply(tanh, 0, tanh, 0, rows * width);
            elementwise.affine(-tanhScale(), tanhScale(), tanh, 0, tanh, 0, rows * width);
            elementwise.multiply(tanh, 0, error, 0, rows * width);
        }
        for (int row = 0; row < rows; row++) {
            System.arraycopy(error, row * width, signals.projected, (first + row) * width, shape.nodes());
        }
    }

    private float tanhScale() {
        return shape.inputMap() == InputMap.HALF_PI_TANH ? HALF_PI : 1;
    }

    private void drop(Signals signals, int first, String place, float[] values, int offset) {
        for (int row = 0; dropout > 0 && row < batch.rows(); row++) {
            Dropout.apply(
                    dropout,
                    RandomStream.key(signals.keys[first + row], place),
                    values,
                    offset + row * width,
                    shape.nodes());
        }
    }
}
