package org.fitdnn.neurons.internal.hardware;

import java.util.function.LongFunction;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.ForwardingPropagator;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;
import org.fitdnn.internal.kernels.Elementwise;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Rows;

/** {@link AnalogueNeuron} for a batch. All rows meet one device, which the first row's number chooses. */
final class AnaloguePropagator extends ForwardingPropagator {
    private final Solver owner;
    private final Workload workload;
    private final Architecture shape;
    private final LoopWeights acting;
    private final LoopWeights actingGradient;
    private final LongFunction<Device> devices;
    private final Weights scratch;
    private final Batch inner;
    private Device device;

    AnaloguePropagator(
            Solver owner, Workload workload, Propagator solver, LoopWeights acting, LongFunction<Device> devices) {
        super(solver);
        this.owner = owner;
        this.workload = workload;
        this.acting = acting;
        this.devices = devices;
        shape = workload.architecture();
        actingGradient = new LoopWeights(shape);
        scratch = Weights.zeros(shape);
        inner = new Batch(shape.nodes(), workload.capacity());
        device = devices.apply(0);
    }

    @Override
    public void forward(Batch batch) {
        device = devices.apply(batch.samples()[0]);
        workload.weights().copyTo(scratch);
        device.program(scratch);
        acting.clear();
        acting.add(scratch.modulations(), scratch.biases());
        inner.setRows(batch.rows());
        inner.setCircuit(device.circuit());
        for (int row = 0; row < batch.rows(); row++) {
            inner.samples()[row] = batch.samples()[row];
            inner.write(device.generate(batch.read(batch.drive(), row, shape.nodes())), inner.drive(), row);
        }
        super.forward(inner);
        for (int row = 0; row < batch.rows(); row++) {
            batch.write(
                    device.measure(inner.read(inner.readout(), row, shape.nodes()), batch.samples()[row]),
                    batch.readout(),
                    row);
        }
    }

    @Override
    public void backward(Batch batch, LoopWeights gradient) {
        Rows.copy(batch.readoutError(), inner.readoutError(), batch.rows(), shape.nodes());
        actingGradient.clear();
        super.backward(inner, actingGradient);
        Rows.copy(inner.driveError(), batch.driveError(), batch.rows(), shape.nodes());
        Elementwise elementwise = Kernels.elementwise();
        elementwise.addScaled(1, actingGradient.biases(), 0, gradient.biases(), 0, gradient.biases().length);
        for (int loop = 0; loop < shape.loops(); loop++) {
            float slope = (float) device.gainSlope(loop);
            for (int layer = 1; layer < shape.layers(); layer++) {
                int row = gradient.modulationRow(layer, loop);
                elementwise.addScaled(
                        slope, actingGradient.modulations(), row, gradient.modulations(), row, batch.width());
            }
        }
    }

    /** A fork of the solver's propagator would share the acting weights, which differ from device to device. */
    @Override
    public Propagator fork() {
        return owner.propagator(workload);
    }
}
