package org.fitdnn.cli.internal.commands;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.devices.Trace;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of {@code fit} that say where its traces are. They are read as any other table is. */
final class TraceOptions {
    private static final Pattern ROWS = Pattern.compile("\\s*(\\d{0,9})\\s*:\\s*(\\d{0,9})\\s*");

    /** Instruments round the times that they write, so a time may be off by this share of a step. */
    private static final double MOST_JITTER = 0.25;

    @Option(
            names = "--data",
            required = true,
            paramLabel = "TRACE",
            description = "a table or an oscilloscope's export")
    private Path data = Path.of("");

    @Option(names = "--drive", required = true, paramLabel = "COLUMN", description = "the drive, by name or number")
    private String drive = "";

    @Option(names = "--response", required = true, paramLabel = "COLUMN", description = "the measured output")
    private String response = "";

    @Mixin
    private TraceFormat format = new TraceFormat();

    @Option(names = "--rows", paramLabel = "A:B", description = "the rows to fit, from 0 and without B")
    private @Nullable String rows;

    @Option(names = "--test-rows", paramLabel = "A:B", description = "the rows to test on")
    private @Nullable String testRows;

    @Option(names = "--test-data", paramLabel = "TRACE", description = "another file to test on")
    private @Nullable Path testData;

    @Option(
            names = "--test-drive",
            paramLabel = "COLUMN",
            description = "the test trace's drive, if it is another column")
    private @Nullable String testDrive;

    @Option(names = "--test-response", paramLabel = "COLUMN", description = "and its response")
    private @Nullable String testResponse;

    record Parts(Trace train, Optional<Trace> test) {}

    private record Rows(int first, int end) {
        static Rows of(String option, @Nullable String text, Trace trace) {
            Matcher range = ROWS.matcher(Objects.requireNonNullElse(text, ":"));
            if (!range.matches()) {
                throw new BadInputException(option + " must be A:B, as in 0:1000, not '" + text + "'");
            }
            return new Rows(
                    range.group(1).isEmpty() ? 0 : Integer.parseInt(range.group(1)),
                    range.group(2).isEmpty() ? trace.size() : Integer.parseInt(range.group(2)));
        }

        Trace in(Trace trace) {
            return trace.rows(first, end);
        }
    }

    Parts read(Catalog catalog, PrintWriter err) {

        Task reader = catalog.create(Task.class, Task.OWN_DATA);
        Trace whole = trace(reader, data, drive, response, err);
        Rows fitted = Rows.of("--rows", rows, whole);
        if (testData != null || testDrive != null || testResponse != null) {
            Trace other = trace(
                    reader,
                    Objects.requireNonNullElse(testData, data),
                    Objects.requireNonNullElse(testDrive, drive),
                    Objects.requireNonNullElse(testResponse, response),
                    err);
            return new Parts(
                    fitted.in(whole),
                    Optional.of(Rows.of("--test-rows", testRows, other).in(other)));
        }
        if (testRows == null) {
            return new Parts(fitted.in(whole), Optional.empty());
        }
        Rows tested = Rows.of("--test-rows", testRows, whole);
        Trace test = tested.in(whole);
        if (rows == null) {
            // The longer of the stretches before and after the test rows.
            fitted = tested.first >= whole.size() - tested.end
                    ? new Rows(0, tested.first)
                    : new Rows(tested.end, whole.size());
        } else if (fitted.first < tested.end && tested.first < fitted.end) {
            err.println("warning: --test-rows overlaps --rows, so the test RMSE is not independent of the fit");
        }
        return new Parts(fitted.in(whole), Optional.of(test));
    }

    private Trace trace(Task reader, Path file, String driveColumn, String responseColumn, PrintWriter err) {
        if (driveColumn.equals(responseColumn)) {
            throw new BadInputException("the drive and the response must be different columns");
        }
        Dataset table = TraceFormat.read(
                reader,
                format.request(file, true)
                        .with(DataOptions.FEATURES, driveColumn)
                        .with(DataOptions.LABEL, responseColumn)
                        .with(DataOptions.GOAL, "regression"),
                "--drive");
        if (table.schema().features() != 1 || table.schema().outputs() != 1) {
            throw new BadInputException(
                    file + ": " + driveColumn + " and " + responseColumn + " must each be one column of numbers");
        }
        double[] drives = TraceFormat.column(table, 0);
        double[] responses = IntStream.range(0, table.size())
                .mapToDouble(row -> table.target(row)[0])
                .toArray();
        if (format.step(table).isPresent()) {
            return Trace.of(drives, responses, format.step(table).orElseThrow());
        }
        double[] times = format.times(reader, file, table);
        double step = (times[times.length - 1] - times[0]) / (times.length - 1);
        if (IntStream.range(1, times.length)
                .allMatch(row -> Math.abs(times[row] - times[0] - row * step) < MOST_JITTER * step)) {
            return Trace.of(drives, responses, step);
        }
        try {
            Trace uneven = Trace.at(times, drives, responses);
            err.println(
                    "note: the steps of " + file
                            + " are uneven, so the fit follows its times, taken as seconds. If they are only rounded, give --sample-rate");
            return uneven;
        } catch (BadInputException e) {
            throw new BadInputException(
                    file + ": " + e.getMessage() + ". If they are only rounded, give --sample-rate", e);
        }
    }
}
