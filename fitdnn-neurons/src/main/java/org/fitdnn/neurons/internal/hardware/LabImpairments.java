package org.fitdnn.neurons.internal.hardware;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.neurons.internal.hardware.Impairments.BuiltIn;
import org.fitdnn.neurons.internal.hardware.Impairments.PerSlot;

/** The impairments that a lab is lowered to, beside the common ones. A lab knows each loop on its own. */
final class LabImpairments {
    private LabImpairments() {}

    /** A converter whose levels lie a known step apart. */
    record InputStep(double step) implements PerSlot {
        @Override
        public Place place() {
            return Place.GENERATOR;
        }

        @Override
        public int rank() {
            return Impairments.CONVERTER;
        }

        @Override
        public Impairment on(Channel channel) {
            return channel == Channel.INPUT ? this : new PerSlot() {};
        }

        @Override
        public void generate(double[] signal) {
            for (int i = 0; i < signal.length; i++) {
                signal[i] = step * Math.rint(signal[i] / step);
            }
        }
    }

    /** The transmission rises from the leak to 1 as the setting rises from 0 to 1. Without errors the leaks are exact. */
    record Leaks(List<Double> leaks, List<Double> errors) implements BuiltIn {
        @Override
        public Impairment manufactureFor(Schedule schedule, RandomStream random) {
            Impairments.requireOneForEachLoop(leaks, schedule);
            if (errors.isEmpty()) {
                return this;
            }
            List<Double> drawn = draw(errors, schedule, random);
            return new Leaks(
                    IntStream.range(0, leaks.size())
                            .mapToObj(loop -> Math.max(0, leaks.get(loop) + drawn.get(loop)))
                            .toList(),
                    List.of());
        }

        @Override
        public Place place() {
            return Place.MODULATOR;
        }

        @Override
        public int rank() {
            return Impairments.LIMIT + 1;
        }

        @Override
        public double modulate(int loop, double gain) {
            return leaks.get(loop) + (1 - leaks.get(loop)) * gain;
        }

        @Override
        public double modulationSlope(int loop, double gain) {
            return 1 - leaks.get(loop);
        }
    }

    /** A device's skew stays within a slot, which is as far as a solver follows it. */
    record Skew(double skew, double error) implements BuiltIn {
        private static final double MOST = 0.9;

        @Override
        public Impairment manufactureFor(Schedule schedule, RandomStream random) {
            return new Skew(Math.max(-MOST, Math.min(MOST, skew + error * random.nextGaussian())), 0);
        }
    }

    record GainErrors(List<Double> sigmas) implements PerSlot {
        @Override
        public Impairment manufactureFor(Schedule schedule, RandomStream random) {
            return new Impairments.GainFactors(
                    draw(sigmas, schedule, random).stream()
                            .map(error -> 1 + error)
                            .toList(),
                    List.of());
        }
    }

    record DelayErrors(List<Double> sigmas) implements BuiltIn {
        @Override
        public Impairment manufactureFor(Schedule schedule, RandomStream random) {
            return new Impairments.DelayOffsets(draw(sigmas, schedule, random), List.of());
        }
    }

    /**
     * Parameters of a device file that differ from specimen to specimen; see {@link NeuronDraws}.
     *
     * @param sigmas by name
     * @param drifts whether they also differ from one capture of a specimen to the next
     */
    record VaryingParameters(Map<String, Double> sigmas, boolean drifts) implements PerSlot {}

    private static List<Double> draw(List<Double> sigmas, Schedule schedule, RandomStream random) {
        Impairments.requireOneForEachLoop(sigmas, schedule);
        return sigmas.stream().map(sigma -> sigma * random.nextGaussian()).toList();
    }
}
