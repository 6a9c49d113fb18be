package org.fitdnn.training.internal.plugins;

import java.util.Optional;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Errors;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.ScheduleEstimator;

/**
 * The paper's back-propagation, on the states of whichever solver ran. With a taken at the end of each slot,
 *
 * <pre>
 *   Δ_n = e^{−αθ} Δ_{n+1} + Σ_j δ_j^{next layer} w_jn        δ_n = Δ_n Φ f′(a_n)        Φ = (1 − e^{−αθ}) / α
 * </pre>
 *
 * The first term is the local link, and runs on from one layer's first node to the last node of the layer before.
 * Without local links, e^{−αθ} is taken as 0.
 */
final class Backprop implements ScheduleEstimator {
    private final boolean localLinks;

    Backprop(boolean localLinks) {
        this.localLinks = localLinks;
    }

    private double decay(Schedule schedule) {
        return localLinks ? StrictMath.exp(-schedule.neurons().get(0).alpha() * schedule.theta()) : 0;
    }

    @Override
    public ScheduleSensitivity estimateRun(Solver solver, ScheduleSolution solution, Errors errors) {
        ScheduleEquation equation = solution.equation();
        Schedule schedule = equation.schedule();
        Nonlinearity f = (Nonlinearity) equation.network().neurons().get(0);
        int nodes = schedule.inputNodes();
        double decay = decay(schedule);
        double[] x = solution.states().data;
        double[] stateError = new double[x.length];
        System.arraycopy(errors.readouts().get(0), 0, stateError, x.length - nodes, nodes);
        ScheduleSensitivity gradient = ScheduleSensitivity.zeros(schedule, 1);
        double chained = 0;
        for (int slot = x.length - 1; slot >= 0; slot--) {
            // The fraction is 1, but for the rounding of the time (n + 1)θ at which the slot ends.
            double a = solution.activation(0, slot, (slot + 1) * schedule.theta() / schedule.theta() - slot);
            chained = decay * chained + stateError[slot];
            double delta = chained * (1 - decay) / schedule.neurons().get(0).alpha() * f.derivative(a);
            (slot < nodes ? gradient.drives() : gradient.biases()).set(slot, delta);
            for (int loop = 0; loop < schedule.loops().size(); loop++) {
                int link = schedule.link(loop, slot);
                if (link >= 0) {
                    int source = slot - (int) schedule.loops().get(loop).delay();
                    gradient.modulations().set(link, delta * x[source]);
                    stateError[source] += delta * equation.modulation(loop, slot);
                }
            }
        }
        return gradient;
    }

    @Override
    public Optional<String> objectionTo(Schedule schedule) {
        return schedule.isPaper()
                ? Optional.empty()
                : Optional.of("it knows only the paper's network, and not this schedule");
    }

    @Override
    public Optional<String> objection(Solver solver, Neuron neuron) {
        return neuron instanceof Nonlinearity
                ? Optional.empty()
                : Optional.of("it is derived for first-order neurons only");
    }

    @Override
    public Propagator batches(Solver solver, ScheduleWorkload workload) {
        return new BackpropPropagator(solver.batches(workload), workload, decay(workload.schedule()));
    }
}
