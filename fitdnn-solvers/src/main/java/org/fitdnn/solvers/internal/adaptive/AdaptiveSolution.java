package org.fitdnn.solvers.internal.adaptive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.solver.Solution;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;

/** Integrates from each jump in a(t) to the next: from slot to slot, and to wherever a delayed edge of a slot arrives. */
final class AdaptiveSolution implements Solution {
    private static final int MOST_EVALUATIONS = 300_000;

    private final DelayEquation equation;
    private final Architecture shape;
    private final GeneralNeuron neuron;
    private final double[] delays;
    private final double before;
    private final List<History> slots = new ArrayList<>();

    AdaptiveSolution(DelayEquation equation, double tolerance) {
        this.equation = equation;
        shape = equation.architecture();
        neuron = equation.network().neuron() instanceof Nonlinearity f
                ? new FirstOrder(f, shape)
                : (GeneralNeuron) equation.network().neuron();
        delays = IntStream.range(0, shape.loops()).mapToDouble(equation::delay).toArray();
        double shortest = Math.min(1, Arrays.stream(delays).min().orElse(1));
        if (!(shortest > 1e-3)) {
            throw new BadInputException("a loop delays by " + shortest + " slots, which is too short; mend its offset");
        }
        double[] state = neuron.initialState();
        before = neuron.output(state, 0);
        double[] edges = DoubleStream.concat(
                        DoubleStream.of(0, 1), Arrays.stream(delays).map(delay -> Math.rint(delay % 1 * 1e9) / 1e9))
                .sorted()
                .distinct()
                .toArray();
        for (int slot = 0; slot < shape.slots(); slot++) {
            slots.add(new History());
            Slot dynamics = new Slot(slot, state.length);
            for (int i = 1; i < edges.length; i++) {
                state = dynamics.integrate(
                        edges[i - 1] * shape.theta(),
                        edges[i] * shape.theta(),
                        state,
                        shortest * shape.theta(),
                        tolerance);
            }
        }
    }

    private record FirstOrder(Nonlinearity f, Architecture shape) implements GeneralNeuron {
        @Override
        public double[] initialState() {
            return new double[] {shape.x0()};
        }

        @Override
        public void rate(double[] state, double a, double[] rate) {
            rate[0] = f.value(a) - shape.alpha() * state[0];
        }

        @Override
        public double output(double[] state, double a) {
            return state[0];
        }
    }

    /** The equation within one slot, whose time starts at 0. The last channel is J + b. */
    private final class Slot implements OrdinaryDifferentialEquation {
        private final int slot;
        private final int dimension;
        private final double[] targets = new double[shape.loops() + 1];
        private final double[] excesses = new double[targets.length];
        private final double drift = equation.circuit().drift(equation.sample());
        private final double lag = equation.circuit().lag();
        private double middle;
        private double reached;

        Slot(int slot, int dimension) {
            this.slot = slot;
            this.dimension = dimension;
            for (int channel = 0; channel < targets.length; channel++) {
                int loop = channel;
                IntToDoubleFunction steps = loop < shape.loops()
                        ? k -> equation.modulation(loop, k)
                        : k -> equation.drive(k) + equation.bias(k);
                targets[channel] = steps.applyAsDouble(slot);
                excesses[channel] = lag == 0
                        ? 0
                        : (slot == 0 ? 0 : equation.played(steps, slot * shape.theta())) - targets[channel];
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
                slots.get(slot)
                        .add(
                                reached,
                                t -> neuron.output(
                                        step.getInterpolatedState(t).getPrimaryState(),
                                        neuron instanceof FirstOrder ? 0 : activation(t)));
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
                    throw equation.failureAt(
                            slot * shape.theta() + reached,
                            "its steps have become too short, so the neuron is probably stiff. Try --solver trapezoid");
                }
            }
            throw equation.failureAt(
                    slot * shape.theta() + Math.max(reached, 1e-6 * shape.theta()),
                    "the state blows up or is not a number. Try smaller weights, or a neuron that is bounded and defined for every a");
        }

        @Override
        public int getDimension() {
            return dimension;
        }

        @Override
        public double[] computeDerivatives(double t, double[] state) {
            double[] rate = new double[dimension];
            neuron.rate(state, activation(t), rate);
            // A trial step that was far too long may overflow. A huge rate has it rejected; NaN would end the solve.
            Arrays.setAll(rate, i -> Math.abs(rate[i]) < 1e100 ? rate[i] : 1e100);
            return rate;
        }

        private double activation(double t) {
            double fade = lag == 0 ? 0 : Math.exp(-t / lag);
            double a = drift + targets[delays.length] + excesses[delays.length] * fade;
            for (int loop = 0; loop < delays.length; loop++) {
                double gain = targets[loop] + excesses[loop] * fade;
                if (gain != 0) {
                    // The middle of the stretch decides on which side of an edge its two ends look.
                    int back = (int) Math.floor(middle / shape.theta() - delays[loop]);
                    a += gain
                            * (slot + back < 0
                                    ? before
                                    : slots.get(slot + back).at(t - (delays[loop] + back) * shape.theta()));
                }
            }
            return a;
        }
    }

    @Override
    public DelayEquation equation() {
        return equation;
    }

    @Override
    public double x(double t) {
        int slot = shape.slotAt(t);
        return t <= 0 ? before : slots.get(slot).at(t - slot * shape.theta());
    }
}
