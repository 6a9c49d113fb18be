package org.fitdnn.solvers.internal.engine;

import java.util.function.Function;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Tangents;
import org.fitdnn.internal.kernels.Reals;

/** A batch as one run of an engine, with a stream in each lane. */
public final class EnginePropagator implements Propagator {
    private final ScheduleWorkload workload;
    private final Function<Lanes, Engine> engines;
    private final Engine engine;
    private final Schedule schedule;
    private final History rest;
    private final ScheduleSensitivity weights;
    private final ScheduleSensitivity gradient;
    private final Reals readoutErrors;
    private final Reals driveErrors;

    public EnginePropagator(ScheduleWorkload workload, Function<Lanes, Engine> engines) {
        this.workload = workload;
        this.engines = engines;
        engine = engines.apply(Lanes.of(workload));
        schedule = workload.schedule();
        rest = History.rest(workload.network());
        weights = ScheduleSensitivity.zeros(schedule, 0);
        gradient = ScheduleSensitivity.zeros(schedule, 0);
        readoutErrors = engine.readouts.like(engine.readouts.length());
        driveErrors = engine.drives.like(engine.drives.length());
    }

    @Override
    public void forward(Batch batch) {
        int slotsRun = engine.slots();
        int streams = batch.streams();
        workload.weights().copyLinksTo(weights.modulations(), weights.biases());
        engine.use(weights.modulations().data, weights.biases().data, batch.circuit(), streams, batch.periods());
        for (int period = 0; period < batch.periods(); period++) {
            System.arraycopy(batch.samples(), batch.row(0, period), engine.samples[period], 0, streams);
        }
        toLanes(batch, batch.drive(), batch.width(), engine.drives, schedule.inputNodes());
        // Idle lanes repeat the first, since a drive of their own might make the neuron blow up.
        int end = streams < engine.width ? batch.periods() * schedule.inputNodes() * engine.width : 0;
        for (int at = 0; at < end; at += engine.width) {
            engine.drives.fill(at + streams, engine.width - streams, engine.drives.get(at));
        }
        if (batch.isContinued()) {
            engine.goOn(slotsRun);
        } else {
            engine.start(rest);
        }
        engine.forward();
        toRows(batch, engine.readouts, schedule.readoutNodes(), batch.readout(), batch.readoutWidth());
    }

    @Override
    public void backward(Batch batch, LoopWeights sum) {
        if (batch.streams() < engine.width) {
            readoutErrors.fill(0, readoutErrors.length(), 0);
        }
        toLanes(batch, batch.readoutError(), batch.readoutWidth(), readoutErrors, schedule.readoutNodes());
        driveErrors.fill(0, driveErrors.length(), 0);
        gradient.modulations().zero();
        gradient.biases().zero();
        engine.backward(readoutErrors, driveErrors, gradient.modulations().data, gradient.biases().data);
        toRows(batch, driveErrors, schedule.inputNodes(), batch.driveError(), batch.width());
        sum.addLinks(gradient.modulations(), gradient.biases());
    }

    @Override
    public void tangents(Batch batch, int stream, Tangents tangents, Tangents.Ends ends) {
        engine.tangents(stream, tangents, ends);
    }

    private void toLanes(Batch batch, float[] rows, int rowWidth, Reals lanes, int nodes) {
        for (int period = 0; period < batch.periods(); period++) {
            if (engine.width == 1) {
                lanes.load(period * nodes, rows, period * rowWidth, 1, nodes);
                continue;
            }
            for (int node = 0; node < nodes; node++) {
                lanes.load(
                        (period * nodes + node) * engine.width,
                        rows,
                        batch.row(0, period) * rowWidth + node,
                        rowWidth,
                        batch.streams());
            }
        }
    }

    private void toRows(Batch batch, Reals lanes, int nodes, float[] rows, int rowWidth) {
        for (int period = 0; period < batch.periods(); period++) {
            if (engine.width == 1) {
                lanes.store(period * nodes, rows, period * rowWidth, 1, nodes);
                continue;
            }
            for (int node = 0; node < nodes; node++) {
                lanes.store(
                        (period * nodes + node) * engine.width,
                        rows,
                        batch.row(0, period) * rowWidth + node,
                        rowWidth,
                        batch.streams());
            }
        }
    }

    @Override
    public void states(int layer, float[] into) {
        Span slots = schedule.layers().get(layer);
        int nodes = engine.neurons * slots.length();
        for (int node = 0; node < nodes; node++) {
            for (int lane = 0; lane < engine.active; lane++) {
                into[lane * Batch.widthFor(nodes) + node] =
                        (float) engine.x(node / slots.length(), slots.start() + node % slots.length(), 1, lane);
            }
        }
    }

    @Override
    public void activations(int layer, float[] into) {
        Span slots = schedule.layers().get(layer);
        int nodes = engine.neurons * slots.length();
        for (int node = 0; node < nodes; node++) {
            engine.endActivation(node / slots.length(), slots.start() + node % slots.length())
                    .store(0, into, node, Batch.widthFor(nodes), engine.active);
        }
    }

    @Override
    public Propagator fork() {
        return new EnginePropagator(workload, engines);
    }
}
