package org.fitdnn.neurons.internal.device;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Integrator;

/**
 * Drives a device as a network does: with a new random a in each slot. A resonance then builds up far beyond what the
 * transfer curve shows, and may turn chaotic.
 */
final class RandomDrive {
    private static final int SLOTS = 400;
    private static final int STEPS = 3;

    private final GeneralNeuron device;
    private final double[] start;
    private final double bias;
    private final double slot;
    private final double[] activations;
    private final double[] undriven;

    RandomDrive(GeneralNeuron device, double[] start, double bias, double slot) {
        this.device = device;
        this.start = start;
        this.bias = bias;
        this.slot = slot;
        RandomStream random = new RandomStream(1);
        activations = DoubleStream.generate(random::nextGaussian)
                .map(a -> Math.max(-3, Math.min(3, a)))
                .limit(SLOTS)
                .toArray();
        undriven = outputs(0);
    }

    /** As a window whose straight line is the response to a faint copy of the drive. NaN if the device blows up. */
    Window at(double scale) {
        double[] response = changes(scale);
        double[] linear = changes(scale / 1000);
        return new Window(
                bias,
                scale,
                covariance(response, linear) / Math.sqrt(covariance(linear, linear)),
                Math.sqrt(covariance(response, response)));
    }

    private double[] changes(double scale) {
        double[] outputs = outputs(scale);
        Arrays.setAll(outputs, i -> outputs[i] - undriven[i]);
        double mean = Arrays.stream(outputs).sum() / SLOTS;
        return Arrays.stream(outputs).map(output -> output - mean).toArray();
    }

    private double[] outputs(double scale) {
        Integrator integrator = Integrator.implicit(device);
        double[] state = start.clone();
        double[] outputs = new double[SLOTS];
        boolean sound = true;
        for (int i = 0; i < SLOTS; i++) {
            double drive = bias + scale * activations[i];
            for (int step = 0; step < STEPS && sound; step++) {
                sound = integrator.step(state, 0, slot / STEPS, t -> drive);
            }
            outputs[i] = sound ? device.output(state, drive) : Double.NaN;
        }
        return outputs;
    }

    private static double covariance(double[] one, double[] other) {
        return IntStream.range(0, SLOTS).mapToDouble(i -> one[i] * other[i]).sum() / SLOTS;
    }
}
