package org.fitdnn.cli;

import java.util.List;
import java.util.Random;

/**
 * A bench in volts and seconds that shares nothing with the solvers: an inverting, AC-coupled amplifier, a Mach-Zehnder, and fibres
 * with cos² modulators that carry all of its light. Each filter is stepped exactly for an input that is held.
 */
final class VoltBench {
    static final double SAMPLE_RATE = 1e9;
    static final double[] DELAYS = {26.9e-9, 7.3e-9};
    static final double[] GAINS = {-0.75, -0.6};

    /** The steps in a sample of the generator. */
    private static final int STEPS = 50;

    private static final double STEP = 1 / SAMPLE_RATE / STEPS;
    private static final double LEAK = 0.003;

    private final Random noise = new Random(1);
    private final double[] light;

    /** Plays the drive, and the volts at the modulators; with none, the loops are unplugged. */
    VoltBench(double[] drive, List<double[]> controls) {
        light = new double[drive.length * STEPS + 1];
        double[] gates = controls.stream().mapToDouble(volts -> 4).toArray();
        double played = 0;
        double mean = 0;
        double amplified = 0;
        light[0] = modulator(0);
        for (int k = 0; k < light.length - 1; k++) {
            double sum = (played + (played += share(0.2e-9) * (drive[k / STEPS] - played))) / 2;
            for (int d = 0; d < gates.length; d++) {
                double gate = (gates[d] + (gates[d] += share(0.2e-9) * (controls.get(d)[k / STEPS] - gates[d]))) / 2;
                sum += GAINS[d]
                        * (LEAK + (1 - LEAK) * Math.pow(Math.cos(Math.PI * gate / 8), 2))
                        * lightAt((k + 0.5) * STEP - DELAYS[d]);
            }
            mean += share(0.3e-6) * (sum - mean);
            amplified += share(0.7e-9) * (-10 * (sum - mean) - amplified);
            light[k + 1] = modulator(amplified);
        }
    }

    private static double share(double timeConstant) {
        return -Math.expm1(-STEP / timeConstant);
    }

    private static double modulator(double volts) {
        return 0.4 * Math.pow(Math.cos(Math.PI * (volts - 2.2) / (2 * 4.5)), 2);
    }

    private double lightAt(double seconds) {
        double steps = Math.max(0, seconds / STEP);
        int whole = (int) steps;
        return light[whole] + (steps - whole) * (light[whole + 1] - light[whole]);
    }

    /** What the oscilloscope shows at a time. */
    double scope(double seconds) {
        return lightAt(seconds) + 2e-3 * noise.nextGaussian();
    }
}
