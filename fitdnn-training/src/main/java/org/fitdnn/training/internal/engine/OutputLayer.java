package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.internal.kernels.Elementwise;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Products;
import org.fitdnn.internal.kernels.View;
import org.fitdnn.training.Model;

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
    void forward(PassRows signals, int first, int rows) {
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
    double loss(PassRows signals, int row) {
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

    /** Sets a row's error to scale · (ŷ − y), and returns its loss. */
    double takeError(PassRows signals, int row, float scale) {
        for (int p = row * signals.outputWidth, end = p + outputs; p < end; p++) {
            float error = signals.outputs[p] - signals.targets[p];
            signals.errors[p] = map == OutputMap.SOFTMAX && Math.abs(error) < NEGLIGIBLE ? 0 : scale * error;
        }
        return loss(signals, row);
    }

    /** The class with the largest output. */
    static int likeliest(PassRows signals, int row) {
        int at = row * signals.outputWidth;
        int best = 0;
        for (int p = 1; p < signals.schedule.outputs(); p++) {
            best = signals.outputs[at + p] > signals.outputs[at + best] ? p : best;
        }
        return best;
    }

    /** A row's ŷ. For a series of numbers it is summed again in float64: a fitted read-out is large, and its terms cancel. */
    static double[] inTargetUnits(Model model, PassRows signals, int row) {
        if (signals.schedule.carry() && signals.schedule.outputMap() == OutputMap.LINEAR) {
            return model.targetScaling().undo(model.scheduled().scores(signals.readout(row)));
        }
        double[] output = new double[signals.schedule.outputs()];
        Arrays.setAll(output, p -> signals.outputs[row * signals.outputWidth + p]);
        return model.targetScaling().undo(output);
    }

    /** From the output errors to the errors in the features. */
    void backward(PassRows signals, int first, int rows, float[] featureErrors) {
        PRODUCTS.multiply(
                rows,
                outputs,
                width,
                signals.errors(first),
                View.rows(weights.output, width),
                View.rows(featureErrors, width));
    }

    /** Adds Σ_rows error_p · features, the gradient in the rows p of W_out, for so many p from {@code from} on. */
    static void addGradient(PassRows signals, int first, int rows, int from, int count, FloatWeights gradient) {
        int width = gradient.readoutWidth;
        PRODUCTS.multiplyAdd(
                count,
                rows,
                width,
                signals.errors(first).transposed().from(from, 0),
                signals.features(first),
                View.rows(gradient.output, width).from(from, 0));
    }

    /** The same for their biases. */
    static void addBiasGradient(PassRows signals, int first, int rows, int from, int count, FloatWeights gradient) {
        for (int row = first; row < first + rows; row++) {
            ELEMENTWISE.addScaled(
                    1, signals.errors, row * signals.outputWidth + from, gradient.outputBias, from, count);
        }
    }
}
