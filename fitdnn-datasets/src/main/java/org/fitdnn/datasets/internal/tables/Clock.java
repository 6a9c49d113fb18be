package org.fitdnn.datasets.internal.tables;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows the time column of a series, to find its step and to see that the steps are even. */
final class Clock {
    private static final Logger LOG = LoggerFactory.getLogger(Clock.class);

    /** A capital T is more often a temperature. */
    private static final Pattern NAME = Pattern.compile(
            "%?(?:t|(?i:time|time[ _]?stamp|date|date[ _]?time|seconds?))(?:[ _/(\\[]+(?:in )?(\\p{L}{1,7})[)\\]]?)?");

    private static final Pattern DATE = Pattern.compile("(\\d{4})[-/](\\d\\d)(?:[-/](\\d\\d)"
            + "(?:[T ](\\d\\d):(\\d\\d)(?::(\\d\\d(?:\\.\\d+)?))? ?(Z|[-+]\\d\\d(?::?\\d\\d)?)?)?)?");
    private static final Pattern DOTTED_DATE = Pattern.compile("^(\\d\\d)\\.(\\d\\d)\\.(\\d{4})");
    private static final Pattern TIME_OF_DAY = Pattern.compile("(\\d{1,4}):(\\d\\d):(\\d\\d(?:\\.\\d+)?)");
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
            Map.entry("days", 86_400.0));
    private static final double DAY = 86_400;

    /** Rounded time stamps make steps differ by this share. */
    private static final double ROUNDING = 0.05;

    private final int column;
    private final String place;
    private final double secondsPerUnit;
    private final boolean namedDate;
    private double[] latest = new double[0];
    private double shortest = Double.POSITIVE_INFINITY;
    private double longest;
    private long lineOfShortest;
    private long lineOfLongest;
    private double total;
    private long steps;
    private long firstFall;
    private boolean numbers;
    private boolean dates;
    private String unreadable = "";

    Clock(TableHead head, int column) {
        this.column = column;
        place = head.describe(column);
        namedDate = column < head.names().size() && head.names().get(column).matches("(?i)date.*");
        secondsPerUnit = head.timeUnit(column).orElse(1);
    }

    /** The first column that is named as a time, or that starts with a date. */
    static OptionalInt find(TableHead head, List<Integer> candidates) {
        IntStream columns = candidates.stream().mapToInt(Integer::intValue);
        return columns.filter(column -> head.timeUnit(column).isPresent()
                        || DATE.matcher(head.firstRow().cell(column)).matches())
                .findFirst();
    }

    /** The seconds in the unit of a column of this name, if it names a time. Without a unit, they are seconds. */
    static OptionalDouble unitOfName(String name) {
        Matcher matcher = NAME.matcher(name);
        return matcher.matches() ? unit(Objects.requireNonNullElse(matcher.group(1), "s")) : OptionalDouble.empty();
    }

    static OptionalDouble unit(String text) {
        Double seconds = UNITS.get(text.replaceAll("[()\\[\\]]", "").toLowerCase(Locale.ROOT));
        return seconds == null ? OptionalDouble.empty() : OptionalDouble.of(seconds);
    }

    void add(Row row, int sequence, Cells cells) {
        String cell = row.cell(column);
        double number = cells.parse(cell, row.line());
        double time = Double.isNaN(number) ? seconds(cell) : number * secondsPerUnit;
        numbers |= !Double.isNaN(number);
        dates |= Double.isNaN(number) && !Double.isNaN(time);
        if (Double.isNaN(time) && unreadable.isEmpty()) {
            unreadable = "'" + ColumnText.shown(cell) + "' in row " + row.line();
        }
        if (sequence >= latest.length) {
            int known = latest.length;
            latest = Arrays.copyOf(latest, 2 * sequence + 1);
            Arrays.fill(latest, known, latest.length, Double.NaN);
        }
        double step = time - latest[sequence];
        latest[sequence] = time;
        firstFall = step < 0 && firstFall == 0 ? row.line() : firstFall;
        if (!Double.isNaN(step)) {
            lineOfShortest = step < shortest ? row.line() : lineOfShortest;
            lineOfLongest = step > longest ? row.line() : lineOfLongest;
            shortest = Math.min(shortest, step);
            longest = Math.max(longest, step);
            total += step;
            steps++;
        }
    }

    /** Of a date whose order is certain, or of a time of day; else NaN. */
    private static double seconds(String cell) {
        Matcher clock = TIME_OF_DAY.matcher(cell);
        if (clock.matches()) {
            return 3600 * part(clock, 1, 0) + 60 * part(clock, 2, 0) + part(clock, 3, 0);
        }
        Matcher date = DATE.matcher(DOTTED_DATE.matcher(cell).replaceFirst("$3-$2-$1"));
        if (!date.matches()) {
            return Double.NaN;
        }
        try {
            LocalDateTime minute = LocalDateTime.of(
                    (int) part(date, 1, 0),
                    (int) part(date, 2, 0),
                    (int) part(date, 3, 1),
                    (int) part(date, 4, 0),
                    (int) part(date, 5, 0));
            return minute.toEpochSecond(ZoneOffset.of(Objects.requireNonNullElse(date.group(7), "Z")))
                    + part(date, 6, 0);
        } catch (DateTimeException e) {
            return Double.NaN;
        }
    }

    private static double part(Matcher matcher, int group, double otherwise) {
        return matcher.group(group) == null ? otherwise : Double.parseDouble(matcher.group(group));
    }

    private boolean isEven() {
        return steps > 0
                && shortest > 0
                && longest - shortest <= ROUNDING * shortest
                && unreadable.isEmpty()
                && Double.isFinite(total);
    }

    /** The step in seconds, if it is even. A date that is written as a number has no known unit. */
    OptionalDouble step() {
        return isEven() && !(namedDate && numbers)
                ? OptionalDouble.of(new BigDecimal(total / steps, new MathContext(12)).doubleValue())
                : OptionalDouble.empty();
    }

    /** Refuses a series that runs backwards, and warns if its rows are not the even steps that they are taken for. */
    void requireSeries() {
        if (firstFall > 0) {
            throw new BadInputException(
                    "the time in " + place + " goes back in row " + firstFall
                            + "; sort the rows by time or, if they hold several runs, name the column that tells them apart with --sequence");
        }
        if (!unreadable.isEmpty() && (numbers || dates)) {
            throw new BadInputException(place + " has " + unreadable + ", which is no time; mend or remove that row");
        }
        boolean monthly = shortest >= 28 * DAY && longest <= 31 * DAY;
        if (!unreadable.isEmpty()) {
            LOG.warn("The steps in {} cannot be checked for gaps: {} is no number or ISO date", place, unreadable);
        } else if (!isEven() && !monthly && steps > 0) {
            LOG.warn(
                    "The time in {} has gaps or uneven steps: {} before row {}, but {} before row {}. The rows are taken"
                            + " as even steps all the same; resample them, or mark the unbroken runs with --sequence",
                    place,
                    shown(longest),
                    lineOfLongest,
                    shown(shortest),
                    lineOfShortest);
        }
    }

    static String shown(double seconds) {
        return String.format(Locale.ROOT, "%.6g", seconds).replaceFirst("(\\.\\d*[1-9])0+(e|$)|\\.0+(e|$)", "$1$2$3")
                + " s";
    }
}
