package org.fitdnn.api.schedule;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.network.Architecture;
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

    /** The paper's weights, for its schedule. W_in and W_out are shared, and the rest is copied. */
    public static Parameters of(Schedule schedule, Weights weights) {
        int nodes = weights.biases().numCols;
        DMatrixRMaj modulations = new DMatrixRMaj(1, schedule.links());
        schedule.forEachOpenSpan((loop, slots, link) -> System.arraycopy(
                weights.modulations().get(slots.start() / nodes - 1).data,
                loop * nodes + slots.start() % nodes,
                modulations.data,
                link,
                slots.length()));
        DMatrixRMaj biases = new DMatrixRMaj(1, schedule.period());
        System.arraycopy(weights.biases().data, 0, biases.data, nodes, schedule.period() - nodes);
        return new Parameters(weights.input(), modulations, biases, weights.output());
    }

    /** The inverse of {@link #of}, for a schedule with an {@link Schedule#architecture}. */
    public Weights asWeights(Schedule schedule) {
        Architecture shape = schedule.architecture().orElseThrow();
        int nodes = shape.nodes();
        List<DMatrixRMaj> layers = Stream.generate(() -> new DMatrixRMaj(shape.loops(), nodes))
                .limit(shape.layers() - 1L)
                .toList();
        schedule.forEachOpenSpan((loop, slots, link) -> System.arraycopy(
                modulations.data,
                link,
                layers.get(slots.start() / nodes - 1).data,
                loop * nodes + slots.start() % nodes,
                slots.length()));
        return new Weights(
                input,
                layers,
                DMatrixRMaj.wrap(shape.layers() - 1, nodes, Arrays.copyOfRange(biases.data, nodes, shape.slots())),
                output);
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
}
