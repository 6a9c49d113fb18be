package org.fitdnn.hardware;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.hardware.Impairment.Channel;
import org.fitdnn.api.hardware.Levels;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.solver.SignalLimits;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.LabChoice;

/**
 * The bench that a model is exported for.
 *
 * @param hardware its profile
 * @param timeUnit seconds per unit of model time
 * @param bits the generator's resolution
 * @param limits what it can set
 */
public record BenchSetup(Hardware hardware, double timeUnit, int bits, SignalLimits limits) {
    private static final String TIME_UNIT = "time-unit";
    private static final String BITS = "drive.bits";
    private static final String COMMON_RANGE = "drive.range";
    private static final String MIN_GAIN = "modulator.min-gain";
    private static final double USUAL_TOLERANCE = 0.02;

    /** Weights are trained in float32, so one at the limit may lie this far beyond it. */
    private static final double ROUNDING = 1e-6;

    /**
     * What the model's neuron and its training profile say. The settings may name another profile, or change its keys.
     *
     * @throws BadInputException if the neuron and the profile disagree on the time unit, or the model needs more than the bench can set
     */
    public static BenchSetup of(Fitdnn fitdnn, Model model, Settings settings) {
        if (LabChoice.hasLab(model.settings())) {
            throw new BadInputException(
                    "this model was trained for a lab, so it is played in volts: use export --format volts");
        }
        Hardware hardware = fitdnn.hardware(
                settings.isGiven(Options.HARDWARE)
                        ? settings
                        : model.settings().only(List.of(Options.HARDWARE)).with(settings));
        double[] units = DoubleStream.concat(
                        model.scheduled().neurons().stream().flatMapToDouble(neuron -> neuron.timeUnit().stream()),
                        hardware.values().containsKey(TIME_UNIT)
                                ? DoubleStream.of(hardware.timeUnit())
                                : DoubleStream.empty())
                .toArray();
        double unit = units.length == 0 ? hardware.timeUnit() : units[0];
        for (double other : units) {
            if (Math.abs(other / unit - 1) > ROUNDING) {
                throw new BadInputException("the neuron's physics makes one unit of model time " + unit + " s, but "
                        + (other == hardware.timeUnit()
                                ? "the time unit of the hardware profile"
                                : "that of another neuron")
                        + " is " + other + " s. Give --time-unit " + unit
                        + "; the profile's rates are then meant in that unit");
            }
        }
        BenchSetup bench = new BenchSetup(
                hardware,
                unit,
                Parameter.integer(BITS, 0, "").parse(hardware.values().getOrDefault(BITS, "16")),
                hardware.device(fitdnn.catalog().create(Solver.class, "euler"), 1, 0)
                        .limits());
        bench.requireWithinLimits(model.scheduled().parameters());
        return bench;
    }

    private void requireWithinLimits(Parameters weights) {
        double[] gains = weights.modulations().data;
        double most = Arrays.stream(gains).map(Math::abs).max().orElse(0);
        require(
                "|M| up to",
                most,
                most - Math.min(gainLimit(), range(Channel.MODULATION)),
                "modulator.max-gain",
                Channel.MODULATION.rangeKey(),
                COMMON_RANGE);
        double least = Arrays.stream(gains).min().orElse(Double.POSITIVE_INFINITY);
        require("M down to", least, limits.leastGain() - least, MIN_GAIN);
        double highest = Arrays.stream(gains).max().orElse(Double.NEGATIVE_INFINITY);
        require("M up to", highest, highest - limits.mostGain(), "modulator.max-gain");
        double bias = CommonOps_DDRM.elementMaxAbs(weights.biases());
        require("|b| up to", bias, bias - range(Channel.BIAS), Channel.BIAS.rangeKey(), COMMON_RANGE);
    }

    private void require(String signal, double needed, double excess, String... keys) {
        if (excess > ROUNDING * Math.abs(needed)) {
            String limit = Stream.of(keys)
                    .filter(hardware.values()::containsKey)
                    .map(key -> key + " is " + hardware.values().get(key))
                    .collect(Collectors.joining(" and "));
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "the model needs %s %.4g, but %s. Train it on with --init under this profile, or widen that limit",
                    signal,
                    needed,
                    limit.isEmpty() ? "the profile allows less" : limit));
        }
    }

    /** The largest |M_d| that its modulators can set. */
    public double gainLimit() {
        return Math.max(-limits.leastGain(), limits.mostGain());
    }

    /** The full scale that the profile gives a kind of channel, or ∞. */
    private double range(Channel channel) {
        double range = number(channel.rangeKey(), number(COMMON_RANGE, 0));
        return range > 0 ? range : Double.POSITIVE_INFINITY;
    }

    private double number(String key, double otherwise) {
        String text = hardware.values().get(key);
        return text == null ? otherwise : Parameter.real(key, 0, "").parse(text);
    }

    /** The levels of a channel: up to the profile's full scale, or else to its signal's peak. */
    public Levels levels(Channel channel, double peak) {
        double fullScale = Double.isFinite(range(channel)) ? range(channel) : peak > 0 ? peak : 1;
        return Levels.of(bits, fullScale, channel != Channel.MODULATION || number(MIN_GAIN, -1) < 0);
    }

    /** The profile with the generator's bits, and with one full scale for all J. */
    public Hardware withInputRange(double fullScale) {
        return hardware.with(
                Map.of(BITS, Integer.toString(bits), Channel.INPUT.rangeKey(), Double.toString(fullScale)));
    }

    /** σ of each delay in slots: the profile's, 0 if its delays were measured, or else 0.02. */
    public double delayTolerance() {
        return number(
                Profiles.DELAY_ERROR, hardware.values().containsKey(Profiles.DELAY_OFFSETS) ? 0 : USUAL_TOLERANCE);
    }

    /** What quantises each channel to its {@link #levels}. */
    public Impairment generator() {
        return new Quantiser(this, Channel.INPUT);
    }

    private record Quantiser(BenchSetup bench, Channel channel) implements Impairment {
        @Override
        public Impairment on(Channel other) {
            return new Quantiser(bench, other);
        }

        @Override
        public void generate(double[] signal) {
            Levels levels = bench.levels(
                    channel, Arrays.stream(signal).map(Math::abs).max().orElse(0));
            Arrays.setAll(signal, i -> levels.nearest(signal[i]));
        }
    }
}
