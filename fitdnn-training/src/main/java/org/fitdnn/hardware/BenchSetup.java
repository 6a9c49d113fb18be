package org.fitdnn.hardware;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/**
 * The bench that a model is exported for.
 *
 * @param hardware its profile
 * @param timeUnit seconds per unit of model time
 * @param bits the generator's resolution
 * @param gainLimit the largest |M_d| that its modulators can set
 */
public record BenchSetup(Hardware hardware, double timeUnit, int bits, double gainLimit) {
    private static final String TIME_UNIT = "time-unit";
    private static final String BITS = "drive.bits";

    /** Weights are trained in float32, so one at the limit may lie this far beyond it. */
    private static final double ROUNDING = 1e-6;

    /**
     * What the model's neuron and its training profile say. The settings may name another profile, or change its keys.
     *
     * @throws BadInputException if the neuron and the profile disagree on the time unit, or the model needs more gain than there is
     */
    public static BenchSetup of(Fitdnn fitdnn, Model model, Settings settings) {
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
                throw new BadInputException(
                        "the neuron's physics makes one unit of model time " + unit + " s, but " + other
                                + " s is asked for, by the hardware profile, --time-unit or another neuron. Give --time-unit "
                                + unit + "; the profile's rates are then meant in that unit");
            }
        }
        double limit = hardware.device(fitdnn.catalog().create(Solver.class, "euler"), 1, 0)
                .gainLimit();
        double needed = Arrays.stream(model.scheduled().parameters().modulations().data)
                .map(Math::abs)
                .max()
                .orElse(0);
        if (needed > limit * (1 + ROUNDING)) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "the model needs |M| up to %.4g, but modulator.max-gain is %s. Train it on with --init under this profile, or raise that limit",
                    needed,
                    limit));
        }
        return new BenchSetup(
                hardware,
                unit,
                Parameter.integer(BITS, 0, "").parse(hardware.values().getOrDefault(BITS, "16")),
                limit);
    }

    /** What quantises each channel. */
    public Impairment generator(Fitdnn fitdnn) {
        return fitdnn.catalog()
                .create(
                        Impairment.class,
                        BITS,
                        Map.of(
                                "bits",
                                Integer.toString(bits),
                                "range",
                                hardware.values().getOrDefault("drive.range", "0")));
    }
}
