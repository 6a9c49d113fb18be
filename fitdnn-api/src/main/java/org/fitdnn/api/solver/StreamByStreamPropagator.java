package org.fitdnn.api.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.schedule.Span;

/** Lets a solver or an estimator that has only its float64 method take part in training. */
final class StreamByStreamPropagator implements Propagator {
    private final Solver solver;
    private final ScheduleWorkload workload;
    private final BiFunction<ScheduleSolution, Errors, ScheduleSensitivity> backwardPass;
    private final Schedule schedule;
    private final List<ScheduleSolution> solutions = new ArrayList<>();

    StreamByStreamPropagator(
            Solver solver,
            ScheduleWorkload workload,
            BiFunction<ScheduleSolution, Errors, ScheduleSensitivity> backwardPass) {
        this.solver = solver;
        this.workload = workload;
        this.backwardPass = backwardPass;
        schedule = workload.schedule();
    }

    @Override
    public void forward(Batch batch) {
        ScheduledNetwork network = workload.liveNetwork();
        List<ScheduleSolution> earlier = List.copyOf(solutions);
        solutions.clear();
        for (int stream = 0; stream < batch.streams(); stream++) {
            ScheduleEquation equation = batch.streamEquation(network, stream);
            ScheduleSolution solution = solver.run(
                    batch.isContinued() ? equation.after(earlier.get(stream).history()) : equation);
            solutions.add(solution);
            for (int period = 0; period < batch.periods(); period++) {
                batch.write(solution.readout(period), batch.readout(), batch.row(stream, period));
            }
        }
    }

    @Override
    public void backward(Batch batch, LoopWeights gradient) {
        for (int stream = 0; stream < batch.streams(); stream++) {
            Errors errors = new Errors(
                    batch.readStream(
                            batch.outputError(), stream, batch.outputError().length == 0 ? 0 : schedule.outputs()),
                    batch.readStream(batch.readoutError(), stream, schedule.readoutNodes()));
            ScheduleSensitivity found = backwardPass.apply(solutions.get(stream), errors);
            for (int period = 0; period < batch.periods(); period++) {
                batch.write(
                        CommonOps_DDRM.extractRow(found.drives(), period, null).data,
                        batch.driveError(),
                        batch.row(stream, period));
            }
            gradient.addLinks(found.modulations(), found.biases());
        }
    }

    @Override
    public void states(int layer, float[] into) {
        List<DMatrixRMaj> states =
                solutions.stream().map(ScheduleSolution::states).toList();
        writeLayer(layer, into, (stream, neuron, slot) -> states.get(stream).get(neuron, slot));
    }

    @Override
    public void activations(int layer, float[] into) {
        writeLayer(layer, into, (stream, neuron, slot) -> solutions.get(stream).activation(neuron, slot, 1));
    }

    private interface NodeValue {
        double at(int stream, int neuron, int slot);
    }

    private void writeLayer(int layer, float[] into, NodeValue value) {
        Span slots = schedule.layers().get(layer);
        int nodes = schedule.neurons().size() * slots.length();
        for (int stream = 0; stream < solutions.size(); stream++) {
            for (int node = 0; node < nodes; node++) {
                into[stream * Batch.widthFor(nodes) + node] =
                        (float) value.at(stream, node / slots.length(), slots.start() + node % slots.length());
            }
        }
    }

    @Override
    public Propagator fork() {
        return new StreamByStreamPropagator(solver, workload, backwardPass);
    }
}
