package org.fitdnn.api.hardware;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.SignalLimits;

/**
 * One way in which hardware differs from the ideal. It is registered under its profile key, {@code table.key}, and takes
 * that key's value as its first parameter; further parameters are filled from the keys of the same table, or from the key
 * that is their whole name. Override the methods where it acts. They are listed along the signal path, and must be safe to
 * call from several threads.
 */
public interface Impairment {
    /** The places where an impairment is asked about every single value. */
    enum Place {
        /** {@link Impairment#generate}. */
        GENERATOR,
        /** {@link Impairment#modulate}. */
        MODULATOR,
        /** {@link Impairment#readOffset}. */
        CLOCK,
        /** {@link Impairment#measure}. */
        DETECTOR
    }

    /** The kinds of a generator's channels. */
    enum Channel {
        /** J. */
        INPUT,
        /** b. */
        BIAS,
        /** Each M_d. */
        MODULATION;

        /** The profile key of its full scale, such as {@code drive.bias-range}. */
        public String rangeKey() {
            return "drive." + name().toLowerCase(Locale.ROOT) + "-range";
        }
    }

    /** Whether it has anything to do at a place. Saying no only saves the time of asking. */
    default boolean actsAt(Place place) {
        return true;
    }

    /** Where two impairments override the same method, the lower rank acts first. Limits are 10, converters 30. */
    default int rank() {
        return 20;
    }

    /** @deprecated Use {@link #manufactureFor}. */
    @Deprecated
    default Impairment manufacture(Architecture shape, RandomStream random) {
        return this;
    }

    /**
     * This impairment in one device: the place to draw errors that are fixed at manufacture.
     *
     * @throws BadInputException if it can be manufactured for the paper's network only
     */
    @SuppressWarnings("deprecation")
    default Impairment manufactureFor(Schedule schedule, RandomStream random) {
        Optional<Architecture> paper = schedule.architecture();
        if (paper.isPresent()) {
            return manufacture(paper.get(), random);
        }
        Architecture smallest = new Architecture(1, 1, 2, 1, List.of(1), 1, 1, 0, InputMap.IDENTITY, OutputMap.LINEAR);
        if (!equals(manufacture(smallest, random))) {
            throw new BadInputException("it knows only the paper's network, and not this schedule");
        }
        return this;
    }

    /** Whether it needs a solver that marches in time. True unless it only generates, scales gains or measures. */
    default boolean actsInTime() {
        return true;
    }

    /** What {@link #generate generates} one kind of channel. By default all are treated alike. */
    default Impairment on(Channel channel) {
        return this;
    }

    /** Changes the steps of one generator channel in place: J, b or one M_d. */
    default void generate(double[] signal) {}

    /**
     * The transpose of {@link #generate}: turns the gradient in the generated steps into that in the steps that were set, in
     * place. By default from differences, and straight through wherever the result is flat or jumps.
     */
    default void generateBack(double[] signal, double[] error) {
        Slopes.pullBack(this, signal, error);
    }

    /** The time constant of the generator. */
    default double lag() {
        return 0;
    }

    /** By how many slots the channels of M_d are late. */
    default double skew() {
        return 0;
    }

    /** The gain that a loop has when it is set to {@code gain}. */
    default double modulate(int loop, double gain) {
        return gain;
    }

    /** The derivative of {@link #modulate}. By default from differences, and 1 wherever it is flat or jumps. */
    default double modulationSlope(int loop, double gain) {
        return Slopes.of(setting -> modulate(loop, setting), gain);
    }

    /** The largest |M_d| worth setting, to which training keeps. */
    default double gainLimit() {
        return Double.POSITIVE_INFINITY;
    }

    /** All limits to which training keeps. By default, only the {@link #gainLimit}. */
    default SignalLimits limits() {
        return SignalLimits.ofGain(gainLimit());
    }

    /** By how many slots a loop is too long. */
    default double delayOffset(int loop) {
        return 0;
    }

    /** σ in dx = (…) dt + σ dW. */
    default double processNoise() {
        return 0;
    }

    /** The shift of a(t) during the solve of this number. The key is the same for all solves of a device. */
    default double drift(long sample, long key) {
        return 0;
    }

    /** By how many slots a node is read late. */
    default double readOffset(RandomStream random) {
        return 0;
    }

    /** What is recorded for a node whose signal is x. */
    default double measure(double x, RandomStream random) {
        return x;
    }

    /**
     * The derivative of {@link #measure} in x. By default from differences, and 1 wherever it is flat or jumps.
     *
     * @param random as {@link #measure} met it, and not to be advanced
     */
    default double measurementSlope(double x, RandomStream random) {
        return Slopes.of(signal -> measure(signal, random.copy()), x);
    }
}
