package org.fitdnn.datasets.internal.tables;

import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds the seconds in the unit of a column of times. */
final class TimeUnits {
    private static final String SUFFIX = "[ _/(\\[]+(?:in )?(\\p{L}{1,7})[)\\]]?";

    /** A capital T is more often a temperature. */
    private static final Pattern NAME =
            Pattern.compile("%?(?:t|(?i:time|time[ _]?stamp|date|date[ _]?time|seconds?))(?:" + SUFFIX + ")?");

    private static final Pattern ANY_NAME = Pattern.compile(".*?" + SUFFIX);
    private static final Map<String, Double> UNITS = Map.ofEntries(
            Map.entry("ps", 1e-12),
            Map.entry("ns", 1e-9),
            Map.entry("us", 1e-6),
            Map.entry("\u00B5s", 1e-6),
            Map.entry("\u03BCs", 1e-6),
            Map.entry("ms", 1e-3),
            Map.entry("s", 1.0),
            Map.entry("sec", 1.0),
            Map.entry("second", 1.0),
            Map.entry("seconds", 1.0),
            Map.entry("min", 60.0),
            Map.entry("h", 3600.0),
            Map.entry("days", Dates.DAY));

    /** Steps in minutes that, as a share of a day, no clock in seconds would have. */
    private static final int[] LOGGERS_STEPS = {1, 2, 5, 10, 15, 20, 30, 60};

    private TimeUnits() {}

    /** For a name that says that its column is the time. Without a unit, it is in seconds. */
    static OptionalDouble ofName(String name) {
        Matcher matcher = NAME.matcher(name);
        return matcher.matches() ? of(Objects.requireNonNullElse(matcher.group(1), "s")) : OptionalDouble.empty();
    }

    static OptionalDouble of(String unit) {
        Double seconds = UNITS.get(unit.replaceAll("[()\\[\\]]", "").toLowerCase(Locale.ROOT));
        return seconds == null ? OptionalDouble.empty() : OptionalDouble.of(seconds);
    }

    /** What the file states comes first, then what the size of the numbers shows, and then what the name suggests. */
    static OptionalDouble ofColumn(TableHead head, int column, Steps steps) {
        if (steps.areDates()) {
            // 01:30 may be hours and minutes, or minutes and seconds.
            return head.firstRow().cell(column).matches("\\d+:\\d\\d") ? OptionalDouble.empty() : OptionalDouble.of(1);
        }
        if (head.declared(column) == Declared.DAYS) {
            return OptionalDouble.of(Dates.DAY);
        }
        String name = head.writtenName(column);
        OptionalDouble known = head.timeUnit(column);
        Matcher suffix = ANY_NAME.matcher(name);
        if (known.isPresent() && (head.timing().instrument() || known.getAsDouble() != 1)) {
            return known;
        }
        if (suffix.matches() && of(suffix.group(1)).isPresent()) {
            return of(suffix.group(1));
        }
        boolean date = name.matches("(?i).*(date|day|week|month|when).*");
        if (isSerialDate(steps, date)) {
            return OptionalDouble.of(Dates.DAY);
        }
        // Unix counts from 1970, in seconds or in their thousandths, millionths or billionths.
        for (double unit : new double[] {1, 1e-3, 1e-6, 1e-9}) {
            if (steps.first() * unit > 1e9 && steps.first() * unit < 3e9) {
                return OptionalDouble.of(unit);
            }
        }
        return !date && (known.isPresent() || name.matches("(?i).*time"))
                ? OptionalDouble.of(1)
                : OptionalDouble.empty();
    }

    /** Excel counts the days since 1900. */
    private static boolean isSerialDate(Steps steps, boolean namedDate) {
        if (!(steps.first() > 20_000 && steps.first() < 60_000)) {
            return false;
        }
        double minutes = steps.median() * Dates.DAY / 60;
        return namedDate || IntStream.of(LOGGERS_STEPS).anyMatch(usual -> Math.abs(minutes / usual - 1) < 0.004);
    }
}
