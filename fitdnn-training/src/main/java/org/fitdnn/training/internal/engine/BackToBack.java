package org.fitdnn.training.internal.engine;

import java.util.Optional;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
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
        return solver.objectionTo(schedule.carry() ? schedule : QueuedSamples.carried(schedule, pause));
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
