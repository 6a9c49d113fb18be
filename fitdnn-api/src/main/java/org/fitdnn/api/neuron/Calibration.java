package org.fitdnn.api.neuron;

import java.util.List;

/**
 * How a neuron's model units relate to the device behind it.
 *
 * @param point the bias and the scales
 * @param drive what a drives
 * @param output what x measures
 * @param states what each component of the neuron's state stands for; empty if that is not known
 * @param lowest the least drive for which the device is known, or −∞. Below it the neuron acts as it does there
 * @param highest the greatest such drive, or ∞
 * @param measured the points behind a measured curve, as long as its file is at hand
 * @param warnings what was doubtful when the curve was fitted or the operating point was chosen
 */
public record Calibration(
        OperatingPoint point,
        Quantity drive,
        Quantity output,
        List<State> states,
        double lowest,
        double highest,
        List<Point> measured,
        List<String> warnings) {

    public Calibration {
        states = List.copyOf(states);
        measured = List.copyOf(measured);
        warnings = List.copyOf(warnings);
    }

    /** For a neuron that is written in model units, and so knows no other. */
    public static Calibration unnamed(OperatingPoint point, List<String> warnings) {
        return new Calibration(
                point,
                new Quantity("drive", ""),
                new Quantity("output", ""),
                List.of(),
                Double.NEGATIVE_INFINITY,
                Double.POSITIVE_INFINITY,
                List.of(),
                warnings);
    }

    /** The device's quantity is offset + scale · s, where s is the component of the neuron's state. */
    public record State(Quantity quantity, double offset, double scale) {}

    /** One measurement, in the device's units. */
    public record Point(double drive, double output) {}
}
