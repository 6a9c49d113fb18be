package org.fitdnn.training.internal.engine;

import java.util.List;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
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

    final Schedule schedule;
    final int driveWidth;
    final int readoutWidth;

    /** W_in transposed: M + 1 rows, the bias last. */
    final float[] input;

    final LoopWeights loops;

    /** W_out without its bias: P rows. */
    final float[] output;

    final float[] outputBias;

    public FloatWeights(Schedule schedule) {
        this.schedule = schedule;
        driveWidth = Kernels.padded(schedule.inputNodes());
        readoutWidth = Kernels.padded(schedule.readoutNodes());
        input = new float[(schedule.inputs() + 1) * driveWidth];
        loops = new LoopWeights(schedule);
        output = new float[schedule.outputs() * readoutWidth];
        outputBias = new float[Kernels.padded(schedule.outputs())];
    }

    public static FloatWeights of(Schedule schedule, Parameters weights) {
        FloatWeights rounded = new FloatWeights(schedule);
        for (int node = 0; node < weights.input().numRows; node++) {
            for (int m = 0; m <= schedule.inputs(); m++) {
                rounded.input[m * rounded.driveWidth + node] =
                        (float) weights.input().unsafe_get(node, m);
            }
        }
        rounded.loops.addLinks(weights.modulations(), weights.biases());
        int nodes = schedule.readoutNodes();
        for (int p = 0; p < schedule.outputs(); p++) {
            for (int node = 0; node < nodes; node++) {
                rounded.output[p * rounded.readoutWidth + node] =
                        (float) weights.output().unsafe_get(p, node);
            }
            rounded.outputBias[p] = (float) weights.output().get(p, nodes);
        }
        return rounded;
    }

    public Parameters toParameters() {
        Parameters weights = Parameters.zeros(schedule);
        for (int node = 0; node < weights.input().numRows; node++) {
            for (int m = 0; m <= schedule.inputs(); m++) {
                weights.input().unsafe_set(node, m, input[m * driveWidth + node]);
            }
        }
        loops.copyLinksTo(weights.modulations(), weights.biases());
        int nodes = schedule.readoutNodes();
        for (int p = 0; p < schedule.outputs(); p++) {
            for (int node = 0; node < nodes; node++) {
                weights.output().unsafe_set(p, node, output[p * readoutWidth + node]);
            }
            weights.output().set(p, nodes, outputBias[p]);
        }
        return weights;
    }

    public Schedule schedule() {
        return schedule;
    }

    public LoopWeights loops() {
        return loops;
    }

    /** The live arrays, each a multiple of 16 long. */
    public List<float[]> arrays() {
        return List.of(input, loops.modulations(), loops.biases(), output, outputBias);
    }

    public FloatWeights copy() {
        return copyInto(new FloatWeights(schedule), INPUT, MODULATIONS, BIASES, OUTPUT, OUTPUT_BIAS);
    }

    /** Takes the values of others. */
    public void setTo(FloatWeights other) {
        other.copyInto(this, INPUT, MODULATIONS, BIASES, OUTPUT, OUTPUT_BIAS);
    }

    /** A copy that keeps only some loops, given in ascending order. */
    public FloatWeights withLoops(List<Integer> kept) {
        FloatWeights copy = copyInto(new FloatWeights(schedule.withLoops(kept)), INPUT, BIASES, OUTPUT, OUTPUT_BIAS);
        copy.schedule.forEachOpenSpan((loop, slots, link) -> System.arraycopy(
                loops.modulations(),
                loops.modulationsAt(kept.get(loop), slots, schedule.link(kept.get(loop), slots.start())),
                copy.loops.modulations(),
                copy.loops.modulationsAt(loop, slots, link),
                slots.length()));
        return copy;
    }

    private FloatWeights copyInto(FloatWeights copy, int... parts) {
        for (int part : parts) {
            float[] array = arrays().get(part);
            System.arraycopy(array, 0, copy.arrays().get(part), 0, array.length);
        }
        return copy;
    }
}
