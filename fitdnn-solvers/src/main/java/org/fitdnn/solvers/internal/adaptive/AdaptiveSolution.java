package org.fitdnn.solvers.internal.adaptive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.LowPass;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.ScheduleSolution;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;

/**
 * Integrates all neurons as one system, from each jump in a(t) to the next: from slot to slot, and to wherever a delayed
 * edge of a slot arrives. It shares no code with the engines, so that it can check them.
 */
final class AdaptiveSolution implements ScheduleSolution {
    private static final int MOST_EVALUATIONS = 300_000;

    private final ScheduleEquation equation;
    private final Schedule schedule;
    private final double theta;
    private final List<GeneralNeuron> neurons;

    /** Where each neuron's state starts in that of the system, and then its length. */
    private final int[] starts;

    private final double[] delays;

    /** By slot and neuron. */
    private final List<List<DenseOutput>> slots = new ArrayList<>();

    private final double[] endState;

    AdaptiveSolution(ScheduleEquation equation, double tolerance) {
        this.equation = equation;
        schedule = equation.schedule();
        theta = schedule.theta();
        int count = schedule.neurons().size();
        neurons = IntStream.range(0, count)
                .mapToObj(k -> equation.network().neurons().get(k) instanceof Nonlinearity f
                        ? new FirstOrder(f, schedule.neurons().get(k))
                        : (GeneralNeuron) equation.network().neurons().get(k))
                .toList();
        starts = new int[count + 1];
        for (int k = 0; k < count; k++) {
            starts[k + 1] = starts[k] + neurons.get(k).initialState().length;
        }
        delays = IntStream.range(0, schedule.loops().size())
                .mapToDouble(equation::delay)
                .toArray();
        double shortest = Math.min(1, Arrays.stream(delays).min().orElse(1));
        if (!(shortest > 1e-3)) {
            throw new BadInputException("a loop delays by " + shortest + " slots, which is too short; mend its offset");
        }
        double[] state = IntStream.range(0, count)
                .mapToObj(equation.history()::state)
                .flatMapToDouble(Arrays::stream)
                .toArray();
        double[] edges = DoubleStream.concat(
                        DoubleStream.of(0, 1, (equation.circuit().skew() + 1) % 1),
                        Arrays.stream(delays).map(delay -> Math.rint(delay % 1 * 1e9) / 1e9))
                .sorted()
                .distinct()
                .toArray();
        for (int slot = 0; slot < equation.slots(); slot++) {
            slots.add(Stream.generate(DenseOutput::new).limit(count).toList());
            Slot dynamics = new Slot(slot);
            for (int i = 1; i < edges.length; i++) {
                state = dynamics.integrate(edges[i - 1] * theta, edges[i] * theta, state, shortest * theta, tolerance);
            }
        }
        endState = state;
    }

    private record FirstOrder(Nonlinearity f, Schedule.Relaxation constants) implements GeneralNeuron {
        @Override
        public double[] initialState() {
            return new double[] {constants.x0()};
        }

        @Override
        public void rate(double[] state, double a, double[] rate) {
            rate[0] = f.value(a) - constants.alpha() * state[0];
        }

        @Override
        public double output(double[] state, double a) {
            return state[0];
        }
    }

    private double[] own(double[] state, int neuron) {
        return Arrays.copyOfRange(state, starts[neuron], starts[neuron + 1]);
    }

    /** The equation within one slot, whose time starts at 0. The channels are each M_d, and then each neuron's J + b. */
    private final class Slot implements OrdinaryDifferentialEquation {
        private final int slot;
        private final double[] targets = new double[delays.length + neurons.size()];
        private final double[] excesses = new double[targets.length];
        private final double drift;
        private final LowPass generator = LowPass.of(equation.circuit(), theta);
        private final boolean skewed = equation.circuit().skew() != 0;
        private double middle;
        private double reached;

        Slot(int slot) {
            this.slot = slot;
            drift = equation.drift(slot);
            for (int channel = 0; channel < targets.length; channel++) {
                int k = channel - delays.length;
                targets[channel] =
                        k < 0 ? equation.modulation(channel, slot) : equation.drive(k, slot) + equation.bias(k, slot);
                if (generator.lag() > 0) {
                    excesses[channel] = (k < 0
                                    ? equation.playedModulation(channel, slot, 0)
                                    : equation.playedDrive(k, slot, 0) + equation.playedBias(k, slot, 0))
                            - targets[channel];
                }
            }
        }

        double[] integrate(double from, double to, double[] state, double longestStep, double tolerance) {
            middle = (from + to) / 2;
            DormandPrince853Integrator integrator =
                    new DormandPrince853Integrator(1e-13 * (to - from), longestStep, tolerance, tolerance);
            integrator.setInitialStepSize(Math.min(longestStep, (to - from) / 4));
            integrator.setMaxEvaluations(MOST_EVALUATIONS);
            integrator.addStepHandler(step -> {
                reached = step.getCurrentState().getTime();
                IntStream.range(0, neurons.size())
                        .forEach(k -> slots.get(slot)
                                .get(k)
                                .add(
                                        reached,
                                        t -> neurons.get(k)
                                                .output(
                                                        own(
                                                                step.getInterpolatedState(t)
                                                                        .getPrimaryState(),
                                                                k),
                                                        neurons.get(k) instanceof FirstOrder ? 0 : activation(k, t))));
            });
            try {
                double[] end = integrator
                        .integrate(this, new ODEState(from, state), to)
                        .getPrimaryState();
                if (Arrays.stream(end).allMatch(value -> Math.abs(value) < 1e12)) {
                    return end;
                }
            } catch (MathRuntimeException e) {
                if (integrator.getEvaluations() >= MOST_EVALUATIONS) {
                    throw ScheduleEquation.failureAt(
                            schedule,
                            slot,
                            reached / theta,
                            "its steps have become too short, so the neuron is probably stiff. Try --solver trapezoid");
                }
            }
            throw ScheduleEquation.failureAt(
                    schedule,
                    slot,
                    reached / theta,
                    "the state blows up or is not a number. Try smaller weights, or a neuron that is bounded and defined for every a");
        }

        @Override
        public int getDimension() {
            return starts[neurons.size()];
        }

        @Override
        public double[] computeDerivatives(double t, double[] state) {
            double[] rates = new double[state.length];
            for (int k = 0; k < neurons.size(); k++) {
                double[] rate = new double[starts[k + 1] - starts[k]];
                neurons.get(k).rate(own(state, k), activation(k, t), rate);
                System.arraycopy(rate, 0, rates, starts[k], rate.length);
            }
            // A trial step that was far too long may overflow. A huge rate has it rejected; NaN would end the solve.
            Arrays.setAll(rates, i -> Math.abs(rates[i]) < 1e100 ? rates[i] : 1e100);
            return rates;
        }

        private double activation(int neuron, double t) {
            double fade = generator.fade(t / theta);
            double a = drift + targets[delays.length + neuron] + excesses[delays.length + neuron] * fade;
            for (int loop = 0; loop < delays.length; loop++) {
                double gain = skewed
                        ? equation.arrivingModulation(loop, slot, t / theta, middle / theta)
                        : targets[loop] + excesses[loop] * fade;
                if (gain != 0 && schedule.loops().get(loop).to() == neuron) {
                    // The middle of the stretch decides on which side of an edge its two ends look.
                    int back = (int) Math.floor(middle / theta - delays[loop]);
                    int from = schedule.loops().get(loop).from();
                    double fraction = Math.max(0, Math.min(1, t / theta - (delays[loop] + back)));
                    a += gain
                            * (slot + back < 0
                                    ? equation.history().x(from, slot + back, fraction)
                                    : x(from, slot + back, fraction));
                }
            }
            return a;
        }
    }

    @Override
    public ScheduleEquation equation() {
        return equation;
    }

    @Override
    public double x(int neuron, int slot, double fraction) {
        return slots.get(slot).get(neuron).at(fraction * theta);
    }

    @Override
    public History history() {
        List<List<DenseOutput>> solved = slots;
        double length = theta;
        return equation.historyAfter(
                (neuron, slot, fraction) -> solved.get(slot).get(neuron).at(fraction * length),
                IntStream.range(0, neurons.size())
                        .mapToObj(k -> own(endState, k))
                        .toList());
    }
}
