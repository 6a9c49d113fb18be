package org.fitdnn.solvers.internal.marching;

import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Workload;

/** A batch as one march, with a sample in each vector lane. */
final class MarchingPropagator implements Propagator {
    private final Workload workload;
    private final Supplier<March> marches;
    private final March march;
    private final Network network;
    private final Architecture shape;
    private int rows;

    MarchingPropagator(Workload workload, Supplier<March> marches) {
        this.workload = workload;
        this.marches = marches;
        march = marches.get();
        shape = workload.architecture();
        network = workload.network().withWeights(workload.network().weights().copy());
    }

    @Override
    public void forward(Batch batch) {
        rows = batch.rows();
        workload.weights().copyTo(network.weights());
        march.forward(
                IntStream.range(0, rows)
                        .mapToObj(row -> batch.equation(network, row))
                        .toList(),
                true);
        for (int row = 0; row < rows; row++) {
            batch.write(march.readout(row), batch.readout(), row);
        }
    }

    @Override
    public void backward(Batch batch, LoopWeights gradient) {
        Sensitivity found = march.backward(IntStream.range(0, rows)
                .mapToObj(row -> batch.read(batch.readoutError(), row, shape.nodes()))
                .toList());
        gradient.add(found.modulations(), found.biases());
        for (int row = 0; row < rows; row++) {
            batch.write(CommonOps_DDRM.extractRow(found.drive(), row, null).data, batch.driveError(), row);
        }
    }

    @Override
    public void states(int layer, float[] into) {
        atSlotEnds(
                layer,
                into,
                slot -> IntStream.range(0, rows)
                        .mapToDouble(row -> march.x((slot + 1) * shape.theta(), row))
                        .toArray());
    }

    @Override
    public void activations(int layer, float[] into) {
        atSlotEnds(layer, into, march::activations);
    }

    private void atSlotEnds(int layer, float[] into, IntFunction<double[]> signal) {
        for (int node = 0; node < shape.nodes(); node++) {
            double[] values = signal.apply(layer * shape.nodes() + node);
            for (int row = 0; row < rows; row++) {
                into[row * Batch.widthFor(shape.nodes()) + node] = (float) values[row];
            }
        }
    }

    @Override
    public Propagator fork() {
        return new MarchingPropagator(workload, marches);
    }
}
