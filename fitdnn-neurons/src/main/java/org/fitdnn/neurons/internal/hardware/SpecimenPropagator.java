package org.fitdnn.neurons.internal.hardware;

import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Tangents;

/** {@link SpecimenSolver} for a batch. All streams meet one specimen, which the first row's number chooses when they start. */
final class SpecimenPropagator implements Propagator {
    private final Supplier<Propagator> forks;
    private final ScheduleWorkload workload;
    private final Schedule schedule;
    private final LoopWeights acting;
    private final LoopWeights actingGradient;
    private final LongFunction<Specimen> specimens;
    private final ScheduleSensitivity set;
    private final ScheduleSensitivity scratch;
    private final Batch inner;
    private final Function<Specimen, Propagator> solvers;
    private Specimen specimen;

    /** Devices whose neurons differ have a propagator each. */
    private Propagator solver;

    SpecimenPropagator(
            Supplier<Propagator> forks,
            ScheduleWorkload workload,
            Function<Specimen, Propagator> solvers,
            LoopWeights acting,
            LongFunction<Specimen> specimens) {
        this.solvers = solvers;
        this.forks = forks;
        this.workload = workload;
        this.acting = acting;
        this.specimens = specimens;
        schedule = workload.schedule();
        actingGradient = new LoopWeights(schedule);
        set = ScheduleSensitivity.zeros(schedule, 0);
        scratch = ScheduleSensitivity.zeros(schedule, 0);
        inner = new Batch(schedule, workload.streams() * workload.periods());
        specimen = specimens.apply(0);
        solver = solvers.apply(specimen);
    }

    @Override
    public void forward(Batch batch) {
        specimen = batch.isContinued() ? specimen : specimens.apply(batch.samples()[0]);
        solver = solvers.apply(specimen);
        workload.weights().copyLinksTo(set.modulations(), set.biases());
        scratch.modulations().setTo(set.modulations());
        scratch.biases().setTo(set.biases());
        specimen.program(scratch.modulations(), scratch.biases());
        acting.clear();
        acting.addLinks(scratch.modulations(), scratch.biases());
        inner.setStreams(batch.streams(), batch.periods(), batch.isContinued());
        inner.setCircuit(specimen.circuit());
        int inputs = schedule.inputNodes();
        int readouts = schedule.readoutNodes();
        for (int row = 0; row < batch.rows(); row++) {
            inner.samples()[row] = batch.samples()[row];
            inner.write(specimen.drive(batch.read(batch.drive(), row, inputs)), inner.drive(), row);
        }
        solver.forward(inner);
        for (int row = 0; row < batch.rows(); row++) {
            batch.write(
                    specimen.measure(inner.read(inner.readout(), row, readouts), batch.samples()[row]),
                    batch.readout(),
                    row);
        }
    }

    @Override
    public void backward(Batch batch, LoopWeights gradient) {
        int inputs = schedule.inputNodes();
        measureBack(batch);
        actingGradient.clear();
        solver.backward(inner, actingGradient);
        for (int row = 0; row < batch.rows(); row++) {
            batch.write(
                    specimen.driveBack(
                            batch.read(batch.drive(), row, inputs), inner.read(inner.driveError(), row, inputs)),
                    batch.driveError(),
                    row);
        }
        actingGradient.copyLinksTo(scratch.modulations(), scratch.biases());
        specimen.programBack(set.modulations(), set.biases(), scratch);
        gradient.addLinks(scratch.modulations(), scratch.biases());
    }

    @Override
    public void tangents(Batch batch, int stream, Tangents tangents, Tangents.Ends ends) {
        int readouts = schedule.readoutNodes();
        solver.tangents(
                inner,
                stream,
                tangents,
                new SpecimenTangents(specimen, tangents)
                        .inside(
                                ends,
                                schedule,
                                set,
                                period -> batch.read(batch.drive(), batch.row(stream, period), schedule.inputNodes()),
                                period -> specimen.measureBack(
                                        inner.read(inner.readout(), batch.row(stream, period), readouts),
                                        batch.samples()[batch.row(stream, period)],
                                        SpecimenTangents.ones(readouts))));
    }

    private void measureBack(Batch batch) {
        if (specimen.passesErrors()) {
            System.arraycopy(batch.readoutError(), 0, inner.readoutError(), 0, batch.rows() * batch.readoutWidth());
            return;
        }
        int readouts = schedule.readoutNodes();
        for (int row = 0; row < batch.rows(); row++) {
            inner.write(
                    specimen.measureBack(
                            inner.read(inner.readout(), row, readouts),
                            batch.samples()[row],
                            batch.read(batch.readoutError(), row, readouts)),
                    inner.readoutError(),
                    row);
        }
    }

    @Override
    public void states(int layer, float[] into) {
        solver.states(layer, into);
    }

    @Override
    public void activations(int layer, float[] into) {
        solver.activations(layer, into);
    }

    @Override
    public Propagator fork() {
        return forks.get();
    }
}
