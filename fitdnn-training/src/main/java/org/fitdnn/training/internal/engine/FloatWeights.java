package org.fitdnn.training.internal.engine;

import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.internal.kernels.Kernels;

/** The weights in float32, or a gradient, laid out for the kernels: every row runs over the nodes and is padded. */
public final class FloatWeights {
    /** The places in {@link #arrays}. */
    public static final int INPUT = 0;

    public static final int MODULATIONS = 1;
    public static final int BIASES = 2;
    public static final int OUTPUT = 3;
    public static final int OUTPUT_BIAS = 4;

    final Architecture shape;
    final int width;
    /** W_in transposed: M + 1 rows, the bias last. */
    final float[] input;

    final LoopWeights loops;
    /** W_out without its bias: P rows. */
    final float[] output;

    final float[] outputBias;

    public FloatWeights(Architecture shape) {
        this.shape = shape;
        width = Kernels.padded(shape.nodes());
        input = new float[(shape.inputs() + 1) * width];
        loops = new LoopWeights(shape);
        output = new float[shape.outputs() * width];
        outputBias = new float[Kernels.padded(shape.outputs())];
    }

    public static FloatWeights of(Architecture shape, Weights weights) {
        FloatWeights rounded = new FloatWeights(shape);
        for (int node = 0; node < shape.nodes(); node++) {
            for (int m = 0; m <= shape.inputs(); m++) {
                rounded.input[m * rounded.width + node] =
                        (float) weights.input().unsafe_get(node, m);
            }
        }
        rounded.loops.add(weights.modulations(), weights.biases());
        for (int p = 0; p < shape.outputs(); p++) {
            for (int node = 0; node < shape.nodes(); node++) {
                rounded.output[p * rounded.width + node] =
                        (float) weights.output().unsafe_get(p, node);
            }
            rounded.outputBias[p] = (float) weights.output().get(p, shape.nodes());
        }
        return rounded;
    }

    public Weights toWeights() {
        Weights weights = Weights.zeros(shape);
        for (int node = 0; node < shape.nodes(); node++) {
            for (int m = 0; m <= shape.inputs(); m++) {
                weights.input().unsafe_set(node, m, input[m * width + node]);
            }
        }
        loops.copyTo(weights);
        for (int p = 0; p < shape.outputs(); p++) {
            for (int node = 0; node < shape.nodes(); node++) {
                weights.output().unsafe_set(p, node, output[p * width + node]);
            }
            weights.output().set(p, shape.nodes(), outputBias[p]);
        }
        return weights;
    }

    public Architecture shape() {
        return shape;
    }

    public LoopWeights loops() {
        return loops;
    }

    /** The live arrays, each a multiple of 16 long. */
    public List<float[]> arrays() {
        return List.of(input, loops.modulations(), loops.biases(), output, outputBias);
    }

    public FloatWeights copy() {
        return withLoops(IntStream.range(0, shape.loops()).boxed().toList());
    }

    /** A copy that keeps only some loops, given in ascending order. */
    public FloatWeights withLoops(List<Integer> kept) {
        FloatWeights copy = new FloatWeights(
                shape.withDelays(kept.stream().map(shape.delays()::get).toList()));
        for (int part : new int[] {INPUT, BIASES, OUTPUT, OUTPUT_BIAS}) {
            float[] array = arrays().get(part);
            System.arraycopy(array, 0, copy.arrays().get(part), 0, array.length);
        }
        for (int layer = 1; layer < shape.layers(); layer++) {
            for (int loop = 0; loop < kept.size(); loop++) {
                System.arraycopy(
                        loops.modulations(),
                        loops.modulationRow(layer, kept.get(loop)),
                        copy.loops.modulations(),
                        copy.loops.modulationRow(layer, loop),
                        width);
            }
        }
        return copy;
    }
}
