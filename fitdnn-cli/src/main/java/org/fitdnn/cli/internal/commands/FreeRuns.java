package org.fitdnn.cli.internal.commands;

import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.forecast.ForecastScore;
import org.fitdnn.forecast.FreeRun;

/** What {@code evaluate --forecast} prints. */
final class FreeRuns {
    private FreeRuns() {}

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
