package org.fitdnn.datasets.internal.tables;

import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a table's head says about time.
 *
 * @param secondsPerUnit the unit of the first column, if the head makes that the time
 * @param step the seconds between rows, if the head states them
 * @param instrument whether the head is that of an oscilloscope's export
 */
record Timing(OptionalDouble secondsPerUnit, OptionalDouble step, boolean instrument) {
    static final Timing NONE = new Timing(OptionalDouble.empty(), OptionalDouble.empty(), false);

    private static final Pattern SETTING = Pattern.compile(
            "(?i)(?:(?<step>sampl(?:e|ing) (?:interval|period)|[xt]inc|increment)|sampl(?:e|ing) (?:rate|frequency))"
                    + " ?(?:[(\\[](?:s|hz|sa/s)[)\\]])?[ :=\\t]*+(?:CH\\d: ?)?(?<value>[-+]?[\\d.,]++(?:e[-+]?\\d+)?) ?(?:s|hz|sa/s)?(?:\\t|$)");

    /** From a setting such as {@code Sample Interval, 1e-9} or {@code Sampling Frequency (Hz) = 5e8}. */
    static OptionalDouble statedStep(List<Row> rows) {
        for (Row row : rows) {
            Matcher setting = SETTING.matcher(String.join("\t", row.cells()));
            double value = setting.find() ? Cells.setting(setting.group("value")) : Double.NaN;
            if (value > 0) {
                return OptionalDouble.of(setting.group("step") == null ? 1 / value : value);
            }
        }
        return OptionalDouble.empty();
    }
}
