package org.fitdnn.api.solver;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.Span;

/**
 * The modulations and biases in float32, or a gradient with respect to them. Padding and entries without a link are 0, and
 * must stay so.
 *
 * <p>For the paper's network they lie in rows as wide as a {@link Batch}'s; see {@link #modulationRow}. For any schedule,
 * {@link #modulationsAt} and {@link #biasesAt} say where they lie.
 */
public final class LoopWeights {
    /** Lets a vector load that starts or ends within a row overhang the first and the last row. */
    private static final int MARGIN = 16;

    private final Schedule schedule;

    /** N for the paper's network, and otherwise 0. */
    private final int nodes;

    private final int width;
    private final float[] modulations;
    private final float[] biases;

    /** @deprecated Use {@link #LoopWeights(Schedule)}. */
    @Deprecated
    public LoopWeights(Architecture shape) {
        this(Schedule.of(shape));
    }

    /** All zero. */
    public LoopWeights(Schedule schedule) {
        this.schedule = schedule;
        nodes = schedule.isPaper() ? schedule.inputNodes() : 0;
        width = Batch.widthFor(nodes);
        int rows = schedule.layers().size() - 1;
        modulations = new float
                [nodes > 0 ? 2 * MARGIN + rows * schedule.loops().size() * width : Batch.widthFor(schedule.links())];
        biases = new float
                [nodes > 0 ? rows * width : Batch.widthFor(schedule.neurons().size() * schedule.period())];
    }

    /** @deprecated Use {@link ScheduleWorkload#weights}. */
    @Deprecated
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

    /** In the paper's network, where a loop's row starts in {@link #modulations}, for a layer in 1 … L − 1. A layer's rows are adjacent. */
    public int modulationRow(int layer, int loop) {
        return MARGIN + ((layer - 1) * schedule.loops().size() + loop) * width;
    }

    /** In the paper's network, where a row starts in {@link #biases}, for a layer in 1 … L − 1. */
    public int biasRow(int layer) {
        return (layer - 1) * width;
    }

    /** Where the links of an {@link Schedule#forEachOpenSpan open span} start in {@link #modulations}. */
    public int modulationsAt(int loop, Span open, int firstLink) {
        return nodes > 0 ? modulationRow(open.start() / nodes, loop) + open.start() % nodes : firstLink;
    }

    /** Where a neuron's slots in a layer start in {@link #biases}, or −1 if they have {@link Schedule#hasBias none}. */
    public int biasesAt(int neuron, int layer) {
        if (nodes > 0) {
            return layer == 0 ? -1 : biasRow(layer);
        }
        return neuron * schedule.period() + schedule.layers().get(layer).start();
    }

    /** Sets every entry to 0. */
    public void clear() {
        Arrays.fill(modulations, 0);
        Arrays.fill(biases, 0);
    }

    /** @deprecated Use {@link #addLinks}. */
    @Deprecated
    public void add(List<DMatrixRMaj> addedModulations, DMatrixRMaj addedBiases) {
        ScheduleSensitivity lowered = ScheduleSensitivity.of(
                schedule, new Sensitivity(new DMatrixRMaj(1, nodes), addedModulations, addedBiases));
        addLinks(lowered.modulations(), lowered.biases());
    }

    /** @deprecated Use {@link #copyLinksTo}. */
    @Deprecated
    public void copyTo(Weights target) {
        ScheduleSensitivity own = ScheduleSensitivity.zeros(schedule, 1);
        copyLinksTo(own.modulations(), own.biases());
        Sensitivity raised = own.asSensitivity(schedule);
        target.biases().setTo(raised.biases());
        for (int layer = 0; layer < raised.modulations().size(); layer++) {
            target.modulations().get(layer).setTo(raised.modulations().get(layer));
        }
    }

    /** Adds float64 matrices, laid out as in {@link Parameters}. */
    public void addLinks(DMatrixRMaj addedModulations, DMatrixRMaj addedBiases) {
        pairUp(addedModulations, addedBiases, (narrow, at, wide, from, count) -> {
            for (int i = 0; i < count; i++) {
                narrow[at + i] += (float) wide[from + i];
            }
        });
    }

    /** Overwrites float64 matrices, laid out as in {@link Parameters}. */
    public void copyLinksTo(DMatrixRMaj targetModulations, DMatrixRMaj targetBiases) {
        pairUp(targetModulations, targetBiases, (narrow, at, wide, from, count) -> {
            for (int i = 0; i < count; i++) {
                wide[from + i] = narrow[at + i];
            }
        });
    }

    /** The same weights in both layouts. */
    private interface Stretch {
        void pair(float[] narrow, int at, double[] wide, int from, int count);
    }

    private void pairUp(DMatrixRMaj wideModulations, DMatrixRMaj wideBiases, Stretch stretch) {
        schedule.forEachOpenSpan((loop, open, link) ->
                stretch.pair(modulations, modulationsAt(loop, open, link), wideModulations.data, link, open.length()));
        for (int neuron = 0; neuron < wideBiases.numRows; neuron++) {
            for (int layer = nodes > 0 ? 1 : 0; layer < schedule.layers().size(); layer++) {
                Span slots = schedule.layers().get(layer);
                stretch.pair(
                        biases,
                        biasesAt(neuron, layer),
                        wideBiases.data,
                        wideBiases.getIndex(neuron, slots.start()),
                        slots.length());
            }
        }
    }
}
