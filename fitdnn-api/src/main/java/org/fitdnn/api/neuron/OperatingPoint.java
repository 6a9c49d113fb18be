package org.fitdnn.api.neuron;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What an experimenter turns to make a device a neuron: drive = bias + driveScale · a, and
 * x = outputScale · (output − outputOffset).
 *
 * @param bias the drive at a = 0, in the drive's unit
 * @param driveScale the change of the drive for one unit of a
 * @param outputOffset the output at x = 0, in the output's unit
 * @param outputScale the change of x for one unit of the output
 * @param timeUnit the device's own time in one unit of model time; seconds, if {@link Neuron#timeUnit} is present
 */
public record OperatingPoint(double bias, double driveScale, double outputOffset, double outputScale, double timeUnit) {
    /** The device as it is: the drive is a, the output is x, and its time is model time. */
    public static final OperatingPoint NONE = new OperatingPoint(0, 1, 0, 1, 1);

    /** The names of the five values in device files, specs and JSON. */
    public static final List<String> KEYS =
            List.of("bias", "drive-scale", "output-offset", "output-scale", "time-unit");

    /** The device's drive at the activation a. */
    public double drive(double a) {
        return bias + driveScale * a;
    }

    /** The activation that gives this drive. */
    public double activation(double drive) {
        return (drive - bias) / driveScale;
    }

    /** The device's output at the signal x. */
    public double output(double x) {
        return outputOffset + x / outputScale;
    }

    /** The signal x that this output gives. */
    public double signal(double output) {
        return outputScale * (output - outputOffset);
    }

    /** The values by their {@link #KEYS}, in that order. */
    public Map<String, Double> asMap() {
        double[] values = {bias, driveScale, outputOffset, outputScale, timeUnit};
        Map<String, Double> map = new LinkedHashMap<>();
        KEYS.forEach(key -> map.put(key, values[map.size()]));
        return map;
    }
}
