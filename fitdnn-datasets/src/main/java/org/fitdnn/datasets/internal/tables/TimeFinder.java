package org.fitdnn.datasets.internal.tables;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the time column of a series: by its name if it has a usual one, and else by its values. */
final class TimeFinder {
    private static final Logger LOG = LoggerFactory.getLogger(TimeFinder.class);
    private static final Pattern ISO_DATE = Pattern.compile("\\d{4}[-/]\\d\\d([-/]\\d\\d([T ]\\d\\d:\\d\\d.*)?)?");
    private static final Pattern HINT = Pattern.compile("(?i).*(time|date|year|month|week|day|hour|epoch).*");

    private final TableHead head;
    private final Table.Rows samples;
    private final DataRequest request;

    /** The {@code samples} are the rows below the head. */
    TimeFinder(TableHead head, Table.Rows samples, DataRequest request) {
        this.head = head;
        this.samples = samples;
        this.request = request;
    }

    /** The first column that is named as a time, or that starts with an ISO date. */
    static OptionalInt byHead(TableHead head, List<Integer> candidates) {
        return candidates.stream()
                .mapToInt(Integer::intValue)
                .filter(column -> head.timeUnit(column).isPresent()
                        || ISO_DATE.matcher(head.firstRow().cell(column)).matches())
                .findFirst();
    }

    /** Whether a name speaks of time. That alone does not make a column the time, since a duration may be an input. */
    static boolean isHinted(TableHead head, int column) {
        return HINT.matcher(head.writtenName(column)).matches();
    }

    /** The first column of dates, or else the first of numbers that rise evenly. Earlier releases took those for inputs. */
    OptionalInt byValues(List<Integer> candidates, OptionalInt sequence) {
        List<Clock> clocks = new ArrayList<>();
        candidates.stream().filter(this::startsWithDate).forEach(column -> clocks.add(new Clock(head, column)));
        candidates.stream()
                .filter(column -> request.hasCurrentRules() && startsWithNumberOrGap(column))
                .filter(column -> head.names().isEmpty()
                        || !InputColumns.namesRowNumbers(head.names().get(column)))
                .sorted(Comparator.comparing(column -> !isHinted(head, column)))
                .forEach(column -> clocks.add(new Clock(head, column)));
        follow(clocks, sequence);
        return clocks.stream().filter(this::isTime).mapToInt(Clock::column).findFirst();
    }

    private boolean startsWithNumberOrGap(int column) {
        return Cells.isNumber(head.firstRow().cell(column))
                || ColumnText.isMissing(head.firstRow().cell(column));
    }

    private boolean startsWithDate(int column) {
        return Dates.isDate(head.firstRow().cell(column));
    }

    /** Signals drop out within a few rows, so a table without a time is not read twice. */
    private void follow(List<Clock> clocks, OptionalInt sequence) {
        Set<Clock> mayWander = clocks.stream()
                .filter(clock -> isHinted(head, clock.column()) || startsWithDate(clock.column()))
                .collect(Collectors.toSet());
        Cells cells = new Cells(request.options().get(DataOptions.DECIMAL));
        Map<String, Integer> sequences = new HashMap<>();
        try (Stream<Row> rows = samples.open()) {
            for (Iterator<Row> rest = rows.iterator(); !clocks.isEmpty() && rest.hasNext(); ) {
                Row row = rest.next();
                int of = sequence.isEmpty()
                        ? 0
                        : sequences.computeIfAbsent(row.cell(sequence.getAsInt()), name -> sequences.size());
                clocks.forEach(clock -> clock.add(row, of, cells));
                clocks.removeIf(clock -> !mayWander.contains(clock) && clock.wanders());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private boolean isTime(Clock clock) {
        Steps steps = clock.steps();
        if (startsWithDate(clock.column())) {
            // A time alone may be a duration, such as that of a lap.
            return steps.misses() < steps.count()
                    && steps.halts() < steps.count()
                    && (steps.keepTheirDirection()
                            || !Dates.isTimeOfDay(head.firstRow().cell(clock.column())));
        }
        // The hour of the day and the month of the year come round again, and are inputs.
        if (!steps.areMostlyEven()
                || !(steps.keepTheirDirection()
                        || head.writtenName(clock.column()).matches("(?i).*time.*"))) {
            return false;
        }
        boolean years = steps.first() > 1500 && steps.first() < 2200 && steps.median() == 1;
        if (steps.runBackwards() && !years && !steps.areDates() && !isHinted(head, clock.column())) {
            LOG.warn(
                    "The values of {} fall evenly. If that is the time, name it time, and the rows will be turned round",
                    head.describe(clock.column()));
            return false;
        }
        return true;
    }
}
