package org.fitdnn.api.solver;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.Weights;

/**
 * The modulations and biases in float32, or a gradient with respect to them, in rows as wide as a {@link Batch}'s.
 * Padding and entries without a link are 0, and must stay so.
 */
public final class LoopWeights {
    /** Lets a vector load that starts or ends within a row overhang the first and the last row. */
    private static final int MARGIN = 16;

    private final Architecture shape;
    private final int width;
    private final float[] modulations;
    private final float[] biases;

    /** All zero. */
    public LoopWeights(Architecture shape) {
        this.shape = shape;
        width = Batch.widthFor(shape.nodes());
        modulations = new float[2 * MARGIN + (shape.layers() - 1) * shape.loops() * width];
        biases = new float[(shape.layers() - 1) * width];
    }

    /** A rounded copy of a network's weights. */
    public static LoopWeights of(Network network) {
        LoopWeights copy = new LoopWeights(network.architecture());
        copy.add(network.weights().modulations(), network.weights().biases());
        return copy;
    }

    public float[] modulations() {
        return modulations;
    }

    public float[] biases() {
        return biases;
    }

    /** Where a loop's row starts in {@link #modulations}, for a layer in 1 … L − 1. A layer's rows are adjacent. */
    public int modulationRow(int layer, int loop) {
        return MARGIN + ((layer - 1) * shape.loops() + loop) * width;
    }

    /** Where a row starts in {@link #biases}, for a layer in 1 … L − 1. */
    public int biasRow(int layer) {
        return (layer - 1) * width;
    }

    /** Sets every entry to 0. */
    public void clear() {
        Arrays.fill(modulations, 0);
        Arrays.fill(biases, 0);
    }

    /** Adds float64 matrices, laid out as in {@link Weights}. */
    public void add(List<DMatrixRMaj> addedModulations, DMatrixRMaj addedBiases) {
        for (int layer = 1; layer < shape.layers(); layer++) {
            for (int node = 0; node < shape.nodes(); node++) {
                biases[biasRow(layer) + node] += (float) addedBiases.get(layer - 1, node);
                for (int loop = 0; loop < shape.loops(); loop++) {
                    if (shape.links(loop, node)) {
                        modulations[modulationRow(layer, loop) + node] +=
                                (float) addedModulations.get(layer - 1).get(loop, node);
                    }
                }
            }
        }
    }

    /** Overwrites the modulations and biases of float64 weights. */
    public void copyTo(Weights target) {
        for (int layer = 1; layer < shape.layers(); layer++) {
            for (int node = 0; node < shape.nodes(); node++) {
                target.biases().set(layer - 1, node, biases[biasRow(layer) + node]);
                for (int loop = 0; loop < shape.loops(); loop++) {
                    target.modulations().get(layer - 1).set(loop, node, modulations[modulationRow(layer, loop) + node]);
                }
            }
        }
    }
}
