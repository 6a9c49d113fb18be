package org.fitdnn.devices;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.plugin.Catalog;

/** What the setting {@code operating-point} does to a neuron's spec, and the result in words. */
public final class OperatingPoints {
    private static final String MODE = "operating-point";

    private OperatingPoints() {}

    /**
     * The spec of the neuron as a new run takes it. Values of an operating point that the spec states are always kept,
     * so the spec that a model stores gives the same neuron again.
     *
     * @param mode {@code auto} or {@code none}. By default it is {@code auto} for a device file or a file of measured
     *     points, and {@code none} for all else
     */
    public static String spec(Catalog catalog, String spec, Optional<String> mode) {
        String name = Catalog.nameIn(spec);
        boolean hasKnobs = catalog.factory(Neuron.class, name).parameters().stream()
                .anyMatch(parameter -> parameter.name().equals(MODE));
        if (!hasKnobs) {
            return mode.equals(Optional.of("auto"))
                    ? "scaled:of=" + spec.replace("%", "%25").replace(",", "%2C")
                    : spec;
        }
        boolean freshCurve = name.equals("measured")
                && Collections.disjoint(catalog.argumentsIn(Neuron.class, spec).keySet(), List.of("spline", MODE));
        return mode.or(() -> Optional.of("auto").filter(auto -> freshCurve))
                .map(chosen -> catalog.withArgument(Neuron.class, spec, MODE, chosen))
                .orElse(spec);
    }

    /** One line, such as "v = -1.75 V + 1.11 V * a, x = 50 * (output - 0.02), time unit 2e-9 s". */
    public static String describe(Neuron neuron) {
        Calibration known = calibration(neuron);
        OperatingPoint point = known.point();
        String time = neuron.timeUnit().isPresent()
                ? ", time unit " + number(point.timeUnit()) + " s"
                : neuron instanceof GeneralNeuron ? ", time unit " + number(point.timeUnit()) + " of its own" : "";
        return known.drive().name() + " = " + amount(point.bias(), known.drive().unit())
                + (point.driveScale() < 0 ? " - " : " + ")
                + amount(Math.abs(point.driveScale()), known.drive().unit()) + " * a, x = "
                + number(point.outputScale()) + " * (" + known.output().name()
                + (point.outputOffset() < 0 ? " + " : " - ")
                + amount(Math.abs(point.outputOffset()), known.output().unit()) + ")" + time;
    }

    /** The neuron's own calibration, or else the one that changes nothing. */
    public static Calibration calibration(Neuron neuron) {
        return neuron.calibration()
                .orElseGet(() -> Calibration.unnamed(
                        new OperatingPoint(0, 1, 0, 1, neuron.timeUnit().orElse(1)), List.of()));
    }

    private static String amount(double value, String unit) {
        return (number(value) + " " + unit).strip();
    }

    private static String number(double value) {
        BigDecimal digits = BigDecimal.valueOf(value).round(new MathContext(9)).stripTrailingZeros();
        return value == 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5)
                ? digits.toPlainString()
                : String.format(Locale.ROOT, "%." + (digits.precision() - 1) + "e", value);
    }
}
