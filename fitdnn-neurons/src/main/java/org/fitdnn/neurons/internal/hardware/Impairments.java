package org.fitdnn.neurons.internal.hardware;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.hardware.Levels;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.SignalLimits;
import org.jspecify.annotations.Nullable;

/** The built-in impairments, along the signal path. */
final class Impairments {
    static final int LIMIT = 10;
    static final int CONVERTER = 30;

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

        @Deprecated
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
    interface PerSlot extends BuiltIn {
        @Override
        default boolean actsInTime() {
            return false;
        }
    }

    /** A full scale of 0 is fitted to each signal's peak. M_d has no negative levels unless the gains are signed. */
    record DriveBits(int bits, Map<Channel, Double> fullScales, boolean signedGains) implements PerSlot {
        @Override
        public int rank() {
            return CONVERTER;
        }

        @Override
        public Impairment on(Channel channel) {
            return new Converter(
                    bits, fullScales.getOrDefault(channel, 0.0), signedGains || channel != Channel.MODULATION);
        }

        @Override
        public void generate(double[] signal) {
            on(Channel.INPUT).generate(signal);
        }

        @Override
        public SignalLimits limits() {
            return fullScales.entrySet().stream()
                    .filter(scale -> scale.getValue() > 0)
                    .map(scale -> new ChannelRange(scale.getKey(), scale.getValue()).limits())
                    .reduce(SignalLimits.NONE, SignalLimits::and);
        }
    }

    private record Converter(int bits, double range, boolean signed) implements PerSlot {
        @Override
        public Place place() {
            return Place.GENERATOR;
        }

        @Override
        public void generate(double[] signal) {
            double fullScale = range;
            for (int i = 0; range == 0 && i < signal.length; i++) {
                fullScale = Math.abs(signal[i]) > fullScale ? Math.abs(signal[i]) : fullScale;
            }
            Levels levels = Levels.of(bits, fullScale, signed);
            for (int i = 0; fullScale > 0 && i < signal.length; i++) {
                // A negative gain is left for min-gain to clip, so that the error budget charges it there.
                if (signed || signal[i] > 0) {
                    signal[i] = levels.nearest(signal[i]);
                }
            }
        }
    }

    /** The full scale of one kind of channel. */
    record ChannelRange(Channel channel, double range) implements PerSlot {
        @Override
        public Place place() {
            return Place.GENERATOR;
        }

        @Override
        public int rank() {
            return LIMIT;
        }

        @Override
        public Impairment on(Channel other) {
            return other == channel ? this : new PerSlot() {};
        }

        @Override
        public void generate(double[] signal) {
            clipAll(signal, 0, range);
        }

        /** Training clamps b and M_d, but cannot clamp J. An error that passed its clip would drive W_in ever further. */
        @Override
        public void generateBack(double[] signal, double[] error) {
            for (int i = 0; channel == Channel.INPUT && i < error.length; i++) {
                error[i] = Math.abs(signal[i]) > range ? 0 : error[i];
            }
        }

        @Override
        public SignalLimits limits() {
            return switch (channel) {
                case INPUT -> SignalLimits.NONE;
                case BIAS -> new SignalLimits(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, range);
                case MODULATION -> SignalLimits.ofGain(range);
            };
        }
    }

    /** The error is a share of the bandwidth. */
    record Bandwidth(double bandwidth, double error) implements BuiltIn {
        @Override
        public Impairment manufactureFor(Schedule schedule, RandomStream random) {
            return error == 0 ? this : new Bandwidth(bandwidth * StrictMath.exp(error * random.nextGaussian()), 0);
        }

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

    /** Above 0 no loop can be shut, which only a solver that marches can follow. */
    record MinGain(double least) implements BuiltIn {
        @Override
        public Place place() {
            return Place.MODULATOR;
        }

        @Override
        public int rank() {
            return LIMIT;
        }

        @Override
        public boolean actsInTime() {
            return least > 0;
        }

        @Override
        public double modulate(int loop, double gain) {
            return Math.max(least, gain);
        }

        @Override
        public SignalLimits limits() {
            return new SignalLimits(least, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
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
            return new GainFactors(
                    draw(sigma, schedule.loops().size(), random).stream()
                            .map(error -> 1 + error)
                            .toList(),
                    List.of());
        }
    }

    /** Any delays are those of the network that they were measured with. */
    record GainFactors(List<Double> factors, List<Double> measuredFor) implements PerSlot {
        @Override
        public Impairment manufactureFor(Schedule schedule, RandomStream random) {
            requireOneForEachLoop(factors, schedule);
            requireDelays(measuredFor, schedule);
            return this;
        }

        @Override
        public Place place() {
            return Place.MODULATOR;
        }

        @Override
        public double modulate(int loop, double gain) {
            return gain * factors.get(loop);
        }

        @Override
        public double modulationSlope(int loop, double gain) {
            return factors.get(loop);
        }
    }

    record DelayError(double sigma) implements BuiltIn {
        @Override
        public Impairment manufactureFor(Schedule schedule, RandomStream random) {
            return new DelayOffsets(draw(sigma, schedule.loops().size(), random), List.of());
        }
    }

    record DelayOffsets(List<Double> offsets, List<Double> measuredFor) implements BuiltIn {
        @Override
        public Impairment manufactureFor(Schedule schedule, RandomStream random) {
            requireOneForEachLoop(offsets, schedule);
            requireDelays(measuredFor, schedule);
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

        void addOffsets(double[] offsets, RandomStream random) {
            QuickGaussian.add(sigma, random, offsets);
        }

        @Override
        public double readOffset(RandomStream random) {
            double[] offset = {0};
            addOffsets(offset, random);
            return offset[0];
        }
    }

    static void requireOneForEachLoop(List<Double> values, Schedule schedule) {
        if (values.size() != schedule.loops().size()) {
            throw new BadInputException("it has " + values.size() + " values, but the network has "
                    + schedule.loops().size() + " loops");
        }
    }

    private static void requireDelays(List<Double> measuredFor, Schedule schedule) {
        List<Double> own = schedule.loops().stream().map(Loop::delay).toList();
        if (!measuredFor.isEmpty() && !measuredFor.equals(own)) {
            throw new BadInputException(
                    ("it was measured for the delays " + measuredFor + ", but the network has " + own)
                            .replaceAll("\\.0(?=[,\\]])", ""));
        }
    }

    private static double clip(double value, double limit) {
        return Math.max(-limit, Math.min(limit, value));
    }

    static void clipAll(double[] values, double centre, double limit) {
        for (int i = 0; i < values.length; i++) {
            values[i] = Math.max(centre - limit, Math.min(centre + limit, values[i]));
        }
    }

    private static List<Double> draw(double sigma, int count, RandomStream random) {
        return Stream.generate(() -> sigma * random.nextGaussian()).limit(count).toList();
    }
}
