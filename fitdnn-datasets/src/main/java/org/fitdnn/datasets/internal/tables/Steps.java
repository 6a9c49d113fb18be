package org.fitdnn.datasets.internal.tables;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.datasets.internal.samples.NumberRows;

/** The steps from row to row that a column shows, if its cells are read as times in one way. */
final class Steps {
    /** Rounded time stamps make steps differ by this share. */
    private static final double ROUNDING = 0.05;

    /** The longest month over the shortest. */
    private static final double MONTHS = 31.0 / 28;

    private static final int FEWEST = 4;

    /** The ways to read a cell. Where several fit equally well, the first counts. */
    enum Reading {
        DIGITS_OF_DATE,
        NUMBER,
        DAY_FIRST,
        MONTH_FIRST;

        double time(String cell, long line, Cells cells) {
            return switch (this) {
                case DIGITS_OF_DATE -> Dates.secondsOfDigits(cell);
                case NUMBER -> cells.parse(cell, line);
                case DAY_FIRST, MONTH_FIRST -> Dates.seconds(cell, this == DAY_FIRST);
            };
        }
    }

    private final Reading reading;
    private final boolean wrapsAtMidnight;

    /** Each step, with the line at which it ends. */
    private final NumberRows steps = new NumberRows(2);

    private double[] latest = new double[0];
    private double first = Double.NaN;
    private int rises;
    private int falls;
    private int misses;
    private String firstMiss = "";

    Steps(Reading reading, boolean wrapsAtMidnight) {
        this.reading = reading;
        this.wrapsAtMidnight = wrapsAtMidnight;
    }

    void add(String cell, long line, int sequence, Cells cells) {
        double time = reading.time(cell, line, cells);
        if (Double.isNaN(time) && misses++ == 0) {
            firstMiss = "'" + ColumnText.shown(cell) + "' in row " + line;
        }
        first = Double.isNaN(first) ? time : first;
        if (sequence >= latest.length) {
            int known = latest.length;
            latest = Arrays.copyOf(latest, 2 * sequence + 1);
            Arrays.fill(latest, known, latest.length, Double.NaN);
        }
        double step = time - latest[sequence];
        if (wrapsAtMidnight && Math.max(time, latest[sequence]) < Dates.DAY) {
            step = Math.IEEEremainder(step, Dates.DAY);
        }
        latest[sequence] = time;
        if (!Double.isNaN(step)) {
            steps.addWithGaps(new double[] {step, (double) line});
            rises += step > 0 ? 1 : 0;
            falls += step < 0 ? 1 : 0;
        }
    }

    boolean areDates() {
        return reading != Reading.NUMBER;
    }

    /** The first time, or NaN if no cell is one. */
    double first() {
        return first;
    }

    int count() {
        return steps.size();
    }

    /** The cells that are no time. */
    int misses() {
        return misses;
    }

    String firstMiss() {
        return firstMiss;
    }

    /** The steps of length 0. */
    int halts() {
        return count() - rises - falls;
    }

    /** Whether the newest row comes first. */
    boolean runBackwards() {
        return falls > rises;
    }

    boolean keepTheirDirection() {
        return rises == 0 || falls == 0;
    }

    /** From the older row to the newer one. */
    double length(int step) {
        return 0.0 + (runBackwards() ? -1 : 1) * steps.get(step, 0);
    }

    long line(int step) {
        return (long) steps.get(step, 1);
    }

    DoubleStream lengths() {
        return IntStream.range(0, count()).mapToDouble(this::length);
    }

    /** The first step whose length passes a test, or -1. */
    int find(DoublePredicate test) {
        return IntStream.range(0, count())
                .filter(step -> test.test(length(step)))
                .findFirst()
                .orElse(-1);
    }

    double median() {
        return lengths().sorted().skip(count() / 2).findFirst().orElse(Double.NaN);
    }

    boolean areEven() {
        return differBy(1 + ROUNDING, 0);
    }

    /** Calendar months and quarters count too. */
    boolean passForEven() {
        return areEven() || (areDates() && differBy(MONTHS, 28 * Dates.DAY));
    }

    private boolean differBy(double factor, double shortest) {
        DoubleSummaryStatistics all = lengths().summaryStatistics();
        return count() > 0
                && misses == 0
                && all.getMin() > 0
                && all.getMin() >= shortest
                && all.getMax() <= factor * all.getMin()
                && Double.isFinite(all.getSum());
    }

    /** As a clock's are, though it may skip weekends or drop samples, or be written with too few digits. */
    boolean areMostlyEven() {
        double usual = median();
        long even = lengths()
                .filter(step -> step <= MONTHS * usual && usual <= MONTHS * step)
                .count();
        return count() >= FEWEST && usual > 0 && (4 * even >= 3L * count() || areRounded());
    }

    /** Whether no time lies further than half a step from a straight line. */
    private boolean areRounded() {
        double mean = lengths().average().orElseThrow();
        double drift = 0;
        for (int step = 0; step < count() && Math.abs(drift) <= mean / 2; step++) {
            drift += length(step) - mean;
        }
        return Math.abs(drift) <= mean / 2 && count() >= 5 * FEWEST;
    }
}
