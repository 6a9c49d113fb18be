package org.fitdnn.training.internal.engine;

import org.fitdnn.api.network.OutputMap;
import org.fitdnn.internal.kernels.Elementwise;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Products;
import org.fitdnn.internal.kernels.View;

/** W_out and the output map in float32: ŷ, its loss, the way back, and the gradient. */
final class OutputLayer {
    /** Smaller output errors change no weight, and their products would turn subnormal and slow. */
    private static final float NEGLIGIBLE = 1e-12f;

    private static final Products PRODUCTS = Kernels.products();
    private static final Elementwise ELEMENTWISE = Kernels.elementwise();

    private final FloatWeights weights;
    private final OutputMap map;
    private final int outputs;
    private final int width;

    OutputLayer(FloatWeights weights) {
        this.weights = weights;
        map = weights.schedule.outputMap();
        outputs = weights.schedule.outputs();
        width = weights.readoutWidth;
    }

    /** From the features to ŷ. */
    void forward(Signals signals, int first, int rows) {
        PRODUCTS.dots(
                rows,
                outputs,
                width,
                signals.features(first),
                View.rows(weights.output, width),
                signals.outputs(first));
        for (int row = first; row < first + rows; row++) {
            applyMap(signals.outputs, row * signals.outputWidth);
        }
    }

    private void applyMap(float[] values, int at) {
        ELEMENTWISE.addScaled(1, weights.outputBias, 0, values, at, outputs);
        if (map == OutputMap.CLIP) {
            ELEMENTWISE.clamp(0, 1, values, at, outputs);
        } else if (map == OutputMap.SOFTMAX) {
            float largest = values[at];
            for (int p = 1; p < outputs; p++) {
                largest = values[at + p] > largest ? values[at + p] : largest;
            }
            int padded = Kernels.padded(outputs);
            ELEMENTWISE.affine(1, -largest, values, at, values, at, padded);
            // The floor keeps probabilities normal numbers, and the loss finite.
            ELEMENTWISE.clamp(-70, 0, values, at, padded);
            ELEMENTWISE.exp(values, at, values, at, padded);
            float sum = 0;
            for (int p = 0; p < outputs; p++) {
                sum += values[at + p];
            }
            ELEMENTWISE.affine(1 / sum, 0, values, at, values, at, padded);
        }
    }

    /** The loss of one row after {@link #forward}. */
    double loss(Signals signals, int row) {
        int at = row * signals.outputWidth;
        float loss = 0;
        if (map == OutputMap.SOFTMAX) {
            for (int p = at; p < at + outputs; p++) {
                if (signals.targets[p] != 0) {
                    loss -= signals.targets[p] * (float) Math.log(signals.outputs[p]);
                }
            }
            return loss;
        }
        for (int p = at; p < at + outputs; p++) {
            float error = signals.outputs[p] - signals.targets[p];
            loss += error * error;
        }
        return loss / 2;
    }

    /** Replaces a row's ŷ by scale · (ŷ − y), and returns its loss. */
    double takeError(Signals signals, int row, float scale) {
        double loss = loss(signals, row);
        int at = row * signals.outputWidth;
        ELEMENTWISE.addScaled(-1, signals.targets, at, signals.outputs, at, outputs);
        for (int p = at; map == OutputMap.SOFTMAX && p < at + outputs; p++) {
            signals.outputs[p] = Math.abs(signals.outputs[p]) < NEGLIGIBLE ? 0 : signals.outputs[p];
        }
        ELEMENTWISE.affine(scale, 0, signals.outputs, at, signals.outputs, at, outputs);
        return loss;
    }

    /** From the output errors to the errors in the features. */
    void backward(Signals signals, int first, int rows, float[] featureErrors) {
        PRODUCTS.multiply(
                rows,
                outputs,
                width,
                signals.outputs(first),
                View.rows(weights.output, width),
                View.rows(featureErrors, width));
    }

    /** Adds Σ_rows error_p · features, the gradient in the rows p of W_out, for so many p from {@code from} on. */
    static void addGradient(Signals signals, int first, int rows, int from, int count, FloatWeights gradient) {
        int width = gradient.readoutWidth;
        PRODUCTS.multiplyAdd(
                count,
                rows,
                width,
                signals.outputs(first).transposed().from(from, 0),
                signals.features(first),
                View.rows(gradient.output, width).from(from, 0));
    }

    /** The same for their biases. */
    static void addBiasGradient(Signals signals, int first, int rows, int from, int count, FloatWeights gradient) {
        for (int row = first; row < first + rows; row++) {
            ELEMENTWISE.addScaled(
                    1, signals.outputs, row * signals.outputWidth + from, gradient.outputBias, from, count);
        }
    }
}
