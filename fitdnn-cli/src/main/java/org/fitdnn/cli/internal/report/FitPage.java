package org.fitdnn.cli.internal.report;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.devices.FittedDevice;
import org.fitdnn.devices.Trace;

/** The page of {@code fit}. */
public final class FitPage {
    /** A longer trace is shown from its start, since to skip samples would alias it. */
    private static final int MOST_SAMPLES = 20_000;

    private FitPage() {}

    public static void write(Path file, String name, FittedDevice fitted, Optional<FittedDevice.FreeRun> test) {
        Page.write(
                file,
                Output.record(
                        "name", name,
                        "parameters",
                                Stream.concat(
                                                fitted.parameters().entrySet().stream(),
                                                fitted
                                                        .delay()
                                                        .map(delay -> Map.entry("delay between the channels", delay))
                                                        .stream())
                                        .map(each -> List.of(each.getKey(), written(each.getValue())))
                                        .toList(),
                        "warnings", fitted.warnings(),
                        "interpolation", fitted.interpolation().label(),
                        "correlated", fitted.residualsAreCorrelated(),
                        "drive", fitted.equations().drive().label(),
                        "output", fitted.equations().output().label(),
                        "unit", fitted.equations().output().unit(),
                        "runs",
                                Stream.concat(
                                                Stream.of(run("train", fitted.training())),
                                                test.map(run -> run("test", run)).stream())
                                        .toList(),
                        "file", fitted.deviceFile()),
                "curve",
                "fit");
    }

    /** The value down to the second digit of its error, as in "(4.213 +- 0.012)e5 1/s". */
    public static String written(FittedDevice.Estimate estimate) {
        if (estimate.error() == 0) {
            return String.format(Locale.ROOT, "%.4g %s", estimate.value(), estimate.unit())
                    .strip();
        }
        if (!Double.isFinite(estimate.error())) {
            return String.format(Locale.ROOT, "%.2e %s", estimate.value(), estimate.unit())
                            .strip() + ", not determined";
        }
        double size = Math.max(Math.abs(estimate.value()), estimate.error());
        boolean plain = size == 0 || (size >= 0.01 && size < 100);
        int exponent = plain ? 0 : (int) Math.floor(Math.log10(size));
        double unit = Math.pow(10, exponent);
        String number = "%." + (int) Math.min(12, 1 - Math.floor(Math.log10(estimate.error() / unit))) + "f";
        String format = exponent == 0 ? number + " +- " + number : "(" + number + " +- " + number + ")e" + exponent;
        return (String.format(Locale.ROOT, format, estimate.value() / unit, estimate.error() / unit) + " "
                        + estimate.unit())
                .strip();
    }

    private static Map<String, Object> run(String part, FittedDevice.FreeRun run) {
        Trace trace = run.trace();
        return Output.record(
                "part",
                part,
                "rmse",
                run.rmse(),
                "size",
                trace.size(),
                "start",
                trace.time(0),
                "step",
                trace.step(),
                "times",
                trace.hasEvenSteps() ? null : shown(trace, sample -> trace.time(sample) - trace.time(0)),
                "drive",
                shown(trace, trace::drive),
                "measured",
                shown(trace, trace::response),
                "residual",
                shown(trace, run::residual));
    }

    private static float[] shown(Trace trace, IntToDoubleFunction value) {
        float[] values = new float[Math.min(MOST_SAMPLES, trace.size())];
        for (int i = 0; i < values.length; i++) {
            values[i] = (float) value.applyAsDouble(i);
        }
        return values;
    }
}
