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

    /** A delayed drive is needed for so many samples beside the trace. */
    private static final int MARGIN = Delayed.REACH + 3;

    private static final int TRIAL_SAMPLES = 2_000;

    final DeviceEquations equations;
    final Trace trace;
    final Interpolation interpolation;
    final Steps steps;
    private final Interpolation.Drive drive;

    /** The method, and its steps from one sample to the next. */
    record Steps(boolean implicit, int count) {}

    Simulator(DeviceEquations equations, Trace trace, Interpolation interpolation, Steps steps) {
        this(
                equations,
                trace,
                interpolation,
                steps,
                interpolation.of(equations instanceof Delayed ? trace.widened(MARGIN) : trace));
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
        // With a delay, the drive's samples lie this share of a step after the response's.
        double delay = equations instanceof Delayed ? values[values.length - 1] : 0;
        double share = delay - Math.floor(delay);
        int shift = equations instanceof Delayed ? MARGIN - (int) Math.floor(delay) : 0;
        double[] outputs = new double[count];
        for (int i = 0; i < count; i++) {
            int sample = first + i;
            if (i > 0) {
                double step = trace.stepAfter(sample - 1);
                if (!advance(integrator, state, sample + shift - 2, 1 - share, 1, step)
                        || !advance(integrator, state, sample + shift - 1, 0, 1 - share, step)) {
                    return Optional.empty();
                }
            }
            outputs[i] = device.output(state, delay == 0 ? trace.drive(sample) : driveBefore(sample + shift, share));
            if (!Double.isFinite(outputs[i])) {
                return Optional.empty();
            }
        }
        return Optional.of(outputs);
    }

    private double driveBefore(int sample, double share) {
        return share == 0
                ? drive.after(sample).applyAsDouble(0)
                : drive.after(sample - 1).applyAsDouble(1 - share);
    }

    /** From one share to another of the step after a sample of the drive. False if the state blows up. */
    private boolean advance(Integrator integrator, double[] state, int sample, double from, double to, double step) {
        if (from == to) {
            return true;
        }
        DoubleUnaryOperator between = drive.after(sample);
        double rate = 1 / step;
        DoubleUnaryOperator inTime = t -> between.applyAsDouble(from + t * rate);
        double h = (to - from) * step / steps.count;
        for (int done = 0; done < steps.count; done++) {
            if (!integrator.step(state, done * h, h, inTime)) {
                return false;
            }
        }
        return true;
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
