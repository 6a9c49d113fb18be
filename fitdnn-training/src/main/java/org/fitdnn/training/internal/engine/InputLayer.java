package org.fitdnn.training.internal.engine;

import org.fitdnn.api.network.InputMap;
import org.fitdnn.internal.kernels.Elementwise;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Products;
import org.fitdnn.internal.kernels.View;

/** W_in and the input map in float32: J = g(W_in [u; 1]), the way back, and the gradient. It serves one thread. */
final class InputLayer {
    private static final Products PRODUCTS = Kernels.products();
    private static final Elementwise ELEMENTWISE = Kernels.elementwise();

    private final FloatWeights weights;
    private final int width;
    private final int nodes;
    private final boolean plain;
    private final float tanhScale;
    private final float[] tanh;

    InputLayer(FloatWeights weights, int capacity) {
        this.weights = weights;
        width = weights.driveWidth;
        nodes = weights.schedule.inputNodes();
        plain = weights.schedule.inputMap() == InputMap.IDENTITY;
        tanhScale = weights.schedule.inputMap() == InputMap.HALF_PI_TANH ? (float) (Math.PI / 2) : 1;
        tanh = new float[plain ? 0 : capacity * width];
    }

    /** W_in [u; 1]. */
    void project(PassRows signals, int first, int rows) {
        PRODUCTS.multiply(
                rows,
                weights.schedule.inputs() + 1,
                Kernels.covering(nodes),
                signals.inputs(first),
                View.rows(weights.input, width),
                signals.projected(first));
    }

    /** From the projected inputs to J. */
    void drive(PassRows signals, int first, int rows, float[] drive) {
        if (plain) {
            System.arraycopy(signals.projected, first * width, drive, 0, rows * width);
        } else {
            ELEMENTWISE.tanh(signals.projected, first * width, tanh, 0, rows * width);
            ELEMENTWISE.affine(tanhScale, 0, tanh, 0, drive, 0, rows * width);
        }
    }

    /** From the error in J to that in the projected inputs, which it replaces. */
    void driveBack(float[] error, PassRows signals, int first, int rows) {
        if (!plain) {
            ELEMENTWISE.multiply(tanh, 0, tanh, 0, rows * width);
            ELEMENTWISE.affine(-tanhScale, tanhScale, tanh, 0, tanh, 0, rows * width);
            ELEMENTWISE.multiply(tanh, 0, error, 0, rows * width);
        }
        for (int row = 0; row < rows; row++) {
            System.arraycopy(error, row * width, signals.projected, (first + row) * width, nodes);
        }
    }

    /**
     * Adds Σ_rows [u; 1]_m · error, the gradient in the rows m of W_in transposed, for so many m from {@code from} on.
     *
     * @param errors in the projected inputs, for {@code width} nodes
     */
    static void addGradient(View inputs, View errors, int rows, int from, int count, int width, View gradient) {
        PRODUCTS.multiplyAdd(count, rows, width, inputs.transposed().from(from, 0), errors, gradient.from(from, 0));
    }

    /** The same for all nodes, after a backward pass. */
    static void addGradient(PassRows signals, int first, int rows, int from, int count, FloatWeights gradient) {
        addGradient(
                signals.inputs(first),
                signals.projected(first),
                rows,
                from,
                count,
                Kernels.covering(gradient.schedule.inputNodes()),
                View.rows(gradient.input, gradient.driveWidth));
    }
}
