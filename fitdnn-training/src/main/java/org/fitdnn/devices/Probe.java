package org.fitdnn.devices;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.fitdnn.api.neuron.Equilibrium;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Integrator;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.neuron.ResponseTime;

/** Measures one neuron as an experimenter would, with no loops around it. All values are in model units. */
public final class Probe {
    /** The paper's slot is half a relaxation time, and so is that of the presets. */
    private static final double SLOT = 0.5;

    private final GeneralNeuron device;
    private final OptionalDouble responseTime;

    /**
     * The neuron at one moment, or at rest.
     *
     * @param time since the step; 0 at rest
     * @param a the activation
     * @param x the signal
     * @param state the state vector
     */
    public record Reading(double time, double a, double x, List<Double> state) {}

    /** A first-order neuron is probed in the paper's equation with α = 1, so that its x at rest is f(a). */
    public Probe(Neuron neuron) {
        device = neuron instanceof Nonlinearity f ? new FirstOrder(f) : (GeneralNeuron) neuron;
        responseTime = neuron instanceof Nonlinearity ? OptionalDouble.of(1) : ResponseTime.of(device);
    }

    /** See {@link ResponseTime}. */
    public OptionalDouble responseTime() {
        return responseTime;
    }

    /** Half the response time: each node then remembers its neighbour, but is not a copy of it. */
    public double suggestedTheta() {
        return SLOT * responseTime.orElse(1);
    }

    /** The neuron at rest as a goes slowly from one value to another. Where it finds no rest, there is no reading. */
    public List<Reading> sweep(double from, double to, int points) {
        Equilibrium equilibrium = new Equilibrium(device);
        List<Reading> readings = new ArrayList<>();
        double[] state = device.initialState();
        for (int i = 0; i < points; i++) {
            double a = from + (to - from) * i / (points - 1);
            Optional<double[]> rest =
                    equilibrium.rest(state, a).filter(found -> Double.isFinite(device.output(found, a)));
            if (rest.isPresent()) {
                state = rest.get();
                readings.add(reading(0, a, state));
            }
        }
        return readings;
    }

    /** From the neuron's first state, after a jumps from 0 to a value at time 0. It ends early if the state blows up. */
    public List<Reading> step(double a, double duration, int points) {
        Integrator integrator = Integrator.implicit(device);
        double[] state = device.initialState().clone();
        List<Reading> readings = new ArrayList<>(List.of(reading(0, 0, state), reading(0, a, state)));
        double h = duration / points;
        for (int i = 1; i <= points; i++) {
            if (!integrator.step(state, 0, h, t -> a)) {
                break;
            }
            readings.add(reading(i * h, a, state));
        }
        return readings;
    }

    /** A time in which the response to a step has mostly died down: from 8 to 128 response times. */
    public double settlingTime() {
        double time = responseTime.orElse(1);
        List<Reading> response = step(1, 128 * time, 1024);
        double end = response.get(response.size() - 1).x();
        double largest = response.stream()
                .mapToDouble(reading -> Math.abs(reading.x - end))
                .max()
                .orElseThrow();
        return Math.max(
                8 * time,
                response.stream()
                        .filter(reading -> Math.abs(reading.x - end) > 0.02 * largest)
                        .mapToDouble(Reading::time)
                        .max()
                        .orElse(0));
    }

    private Reading reading(double time, double a, double[] state) {
        return new Reading(
                time, a, device.output(state, a), DoubleStream.of(state).boxed().toList());
    }

    /** x′ = −x + f(a), from rest. */
    private record FirstOrder(Nonlinearity f) implements GeneralNeuron {
        @Override
        public double[] initialState() {
            return new double[] {Double.isFinite(f.value(0)) ? f.value(0) : 0};
        }

        @Override
        public void rate(double[] state, double a, double[] rate) {
            rate[0] = f.value(a) - state[0];
        }

        @Override
        public double output(double[] state, double a) {
            return state[0];
        }
    }
}
