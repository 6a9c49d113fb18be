package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Dataset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which column of a series is its time, which way it runs, and what its step is. */
class TimeColumnTest {
    private static final double[] LEVELS = {0.5, 0.25, 2.5, 1.5, 0.75, 3.5, 1.25, 0.125};

    @TempDir
    Path temp;

    private Path file(String text) throws IOException {
        return Files.writeString(temp.resolve("series.csv"), text);
    }

    private Path levels(String header, IntFunction<String> time, boolean newestFirst) throws IOException {
        return file(IntStream.range(0, LEVELS.length)
                .map(row -> newestFirst ? LEVELS.length - 1 - row : row)
                .mapToObj(row -> time.apply(row) + ";" + LEVELS[row] + "\n")
                .collect(Collectors.joining("", header, "")));
    }

    private static void assertForecastsLevels(Dataset series) {
        assertThat(series.schema().features()).isEqualTo(1);
        assertThat(Loader.column(series, 0)).containsExactly(Arrays.copyOf(LEVELS, LEVELS.length - 1));
        assertThat(series.target(0)).containsExactly(LEVELS[1]);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "yyyy-MM-dd",
                "MM/dd/yyyy",
                "dd/MM/yyyy",
                "M/d/yy",
                "d.M.yyyy",
                "dd-MM-yyyy HH:mm",
                "yyyy/M/d",
                "yyyyMMdd",
                "dd-MMM-yy",
                "MMMM d, yyyy",
                "EEE, d MMM yyyy HH:mm:ss 'GMT'",
                "M/d/yyyy h:mm:ss a",
                "dd.MM.yyyy';'HH:mm",
                "yyyy-MM-dd'T'HH:mm:ss.SSS'+02:00'",
                "yyyy-'W'ww"
            })
    void datesGiveTheStepAndPutTheOldestRowFirst(String pattern) throws IOException {
        DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern, Locale.US);
        IntFunction<String> weeks =
                row -> format.format(LocalDate.of(2021, 4, 2).plusWeeks(row).atTime(13, 30));
        for (boolean newestFirst : new boolean[] {false, true}) {
            Path file = levels(pattern.contains(";") ? "Week;at;level\n" : "Week;level\n", weeks, newestFirst);
            Dataset series = Loader.read(file, "horizon", 1).train();
            assertForecastsLevels(series);
            assertThat(series.timeStep()).hasValue(7 * 86_400);
            assertThat(series.notes().toString().contains("turned round")).isEqualTo(newestFirst);
            Dataset predicted = Loader.readFor(series.schema().withoutTargets(), file, "horizon", 1);
            assertThat(Loader.column(predicted, 0)).containsExactly(LEVELS);
            assertThat(predicted.name(0)).isEqualTo(newestFirst ? "8" : "1");
        }
    }

    @Test
    void eachSequenceIsTurnedRoundByItself() throws IOException {
        Path file =
                file("shop,date,v\na,2021-01-03,3\nb,2021-01-03,30\na,2021-01-02,2\nb,2021-01-02,20\na,2021-01-01,1\n");
        assertThat(Loader.column(
                        Loader.read(file, "sequence", "shop", "horizon", 1).train(), 0))
                .containsExactly(1, 2, 20);
    }

    @Test
    void aDoubtAboutDayAndMonthIsTold() throws IOException {
        Dataset series = Loader.read(levels("Date;level\n", row -> "01/0" + (row + 1) + "/2021", true), "horizon", 1)
                .train();
        assertForecastsLevels(series);
        assertThat(series.timeStep()).isEmpty();
        assertThat(series.notes()).anyMatch(note -> note.contains("day and month cannot be told apart"));
        Path eitherWay = file("Date,v\n01/03/2021,1\n02/02/2021,2\n03/01/2021,4\n");
        assertThatThrownBy(() -> Loader.read(eitherWay, "horizon", 1))
                .hasMessageContaining("nor which row is the oldest");
    }

    @ParameterizedTest
    @CsvSource({
        "sampling_time, 0, 0.00001, 0.00001",
        "Year, 1990, 1, ",
        "X_Value, 0.5, 0.25, ",
        "elapsed (ms), 0, 20, 0.02",
        "Date, 44197, 1, 86400",
        "stamp, 44197, 0.041666666666666664, 3600",
        "timestamp, 1600000000000, 500, 0.5"
    })
    void numbersThatRiseEvenlyAreTheTimeUnderAnyName(String name, double first, double step, Double seconds)
            throws IOException {
        Dataset series = Loader.read(levels(name + ";level\n", row -> "" + (first + row * step), false), "horizon", 1)
                .train();
        assertForecastsLevels(series);
        assertThat(series.timeStep().orElse(-1)).isCloseTo(seconds == null ? -1 : seconds, withinPercentage(1e-6));
    }

    @Test
    void fallingNumbersTurnTheRowsOnlyIfTheyLookLikeATime() throws IOException {
        assertForecastsLevels(Loader.read(levels("Jahr;level\n", row -> "" + (1990 + row), true), "horizon", 1)
                .train());
        Path sweep = levels("bias;level\n", row -> "" + row / 4.0, true);
        assertThat(Loader.logOf(() -> assertThat(Loader.read(sweep, "horizon", 1, "label", "level")
                                .train()
                                .input(0))
                        .containsExactly(1.75, 0.125)))
                .contains("fall evenly");
    }

    @Test
    void aModelWithoutNamesLearnsWhereTheTimeIs() throws IOException {
        Dataset series = Loader.read(levels("", row -> "" + (0.5 + row), false), "horizon", 1)
                .train();
        assertForecastsLevels(series);
        assertThat(Loader.column(
                        Loader.readFor(series.schema().withoutTargets(), file("20.5;7\n21.5;9\n"), "horizon", 1), 0))
                .containsExactly(7, 9);
    }

    @Test
    void aRampStaysAnInputIfItIsAskedForOrTheOnlyOneOrStartsAgain() throws IOException {
        Path ramp = levels("bias;y\n", row -> "" + row / 4.0, false);
        assertThat(Loader.read(ramp, "series", true).train().schema().featureNames())
                .containsExactly("bias");
        assertThat(Loader.read(ramp, "horizon", 1, "features", "bias")
                        .train()
                        .schema()
                        .featureNames())
                .containsExactly("bias", "y");
        Path saw = file(IntStream.range(0, 3000)
                .mapToObj(row -> row % 2000 + "," + row % 7 + "\n")
                .collect(Collectors.joining("", "bias,y\n", "")));
        assertThat(Loader.read(saw, "horizon", 1).train().schema().featureNames())
                .containsExactly("bias", "y");
    }

    @Test
    void aStoredRunAndAStoredModelKeepTheirInputs() throws IOException {
        Path file = levels("Year;y\n", row -> "" + (1990 + row), false);
        // What a run of format 2 stored: every option that there was, and so no lag.
        Dataset stored = Loader.read(
                        file, "horizon", 1, "reading", "current", "goal", "auto", "invert", false, "mirror", "",
                        "timeout", 30, "cache", "")
                .train();
        assertThat(stored.input(0)).containsExactly(1990, 0.5);
        assertThat(Loader.readFor(stored.schema(), file, "horizon", 1).input(0)).containsExactly(1990, 0.5);
    }

    @Test
    void clocksThatGoBackAreNamedAndMidnightIsPassed() throws IOException {
        Path autumn = file(
                "time,v\n2022-10-30 01:30,1\n2022-10-30 02:00,2\n2022-10-30 02:30,1\n2022-10-30 02:00,4\n2022-10-30 02:30,3\n");
        assertThatThrownBy(() -> Loader.read(autumn, "horizon", 1))
                .hasMessageContainingAll("row 5", "summer time", "UTC");
        Path night = file("time,v\n23:59:58,1\n23:59:59,2\n00:00:00,1\n00:00:01,4\n");
        assertThat(Loader.read(night, "horizon", 1).train().timeStep()).hasValue(1);
    }

    @Test
    void aWarningShowsStepsAsTheyAreWritten() throws IOException {
        Path file = file("time (ms),v\n0,1\n2,3\n4,2\n9,4\n");
        assertThat(Loader.logOf(() -> Loader.read(file, "horizon", 1))).contains("5 before row 5, but 2 before row 3");
    }
}
