package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.data.Task;
import org.fitdnn.hardware.Capture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how a trace is written, and what its times are. It is read as any other table is. */
final class TraceFormat {
    private static final Pattern TIME_NOTE =
            Pattern.compile("(?i)column (\\d+) \\((?:t|time|seconds?)(?:[ _/(\\[]+s(?:ec)?[)\\]]?)?\\) is the time");

    @Option(names = "--time", paramLabel = "COLUMN", description = "the time in seconds, unless the file marks it")
    private @Nullable String time;

    @Option(names = "--sample-rate", paramLabel = "HZ", description = "in place of --time")
    private @Nullable Double sampleRate;

    @Option(names = "--sheet", paramLabel = "NAME", description = "the sheet of a workbook")
    private String sheet = "";

    @Option(
            names = "--header",
            paramLabel = "TEXT",
            description = "whether the first row names the columns: auto, yes or no")
    private String header = DataOptions.HEADER.defaultValue();

    @Option(names = "--decimal", paramLabel = "TEXT", description = "the decimal mark: auto, point or comma")
    private String decimal = DataOptions.DECIMAL.defaultValue();

    /** One channel of a file. Without a name, it is the only column beside the time. */
    Capture capture(Task reader, Path file, String response) {
        if (response.equals(time)) {
            throw new BadInputException("the time and the response must be different columns");
        }
        // A long file is read only once, if its columns are known.
        boolean both = time != null && !response.isEmpty();
        Dataset table = read(
                reader,
                request(file, true)
                        .with(DataOptions.FEATURES, both ? response + "," + time : response)
                        .forModel(Schema.unlabelled(both ? 2 : 1)),
                "--response");
        double[] volts = column(table, 0);
        OptionalDouble step = step(table);
        return step.isPresent()
                ? Capture.of(volts, step.getAsDouble())
                : Capture.at(both ? inSeconds(column(table, 1), table) : times(reader, file, table), volts);
    }

    /** If it is timed, the reader looks for the file's own time. */
    DataRequest request(Path file, boolean timed) {
        if (time != null && sampleRate != null) {
            throw new BadInputException("give either --time or --sample-rate");
        }
        if (sampleRate != null && !(sampleRate > 0 && Double.isFinite(sampleRate))) {
            throw new BadInputException("--sample-rate must be above 0, not " + sampleRate);
        }
        return DataRequest.of(Map.of(DataOptions.DATA.name(), file.toString()))
                .with(DataOptions.SHEET, sheet)
                .with(DataOptions.HEADER, header)
                .with(DataOptions.DECIMAL, decimal)
                .with(DataOptions.SERIES, timed && sampleRate == null);
    }

    /** The reader's advice names options of training data. This command has another for the inputs, and lacks the rest. */
    static Dataset read(Task reader, DataRequest request, String inputsOption) {
        try {
            return reader.load(request).train();
        } catch (BadInputException e) {
            throw new BadInputException(
                    String.valueOf(e.getMessage())
                            .replaceFirst(", or use --missing.*| or, if they hold several runs.*", "")
                            .replaceFirst(
                                    "(it has \\d+ columns|its samples have \\d+ values), where 1 .*",
                                    "it has several channels; name the device's output with --response")
                            .replace("--features", inputsOption)
                            .replace("--label", "--response"),
                    e);
        }
    }

    /** The seconds from sample to sample, unless they have to come from a column. */
    OptionalDouble step(Dataset table) {
        return sampleRate != null
                ? OptionalDouble.of(1 / sampleRate)
                : time == null ? table.timeStep() : OptionalDouble.empty();
    }

    /** That column, in seconds. */
    double[] times(Task reader, Path file, Dataset table) {
        String clock = Optional.ofNullable(time)
                .or(() -> timeColumn(table))
                .orElseThrow(
                        () -> new BadInputException(
                                file
                                        + " does not show its time in seconds; give that column with --time, or the rate with --sample-rate"));
        return inSeconds(
                column(
                        read(
                                reader,
                                request(file, false)
                                        .with(DataOptions.FEATURES, clock)
                                        .forModel(Schema.unlabelled(1)),
                                "--time"),
                        0),
                table);
    }

    /** The column that the reader took for the time, if its name leaves no room for another unit than seconds. */
    private static Optional<String> timeColumn(Dataset table) {
        return table.notes().stream()
                .map(TIME_NOTE::matcher)
                .filter(Matcher::find)
                .map(found -> found.group(1))
                .findFirst();
    }

    static double[] column(Dataset table, int column) {
        return IntStream.range(0, table.size())
                .mapToDouble(row -> table.input(row)[column])
                .toArray();
    }

    /** The column may count samples, or milliseconds, and the file's head then says what its step is in seconds. */
    private static double[] inSeconds(double[] times, Dataset table) {
        double step = (times[times.length - 1] - times[0]) / (times.length - 1);
        double marked = table.timeStep().orElse(step);
        double thousands = Math.log10(step / marked) / 3;
        if (marked != step && (step == 1 || Math.abs(thousands - Math.rint(thousands)) < 1e-3)) {
            Arrays.setAll(times, row -> times[row] * (marked / step));
        }
        return times;
    }
}
