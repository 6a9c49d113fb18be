package org.fitdnn.api.schedule;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.Weights;

/**
 * The weights of a {@link Schedule}, or a gradient with respect to them. The matrices are shared, not copied.
 *
 * @param input W_in, with one row for each node of the input ports and M + 1 columns, the bias last
 * @param modulations one row, with the value of M_d for each {@link Schedule#link}
 * @param biases K × T: b for each neuron and slot
 * @param output W_out, with P rows and one column for each node of the read-out ports, then the bias
 */
public record Parameters(DMatrixRMaj input, DMatrixRMaj modulations, DMatrixRMaj biases, DMatrixRMaj output) {
    public static Parameters zeros(Schedule schedule) {
        return new Parameters(
                new DMatrixRMaj(schedule.inputNodes(), schedule.inputs() + 1),
                new DMatrixRMaj(1, schedule.links()),
                new DMatrixRMaj(schedule.neurons().size(), schedule.period()),
                new DMatrixRMaj(schedule.outputs(), schedule.readoutNodes() + 1));
    }

    /** For the paper's case, from what {@link #modulationsByLayer} and {@link #biasesByLayer} give. Those two are copied. */
    public static Parameters ofLayers(
            Schedule schedule, DMatrixRMaj input, List<DMatrixRMaj> layers, DMatrixRMaj biases, DMatrixRMaj output) {
        int nodes = schedule.inputNodes();
        requireShape("biases", biases, schedule.layers().size() - 1, nodes);
        layers.forEach(
                layer -> requireShape("modulations", layer, schedule.loops().size(), nodes));
        DMatrixRMaj links = new DMatrixRMaj(1, schedule.links());
        schedule.forEachOpenSpan((loop, slots, link) -> System.arraycopy(
                layers.get(slots.start() / nodes - 1).data,
                loop * nodes + slots.start() % nodes,
                links.data,
                link,
                slots.length()));
        DMatrixRMaj bySlot = new DMatrixRMaj(1, schedule.period());
        System.arraycopy(biases.data, 0, bySlot.data, nodes, schedule.period() - nodes);
        return new Parameters(input, links, bySlot, output);
    }

    /** @deprecated Use {@link #ofLayers}. */
    @Deprecated
    public static Parameters of(Schedule schedule, Weights weights) {
        return ofLayers(schedule, weights.input(), weights.modulations(), weights.biases(), weights.output());
    }

    /** @deprecated Use {@link #modulationsByLayer} and {@link #biasesByLayer}. */
    @Deprecated
    public Weights asWeights(Schedule schedule) {
        return schedule.architecture()
                .map(shape -> new Weights(input, modulationsByLayer(schedule), biasesByLayer(schedule), output))
                .orElseThrow();
    }

    /** In the paper's case, D × N for each layer after the first: its part of {@link #modulationsBySlot}. */
    public List<DMatrixRMaj> modulationsByLayer(Schedule schedule) {
        DMatrixRMaj all = modulationsBySlot(schedule);
        return schedule.layers().stream()
                .skip(1)
                .map(layer -> all.numRows == 0
                        ? new DMatrixRMaj(0, layer.length())
                        : CommonOps_DDRM.extract(all, 0, all.numRows, layer.start(), layer.end()))
                .toList();
    }

    /** In the paper's case, (L − 1) × N: b in each layer after the first. */
    public DMatrixRMaj biasesByLayer(Schedule schedule) {
        int nodes = schedule.inputNodes();
        return DMatrixRMaj.wrap(
                schedule.layers().size() - 1, nodes, Arrays.copyOfRange(biases.data, nodes, schedule.period()));
    }

    /** D × T: M_d in every slot, and 0 where the loop is shut. */
    public DMatrixRMaj modulationsBySlot(Schedule schedule) {
        DMatrixRMaj dense = new DMatrixRMaj(schedule.loops().size(), schedule.period());
        schedule.forEachOpenSpan((loop, slots, link) -> System.arraycopy(
                modulations.data, link, dense.data, dense.getIndex(loop, slots.start()), slots.length()));
        return dense;
    }

    public Parameters copy() {
        return new Parameters(input.copy(), modulations.copy(), biases.copy(), output.copy());
    }

    /** The four blocks, in the order of the components. */
    public List<DMatrixRMaj> blocks() {
        return List.of(input, modulations, biases, output);
    }

    /** All entries, block by block and row by row. */
    public double[] flatten() {
        return blocks().stream()
                .flatMapToDouble(block -> Arrays.stream(block.data, 0, block.getNumElements()))
                .toArray();
    }

    static void requireShape(String name, DMatrixRMaj matrix, int rows, int columns) {
        if (matrix.numRows != rows || matrix.numCols != columns) {
            throw new BadInputException(
                    name + " must be " + rows + " x " + columns + ", not " + matrix.numRows + " x " + matrix.numCols);
        }
    }
}
