package org.fitdnn.devices;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.neuron.DeviceEquations;
import org.fitdnn.api.neuron.Equilibrium;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Integrator;

/** Plays a trace's drive to a device's equations. The device runs free: it never sees the measured response. */
final class Simulator {
    /** From cheap to dear. The implicit ones are for devices that are much faster than the sampling. */
    private static final List<Steps> CHOICES = Stream.concat(
                    IntStream.of(1, 2, 4, 8, 16, 32).mapToObj(count -> new Steps(false, count)),
                    IntStream.of(1, 2, 4, 8, 16).mapToObj(count -> new Steps(true, count)))
            .toList();

    private static final int TRIAL_SAMPLES = 2_000;

    final DeviceEquations equations;
    final Trace trace;
    final Interpolation interpolation;
    final Steps steps;
    private final Interpolation.Drive drive;

    /** The method, and its steps from one sample to the next. */
    record Steps(boolean implicit, int count) {}

    Simulator(DeviceEquations equations, Trace trace, Interpolation interpolation, Steps steps) {
        this(equations, trace, interpolation, steps, interpolation.of(trace));
    }

    Simulator(DeviceEquations equations, Trace trace, Interpolation interpolation) {
        this(equations, trace, interpolation, CHOICES.get(0));
    }

    private Simulator(
            DeviceEquations equations,
            Trace trace,
            Interpolation interpolation,
            Steps steps,
            Interpolation.Drive drive) {
        this.equations = equations;
        this.trace = trace;
        this.interpolation = interpolation;
        this.steps = steps;
        this.drive = drive;
    }

    /** The state that the device file asks for, at the trace's first drive. */
    double[] start(double[] values) {
        GeneralNeuron device = equations.with(values);
        boolean[] held = new boolean[equations.states().size()];
        IntStream.range(0, held.length)
                .forEach(i -> held[i] = !equations.states().get(i).startsAtRest());
        Equilibrium equilibrium = new Equilibrium(device, held);
        double[] ones = device.initialState();
        Arrays.setAll(ones, i -> held[i] ? ones[i] : 1);
        return equilibrium
                .rest(device.initialState(), trace.drive(0))
                .or(() -> equilibrium.rest(ones, trace.drive(0)))
                .orElseGet(device::initialState);
    }

    /** The outputs at so many samples from the first; empty if they blow up. Leaves the state at the last of them. */
    Optional<double[]> run(double[] values, double[] state, int first, int count) {
        GeneralNeuron device = equations.with(values);
        Integrator integrator = steps.implicit ? Integrator.implicit(device) : Integrator.explicit(device);
        double h = trace.step() / steps.count;
        double rate = 1 / trace.step();
        double[] outputs = new double[count];
        for (int i = 0; i < count; i++) {
            if (i > 0) {
                DoubleUnaryOperator between = drive.after(first + i - 1);
                DoubleUnaryOperator inTime = t -> between.applyAsDouble(t * rate);
                for (int step = 0; step < steps.count; step++) {
                    if (!integrator.step(state, step * h, h, inTime)) {
                        return Optional.empty();
                    }
                }
            }
            outputs[i] = device.output(state, trace.drive(first + i));
            if (!Double.isFinite(outputs[i])) {
                return Optional.empty();
            }
        }
        return Optional.of(outputs);
    }

    /** The cheapest steps that twice as many change by no more than the tolerance, or else the best of all. */
    Optional<Simulator> accurateTo(double tolerance, double[] values, double[] start) {
        int count = Math.min(TRIAL_SAMPLES, trace.size());
        Optional<Simulator> best = Optional.empty();
        double least = Double.POSITIVE_INFINITY;
        for (int choice = 0; choice < CHOICES.size() && least > tolerance; choice++) {
            Steps coarse = CHOICES.get(choice);
            Simulator finer = with(new Steps(coarse.implicit, 2 * coarse.count));
            double error = with(coarse)
                    .run(values, start.clone(), 0, count)
                    .flatMap(rough -> finer.run(values, start.clone(), 0, count).map(fine -> distance(rough, fine)))
                    .orElse(Double.POSITIVE_INFINITY);
            // A dearer method must earn its cost: at a kink, none converges fast.
            if (error < least / 2 || error <= tolerance) {
                least = error;
                best = Optional.of(with(coarse));
            }
        }
        return best;
    }

    private Simulator with(Steps other) {
        return new Simulator(equations, trace, interpolation, other, drive);
    }

    private static double distance(double[] one, double[] other) {
        return Math.sqrt(IntStream.range(0, one.length)
                .mapToDouble(i -> (one[i] - other[i]) * (one[i] - other[i]))
                .average()
                .orElseThrow());
    }
}
