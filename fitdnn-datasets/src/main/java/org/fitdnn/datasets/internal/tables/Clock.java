package org.fitdnn.datasets.internal.tables;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import org.fitdnn.api.BadInputException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows the time column of a series, to find its direction and its step, and to see that the steps are even. */
final class Clock {
    private static final Logger LOG = LoggerFactory.getLogger(Clock.class);
    private static final double HOUR = 3600;

    private final TableHead head;
    private final int column;
    private final boolean inTwoColumns;
    private final List<Steps> readings;

    Clock(TableHead head, int column) {
        this.head = head;
        this.column = column;
        inTwoColumns = columns(head, column).size() > 1;
        String first = text(head.firstRow());
        List<Steps.Reading> all = List.of(Steps.Reading.values());
        List<Steps.Reading> fitting = all.stream()
                .filter(reading -> !Double.isNaN(reading.time(first, 0, new Cells("auto"))))
                .filter(reading ->
                        reading != Steps.Reading.MONTH_FIRST || first.matches("(\\p{L}+,? )?\\d\\d?[-/]\\d\\d?[-/].*"))
                .toList();
        readings = (fitting.isEmpty() ? all : fitting)
                .stream()
                        .map(reading -> new Steps(reading, Dates.isTimeOfDay(first)))
                        .toList();
    }

    /** The column, and the next one if that adds the time of day to its date. */
    static List<Integer> columns(TableHead head, int column) {
        Row first = head.firstRow();
        boolean split = Dates.isTimeOfDay(first.cell(column + 1))
                && !first.cell(column).contains(":")
                && Dates.isDate(first.cell(column));
        return split ? List.of(column, column + 1) : List.of(column);
    }

    private String text(Row row) {
        return inTwoColumns ? row.cell(column) + " " + row.cell(column + 1) : row.cell(column);
    }

    int column() {
        return column;
    }

    void add(Row row, int sequence, Cells cells) {
        String text = text(row);
        readings.forEach(steps -> steps.add(text, row.line(), sequence, cells));
    }

    /** Under the reading that takes in most cells; of equals, one that keeps its direction. */
    Steps steps() {
        return readings.size() == 1 ? readings.get(0) : likeliest().get(0);
    }

    /** Several, if nothing tells the day from the month. One with even steps comes first. */
    private List<Steps> likeliest() {
        Comparator<Steps> fit =
                Comparator.comparingInt(Steps::misses).thenComparing(steps -> !steps.keepTheirDirection());
        Steps best = Collections.min(readings, fit);
        return readings.stream()
                .filter(steps -> fit.compare(steps, best) == 0 && steps.areDates() == best.areDates())
                .sorted(Comparator.comparing(steps -> !steps.passForEven()))
                .toList();
    }

    /** Whether no reading can run one way to the end any more. It is quick enough to be asked after every row. */
    boolean wanders() {
        return readings.stream()
                .allMatch(steps ->
                        !steps.keepTheirDirection() || steps.halts() + steps.misses() > 10 + steps.count() / 4);
    }

    /** The step in seconds, if it is even and its unit is known. */
    OptionalDouble step() {
        Steps steps = steps();
        if (!steps.areEven() || isInDoubt()) {
            return OptionalDouble.empty();
        }
        OptionalDouble unit = TimeUnits.ofColumn(head, column, steps);
        if (unit.isEmpty()) {
            return head.timing().step();
        }
        BigDecimal mean = new BigDecimal(steps.lengths().average().orElseThrow());
        // A date in days spends five of its digits before the point.
        int digits = unit.getAsDouble() == Dates.DAY ? 7 : 12;
        return OptionalDouble.of(mean.multiply(new BigDecimal(unit.getAsDouble()), new MathContext(digits))
                .doubleValue());
    }

    private boolean isInDoubt() {
        List<Steps> likeliest = likeliest();
        Steps other = likeliest.get(likeliest.size() - 1);
        return likeliest.size() > 1
                && other.passForEven() == likeliest.get(0).passForEven()
                && !Arrays.equals(
                        other.lengths().toArray(), likeliest.get(0).lengths().toArray());
    }

    /**
     * Refuses a time that changes its direction, and warns if the rows are not the even steps that they are taken for.
     *
     * @return whether the newest row comes first
     */
    boolean follow(List<String> notes) {
        Steps steps = steps();
        String place = head.describe(column);
        if (!steps.keepTheirDirection()) {
            int back = steps.find(length -> length < 0);
            throw new BadInputException(
                    "the time in " + place + (steps.runBackwards() ? " falls, but rises" : " goes back") + " in row "
                            + steps.line(back)
                            + (isClockChange(steps, back)
                                    ? ", as clocks do when summer time ends; write the times in UTC or with their offset, as in 02:00+01:00"
                                    : "; sort the rows by time or, if they hold several runs, name the column that tells them apart with --sequence"));
        }
        if (steps.misses() > 0 && !Double.isNaN(steps.first())) {
            throw new BadInputException(
                    place + " has " + steps.firstMiss() + ", which is no time; mend or remove that row");
        }
        if (likeliest().stream().anyMatch(other -> other.runBackwards() != steps.runBackwards())) {
            throw new BadInputException("in " + place + ", day and month cannot be told apart, nor which row is the"
                    + " oldest; write the dates as in 2021-04-30");
        }
        if (likeliest().size() > 1 && steps.misses() == 0) {
            notes.add("in " + place
                    + ", day and month cannot be told apart; the order of the rows is the same either way");
        }
        if (steps.misses() > 0) {
            LOG.warn(
                    "The order and the steps of {} cannot be checked: {} is no number or known date",
                    place,
                    steps.firstMiss());
        } else if (!steps.passForEven() && steps.count() > 0) {
            warnOfUnevenSteps(steps, place);
        }
        if (steps.runBackwards()) {
            notes.add("the newest row comes first, so the rows are turned round");
        }
        return steps.runBackwards();
    }

    private static boolean isClockChange(Steps steps, int step) {
        return steps.areDates()
                && steps.first() > 2 * Dates.DAY
                && Math.abs(Math.abs(steps.length(step) - steps.median()) - HOUR) < 1
                && steps.find(length -> length < -HOUR) < 0;
    }

    private void warnOfUnevenSteps(Steps steps, String place) {
        DoubleSummaryStatistics all = steps.lengths().summaryStatistics();
        int longest = steps.find(length -> length == all.getMax());
        int shortest = steps.find(length -> length == all.getMin());
        // Numbers are shown as they are written, since their unit may be a guess.
        String unit = steps.areDates() ? " s" : "";
        LOG.warn(
                "The time in {} has gaps or uneven steps: {} before row {}, but {} before row {}.{} A network takes"
                        + " the rows as even steps all the same; resample them, or mark the unbroken runs with --sequence",
                place,
                shown(all.getMax()) + unit,
                steps.line(longest),
                shown(all.getMin()) + unit,
                steps.line(shortest),
                isClockChange(steps, longest) || isClockChange(steps, shortest)
                        ? " A change to or from summer time would do that."
                        : "");
    }

    static String shown(double value) {
        return String.format(Locale.ROOT, "%.6g", value).replaceFirst("(\\.\\d*[1-9])0+(e|$)|\\.0+(e|$)", "$1$2$3");
    }
}
