package org.fitdnn.api.hardware;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.fitdnn.api.neuron.DeviceEquations;

/**
 * What a lab has, in SI units: a device, loops with their modulators, a generator and an oscilloscope. The device is driven by
 *
 * <pre>
 *   drive(t) + Σ_d gain_d · transmission_d(t) · output(t − seconds_d)
 * </pre>
 *
 * <p>A lab is immutable. The catalog reads one from a lab file with the spec {@code lab:FILE.toml}.
 */
public interface Lab {
    /**
     * A number, and how well it is known.
     *
     * @param value the best guess
     * @param error its standard deviation; 0 if it is taken as exact
     * @param drift the standard deviation by which it differs from one capture to the next
     */
    record Figure(double value, double error, double drift) {
        public Figure(double value, double error) {
            this(value, error, 0);
        }
    }

    /**
     * A loop with its modulator. At a setting M, its transmission is leak + (1 − leak) · M.
     *
     * @param name what the lab calls it
     * @param seconds the whole round trip
     * @param gain the drive for each unit of the output, when it is fully open
     * @param leak the transmission when it is shut
     * @param control the modulator's port
     */
    record Loop(String name, Figure seconds, Figure gain, Figure leak, Control control) {}

    /** How the volts at a modulator's port set M, which is 0 where the loop is shut and 1 where it is fully open. */
    interface Control {
        /** M at these volts. */
        double setting(double volts);

        /** The volts that give this M. */
        double volts(double setting);

        /** The lowest M: 0, or less for a modulator that can change the sign. */
        double leastSetting();
    }

    /**
     * A parameter of the device that the experimenter can turn.
     *
     * @param parameter its name
     * @param min its least value
     * @param max its greatest value
     */
    record Knob(String parameter, double min, double max) {}

    /**
     * Every number that was given, under keys such as {@code generator.skew}, {@code scope.range.1}, {@code loops.2.metres} and
     * {@code parameters.v_pi}. Loops count from 1. The last kind are the device's.
     */
    Map<String, Figure> figures();

    /** One of the {@link #figures}, if it was given. */
    default Optional<Figure> figure(String key) {
        return Optional.ofNullable(figures().get(key));
    }

    /** Those of the {@link #figures} that have an error or drift. */
    default Map<String, Figure> uncertain() {
        Map<String, Figure> uncertain = new LinkedHashMap<>(figures());
        uncertain.values().removeIf(figure -> figure.error == 0 && figure.drift == 0);
        return uncertain;
    }

    /**
     * This lab with some of its {@link #figures} changed.
     *
     * @throws org.fitdnn.api.BadInputException if a key is unknown, or a lab file could not hold the new value
     */
    Lab with(Map<String, Figure> changes);

    /** The device, with the lab's values for its parameters. */
    DeviceEquations device();

    /** In the order of the file. */
    List<Loop> loops();

    List<Knob> knobs();

    /** Samples per second of the generator. */
    double sampleRate();

    int samplesPerSlot();

    default double slotSeconds() {
        return samplesPerSlot() / sampleRate();
    }

    /** What looks like a value in another unit, each with its line and key. */
    List<String> warnings();

    /** A lab file that needs no other file, and from which this lab is read again. */
    String toToml();
}
