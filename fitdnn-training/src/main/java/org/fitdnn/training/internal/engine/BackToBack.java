package org.fitdnn.training.internal.engine;

import java.util.Optional;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleBuilder;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleSolver;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.SignalLimits;
import org.fitdnn.api.solver.Solver;

/**
 * A solver that is not reset between the inputs of its batches: each meets the state that the one before left, after a pause
 * in which J, b and each M_d are 0. A single solve has no input before it, and so starts from rest.
 *
 * @param solver solves the inputs as the periods of one run
 * @param pause in slots
 * @param inOrder whether all inputs form one queue, as they do on a bench. If not, they are dealt to several queues that run
 *     side by side, which is faster; and these start afresh now and then, so that training meets other devices
 */
public record BackToBack(Solver solver, int pause, boolean inOrder) implements ScheduleSolver {
    /** The same solver for training, if it is of this kind. */
    public static Solver sideBySide(Solver solver) {
        return solver instanceof BackToBack queue ? new BackToBack(queue.solver, queue.pause, false) : solver;
    }

    /** A network of independent samples as one that carries its state, with the pause at the end of its period. */
    public static ScheduledNetwork carried(ScheduledNetwork network, int pause) {
        Schedule schedule = carried(network.schedule(), pause);
        Parameters weights = network.parameters();
        Parameters longer = new Parameters(
                weights.input(),
                weights.modulations(),
                Parameters.zeros(schedule).biases(),
                weights.output());
        CommonOps_DDRM.insert(weights.biases(), longer.biases(), 0, 0);
        return ScheduledNetwork.of(schedule, network.neurons(), longer);
    }

    private static Schedule carried(Schedule schedule, int pause) {
        ScheduleBuilder builder = Schedule.builder(schedule.period() + pause, schedule.inputs(), schedule.outputs())
                .theta(schedule.theta())
                .inputMap(schedule.inputMap())
                .outputMap(schedule.outputMap())
                .neurons(schedule.neurons())
                .loops(schedule.loops())
                .carry(true);
        schedule.inputPorts()
                .forEach(port -> builder.input(
                        port.neuron(), port.slots().start(), port.slots().end()));
        schedule.readoutPorts()
                .forEach(port -> builder.readout(
                        port.neuron(), port.slots().start(), port.slots().end()));
        return builder.build();
    }

    @Override
    public ScheduleSolution run(ScheduleEquation equation) {
        return solver.run(equation);
    }

    @Override
    public Propagator batches(ScheduleWorkload workload) {
        return workload.schedule().carry() ? new QueuedSequences(this, workload) : QueuedSamples.of(this, workload);
    }

    @Override
    public Optional<String> objection(Neuron neuron) {
        return solver.objection(neuron);
    }

    @Override
    public Optional<String> objectionTo(Schedule schedule) {
        return solver.objectionTo(schedule.carry() ? schedule : carried(schedule, pause));
    }

    @Override
    public boolean remembersInputs() {
        return true;
    }

    @Override
    public boolean hasAdjoint() {
        return solver.hasAdjoint();
    }

    @Override
    public double gainLimit() {
        return solver.gainLimit();
    }

    @Override
    public SignalLimits limits() {
        return solver.limits();
    }
}
