package org.fitdnn.training.internal.setup;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.neuron.DeviceEquations.Coefficient;
import org.fitdnn.api.neuron.Equilibrium;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.OperatingPoint;

/** How strongly a small signal comes back through each open loop of a lab, and with which sign; and what would change that. */
public final class Feedback {
    /** With less than this in every loop, the network hardly remembers anything. */
    private static final double WEAK = 0.25;

    /** A parameter is moved by up to so many twentieths of the drive's scale. */
    private static final int REACH = 200;

    private final Lab lab;
    private final OperatingPoint point;
    private final List<Coefficient> parameters;
    private final Resting rest;

    /** The output at rest, and its slope in the drive over the time of a few slots. */
    private record Resting(double output, double slope) {}

    private record Turn(Coefficient parameter, double value, Resting rest) {}

    public Feedback(Lab lab, OperatingPoint point) {
        this.lab = lab;
        this.point = point;
        parameters = lab.device().parameters();
        rest = restWith(-1, 0).orElse(new Resting(0, 0));
    }

    private Optional<Resting> restWith(int changed, double value) {
        GeneralNeuron device = lab.device()
                .with(IntStream.range(0, parameters.size())
                        .mapToDouble(
                                i -> i == changed ? value : parameters.get(i).value())
                        .toArray());
        Equilibrium equilibrium = new Equilibrium(device);
        return equilibrium
                .rest(device.initialState(), point.bias())
                .map(state -> new Resting(
                        device.output(state, point.bias()),
                        equilibrium.gain(state, point.bias(), 0.1 / lab.slotSeconds())));
    }

    public double of(int loop) {
        return lab.loops().get(loop).gain().value() * rest.slope;
    }

    /** What to say if no loop comes back strongly enough. */
    Optional<String> weakness() {
        double strongest = IntStream.range(0, lab.loops().size())
                .mapToDouble(loop -> Math.abs(of(loop)))
                .max()
                .orElseThrow();
        return Optional.of(String.format(
                        Locale.ROOT,
                        "An open loop brings back at most %.2g of a small signal, and a network needs about 1. Raise the loops' gain, or"
                                + " put the device on a steeper part of its curve; knob = true under [parameters] lets training do that",
                        strongest))
                .filter(text -> strongest < WEAK && lab.knobs().isEmpty());
    }

    /** The other flank is where the slope is as steep the other way, and the output much the same. */
    public String howToInvert() {
        String turn = IntStream.range(0, parameters.size())
                .filter(i -> parameters
                        .get(i)
                        .quantity()
                        .unit()
                        .equals(lab.device().drive().unit()))
                .boxed()
                .flatMap(i -> IntStream.rangeClosed(-REACH, REACH)
                        .mapToDouble(step -> parameters.get(i).value() + step * point.driveScale() / 20)
                        .filter(value -> value >= parameters.get(i).min()
                                && value <= parameters.get(i).max())
                        .boxed()
                        .flatMap(value ->
                                restWith(i, value).map(there -> new Turn(parameters.get(i), value, there)).stream()))
                .filter(other -> mismatch(other.rest) < 0.2)
                .min(Comparator.comparingDouble(other -> mismatch(other.rest)
                        + 0.01 * Math.abs((other.value - other.parameter.value()) / point.driveScale())))
                .map(other -> String.format(
                                        Locale.ROOT,
                                        "Turn %s from %.3g to %.3g %s",
                                        other.parameter.quantity().name(),
                                        other.parameter.value(),
                                        other.value,
                                        other.parameter.quantity().unit())
                                .strip()
                        + ", which is the device's other flank")
                .orElse("Turn the device's bias to its other flank");
        return turn + ". Or invert the loops' signal, and with it the sign of each gain";
    }

    private double mismatch(Resting other) {
        return Math.hypot(other.slope / rest.slope + 1, (other.output - rest.output) * point.outputScale());
    }
}
