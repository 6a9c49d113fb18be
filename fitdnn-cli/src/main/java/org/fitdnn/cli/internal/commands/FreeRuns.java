package org.fitdnn.cli.internal.commands;

import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.forecast.ForecastScore;
import org.fitdnn.forecast.FreeRun;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/** What {@code evaluate --forecast} measures and prints. */
final class FreeRuns {
    private FreeRuns() {}

    /** The runs of all devices together. */
    static ForecastScore measure(
            Fitdnn fitdnn, Model model, Dataset series, Settings settings, int devices, int steps) {
        if (!settings.get(Options.BENCH).isEmpty() || settings.pause().isPresent()) {
            throw new BadInputException("--forecast simulates each free run from rest, one step at a time;"
                    + " leave out --bench, --back-to-back and --pause");
        }
        int horizon = Math.max(1, model.settings().get(DataOptions.HORIZON));
        if (settings.isGiven(DataOptions.HORIZON) && settings.get(DataOptions.HORIZON) != horizon) {
            throw new BadInputException(
                    "a free run goes by the model's own horizon of " + horizon + "; leave out --horizon");
        }
        int first = Math.max(1, settings.get(Options.DEVICE));
        return IntStream.range(first, first + Math.max(1, devices))
                .mapToObj(serial -> ForecastScore.measure(
                        fitdnn.configure(model, devices > 1 ? settings.with(Options.DEVICE, serial) : settings),
                        series,
                        steps))
                .reduce(ForecastScore::and)
                .orElseThrow();
    }

    static Map<String, Object> json(ForecastScore score) {
        return Output.record(
                "forecastNrmse", Output.numbers(score.nrmse()),
                "validSteps", score.validSteps(),
                "freeRuns", score.runs().size(),
                "divergedRuns", score.divergedRuns());
    }

    /** The error at the steps 1, 2, 5, 10, 20, … and at the last. */
    static String text(ForecastScore score) {
        double[] nrmse = score.nrmse();
        StringBuilder text = new StringBuilder(String.format(
                Locale.ROOT,
                "free runs: %d of %d steps%s%nvalid steps: %s%s (the median, until the error passes %s)%n%8s  %s%n",
                score.runs().size(),
                nrmse.length,
                score.divergedRuns() > 0 ? ", of which " + score.divergedRuns() + " diverged" : "",
                score.validSteps() == nrmse.length ? "all " : "",
                Double.toString(score.validSteps()).replaceFirst("\\.0$", ""),
                FreeRun.MOST_VALID_ERROR,
                "step",
                "NRMSE"));
        IntStream.rangeClosed(1, nrmse.length)
                .filter(step -> step == nrmse.length || Integer.toString(step).matches("[125]0*"))
                .forEach(step ->
                        text.append(String.format(Locale.ROOT, "%8d  %s%n", step, Output.value("", nrmse[step - 1]))));
        return text.toString();
    }
}
