package org.fitdnn.neurons.internal.hardware;

import java.util.List;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.schedule.Schedule;
import org.jspecify.annotations.Nullable;

/** The built-in impairments, along the signal path. */
final class Impairments {
    private static final int LIMIT = 10;
    private static final int CONVERTER = 30;

    private Impairments() {}

    /** One that acts on single values in one place at most, and passes an error straight through unless it says otherwise. */
    interface BuiltIn extends Impairment {
        default @Nullable Place place() {
            return null;
        }

        @Override
        default boolean actsAt(Place place) {
            return place == place();
        }

        @Override
        default Impairment manufacture(Architecture shape, RandomStream random) {
            return manufactureFor(Schedule.of(shape), random);
        }

        @Override
        default Impairment manufactureFor(Schedule schedule, RandomStream random) {
            return this;
        }

        @Override
        default void generateBack(double[] signal, double[] error) {}

        @Override
        default double modulationSlope(int loop, double gain) {
            return 1;
        }

        @Override
        default double measurementSlope(double x, RandomStream random) {
            return 1;
        }
    }

    /** One that the tableau engine can follow. */
    private interface PerSlot extends BuiltIn {
        @Override
        default boolean actsInTime() {
            return false;
        }
    }

    /** One code is given up so that 0 is a level: a channel that is idle stays silent. */
    record DriveBits(int bits, double range) implements PerSlot {
        @Override
        public Place place() {
            return Place.GENERATOR;
        }

        @Override
        public int rank() {
            return CONVERTER;
        }

        @Override
        public void generate(double[] signal) {
            double fullScale = range;
            for (int i = 0; range == 0 && i < signal.length; i++) {
                fullScale = Math.max(fullScale, Math.abs(signal[i]));
            }
            double step = fullScale / Math.max(1, (1L << (bits - 1)) - 1);
            for (int i = 0; fullScale > 0 && i < signal.length; i++) {
                signal[i] = step * Math.rint(clip(signal[i], fullScale) / step);
            }
        }
    }

    record Bandwidth(double bandwidth) implements BuiltIn {
        @Override
        public double lag() {
            return 1 / bandwidth;
        }
    }

    record MaxGain(double gainLimit) implements PerSlot {
        @Override
        public Place place() {
            return Place.MODULATOR;
        }

        @Override
        public int rank() {
            return LIMIT;
        }

        @Override
        public double modulate(int loop, double gain) {
            return clip(gain, gainLimit);
        }
    }

    /** A modulator cannot shut further than this. */
    record Leak(double floor) implements BuiltIn {
        @Override
        public Place place() {
            return Place.MODULATOR;
        }

        @Override
        public int rank() {
            return LIMIT + 1;
        }

        @Override
        public double modulate(int loop, double gain) {
            return gain < 0 ? Math.min(gain, -floor) : Math.max(gain, floor);
        }
    }

    record GainError(double sigma) implements PerSlot {
        @Override
        public Impairment manufactureFor(Schedule schedule, RandomStream random) {
            return new GainErrors(draw(sigma, schedule.loops().size(), random));
        }
    }

    private record GainErrors(List<Double> errors) implements PerSlot {
        @Override
        public Place place() {
            return Place.MODULATOR;
        }

        @Override
        public double modulate(int loop, double gain) {
            return gain * (1 + errors.get(loop));
        }

        @Override
        public double modulationSlope(int loop, double gain) {
            return 1 + errors.get(loop);
        }
    }

    record DelayError(double sigma) implements BuiltIn {
        @Override
        public Impairment manufactureFor(Schedule schedule, RandomStream random) {
            return new DelayOffsets(draw(sigma, schedule.loops().size(), random));
        }
    }

    record DelayOffsets(List<Double> offsets) implements BuiltIn {
        @Override
        public Impairment manufactureFor(Schedule schedule, RandomStream random) {
            if (offsets.size() != schedule.loops().size()) {
                throw new BadInputException("it has " + offsets.size() + " values, but the network has "
                        + schedule.loops().size() + " loops");
            }
            return this;
        }

        @Override
        public double delayOffset(int loop) {
            return offsets.get(loop);
        }
    }

    record ProcessNoise(double processNoise) implements BuiltIn {}

    /** A smooth Gaussian process over the samples, which has forgotten itself after two periods. */
    record Drift(double sigma) implements BuiltIn {
        private static final int PERIOD = 200;

        @Override
        public double drift(long sample, long key) {
            long knot = Math.floorDiv(sample, PERIOD);
            // Sine and cosine keep the variance the same between two knots as on them.
            double angle = Math.PI / 2 * Math.floorMod(sample, PERIOD) / PERIOD;
            return sigma
                    * (Math.cos(angle) * new RandomStream(RandomStream.key(key, knot)).nextGaussian()
                            + Math.sin(angle) * new RandomStream(RandomStream.key(key, knot + 1)).nextGaussian());
        }
    }

    record Jitter(double sigma) implements BuiltIn {
        @Override
        public Place place() {
            return Place.CLOCK;
        }

        @Override
        public double readOffset(RandomStream random) {
            return sigma * noise(random);
        }
    }

    record ReadoutNoise(double sigma) implements PerSlot {
        @Override
        public Place place() {
            return Place.DETECTOR;
        }

        @Override
        public double measure(double x, RandomStream random) {
            return x + sigma * noise(random);
        }
    }

    record ReadoutRange(double range) implements PerSlot {
        @Override
        public Place place() {
            return Place.DETECTOR;
        }

        @Override
        public int rank() {
            return CONVERTER;
        }

        @Override
        public double measure(double x, RandomStream random) {
            return clip(x, range);
        }
    }

    record ReadoutBits(int bits, double range) implements PerSlot {
        @Override
        public Place place() {
            return Place.DETECTOR;
        }

        @Override
        public int rank() {
            return CONVERTER;
        }

        @Override
        public double measure(double x, RandomStream random) {
            double step = 2 * range / ((1L << bits) - 1);
            return step * Math.rint((clip(x, range) + range) / step) - range;
        }
    }

    /** {@link RandomStream#nextGaussian} but for the last bit: the strict functions are too slow to call for each node. */
    private static double noise(RandomStream random) {
        return Math.sqrt(-2 * Math.log(1 - random.nextDouble())) * Math.cos(2 * Math.PI * random.nextDouble());
    }

    private static double clip(double value, double limit) {
        return Math.max(-limit, Math.min(limit, value));
    }

    private static List<Double> draw(double sigma, int count, RandomStream random) {
        return Stream.generate(() -> sigma * random.nextGaussian()).limit(count).toList();
    }
}
