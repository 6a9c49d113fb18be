package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as instruments, simulators and spreadsheets write them. */
class LabTablesTest {
    private static final String LABVIEW = "LabVIEW Measurement\t\nSeparator\tTab\n***End_of_Header***\t\n\t\n"
            + "Channels\t2\t\t\nDelta_X\t0.002\t0.002\t\n***End_of_Header***\t\t\t\n";

    @TempDir
    Path temp;

    private Path file(String name, String text) throws IOException {
        return Files.writeString(temp.resolve(name), text);
    }

    private static List<Integer> unscored(Dataset series) {
        return IntStream.range(0, series.size())
                .filter(step -> !series.hasTarget(step))
                .boxed()
                .toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "X_Value\tu\tv\tComment\n0\t1.5\t2.5\tlamp on\n0.002\t3.5\t4.5\n0.004\t0.5\t6.5\n",
                "X_Value\tu\tv\tComment\n\t1.5\t2.5\n\t3.5\t4.5\n\t0.5\t6.5\n",
                "X_Value\tu\tX_Value\tv\tComment\n0,0\t1,5\t0,0\t2,5\n0,002\t3,5\t0,002\t4,5\n0,004\t0,5\t0,004\t6,5\n"
            })
    void labViewGivesItsChannelsAndItsStep(String rows) throws IOException {
        Dataset series = Loader.read(file("a.lvm", LABVIEW + rows), "series", true, "label", "v")
                .train();
        assertThat(series.schema().featureNames()).containsExactly("u");
        assertThat(Loader.column(series, 0)).containsExactly(1.5, 3.5, 0.5);
        assertThat(series.target(2)).containsExactly(6.5);
        assertThat(series.timeStep()).hasValue(0.002);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "v\ty\nStep Information: R=1K  (Run: 1/2)\n0\t0.5\n1\t0.7\nStep Information: R=2K  (Run: 2/2)\n0\t0.2\n",
                "v,y\n0,0.5\n1,0.7\n2,0.8\nv,y\n0,0.2\n1,0.4\n",
                LABVIEW
                        + "X_Value\tu\ty\tComment\n0\t1\t2\n0.002\t3\t4\n\t\nChannels\t2\t\t\nX_Value\tu\ty\tComment\n0\t1\t2\n"
            })
    void severalSweepsAreNamed(String text) throws IOException {
        Loader.assertRefused(file("sweeps.txt", text), "several sweeps");
    }

    @Test
    void aSharedNameIsAnErrorOnlyIfItIsAskedFor() throws IOException {
        Path file = file(
                "meter.csv",
                "Style,Standard\nCount,2\nReading,Unit,Value,Unit\n0.5,Amp DC,1.5,Volt DC\n0.25,Amp DC,2.5,Volt DC\n");
        assertThat(Loader.read(file, "label", "Reading").train().input(1)).containsExactly(2.5);
        assertThat(Loader.classes(Loader.read(file, "label", "Unit #2").train()))
                .containsOnly("Volt DC");
        assertThatThrownBy(() -> Loader.read(file, "label", "Unit"))
                .hasMessageContaining("several columns are called 'Unit'");
        Schema ofOne =
                Loader.read(file("one.csv", "a,y\n1,0.5\n2,0.7\n")).train().schema();
        assertThatThrownBy(() -> Loader.readFor(ofOne, file("two.csv", "a,a\n1,2\n")))
                .hasMessageContaining("no column 'a'");
    }

    @Test
    void targetsMayStandInASecondTable() throws IOException {
        Path in = file("in.csv", "time,I,Q\n0,1,2\n1,3,4\n2,5,7\n");
        file("out.csv", "time;I;Q\n0.0;1.5;2.5\n1.0;3.5;4.5\n2.0;5.5;7.5\n");
        file("other.csv", "I,Q\n0.5,0.5\n0.25,0.75\n0.5,0.5\n");
        Data data = Loader.read(in, "series", true, "label", "out.csv", "test-data", in, "test-label", "other.csv");
        assertThat(data.train().input(2)).containsExactly(5, 7);
        assertThat(data.train().target(2)).containsExactly(5.5, 7.5);
        assertThat(data.test().orElseThrow().target(1)).containsExactly(0.25, 0.75);
        assertThat(Loader.readFor(
                                data.train().schema().withoutTargets(),
                                file("new.csv", "Q,I\n8,9\n"),
                                "series",
                                true,
                                "label",
                                "out.csv")
                        .input(0))
                .containsExactly(9, 8);
        assertThatThrownBy(() -> Loader.read(in, "label", "out.csv", "test-data", in))
                .hasMessageContaining("--test-label");
        file("short.csv", "y\n0.5\n0.7\n");
        assertThatThrownBy(() -> Loader.read(in, "label", "short.csv"))
                .hasMessageContaining("more rows than short.csv");
        file("turned.csv", "time,y\n2,0.5\n1,0.7\n0,0.9\n");
        assertThatThrownBy(() -> Loader.read(in, "label", "turned.csv")).hasMessageContaining("the same order");
    }

    @ParameterizedTest
    @ValueSource(strings = {"NA", "∞", "-inf", "OVLD", "+9.9E+37"})
    void aGapInAForecastIsFilledAsAnInputAndUnscoredAsATarget(String mark) throws IOException {
        Path file = file("trace.csv", "Time,A\n(us),(V)\n0,1.5\n1,2.5\n2," + mark + "\n3,5\n");
        Dataset series = Loader.read(file, "horizon", 1, "missing", "mean").train();
        assertThat(Loader.column(series, 0)).containsExactly(1.5, 2.5, 3);
        assertThat(unscored(series)).containsExactly(1);
        assertThat(unscored(series.steps(IntStream.of(1, 2)).encoded(series.encodingOf(IntStream.of(0)))))
                .containsExactly(0);
        assertThat(series.target(2)).containsExactly(5);
        assertThatThrownBy(() -> Loader.read(file, "horizon", 1)).hasMessageContainingAll("row 5", "--missing mean");
    }

    @Test
    void aSpaceThatDoesNotBreakMakesNoNewWord() throws IOException {
        Path file = file("gain.csv", "the\u00A0range,y\nlow\u00A0gain,0.5\nlow gain,0.7\nhigh gain,0.2\n");
        assertThat(Loader.column(Loader.read(file, "features", "the range").train(), 1))
                .containsExactly(1, 1, 0);
    }

    @Test
    void aMarkOfOverloadAmongWordsIsAWord() throws IOException {
        assertThat(Loader.classes(Loader.read(file("team.csv", "kg,label\n140,OL\n95,QB\n135,OL\n"))
                        .train()))
                .containsExactly("OL", "QB", "OL");
    }

    @Test
    void gapsInArraysFollowTheSameRules() throws IOException {
        Path file = Loader.npy(temp.resolve("x.npy"), "4,", 1, Double.NaN, 2, 6);
        Dataset series = Loader.read(file, "horizon", 1, "missing", "mean").train();
        assertThat(Loader.column(series, 0)).containsExactly(1, 3, 2);
        assertThat(unscored(series)).containsExactly(0);
        assertThat(Loader.column(
                        Loader.readFor(
                                series.schema().withoutTargets(), Loader.npy(file, "2,", Double.NaN, 9), "horizon", 1),
                        0))
                .containsExactly(3, 9);
    }

    @Test
    void arffDeclaresWhatItsColumnsHold() throws IOException {
        Path file = file(
                "a.arff",
                "@relation r\n@attribute region {NA,EU}\n@attribute doors {2,4}\n@attribute class real\n@data\nNA,2,20\nEU,4,23\n?,4,20\n");
        Dataset table = Loader.read(file, "missing", "mean").train();
        assertThat(table.schema().goal()).isEqualTo(Goal.REGRESSION);
        assertThat(table.schema().featureNames()).containsExactly("region=EU", "region=NA", "doors=2", "doors=4");
        assertThat(table.input(0)).containsExactly(0, 1, 1, 0);
        assertThat(table.input(2)).containsExactly(0, 0, 0, 1);
        assertThat(Loader.readFor(table.schema(), file("new.csv", "region,doors\nNA,4\n"))
                        .input(0))
                .containsExactly(0, 1, 0, 1);
        Path grades = file(
                "b.arff",
                "@relation r\n@attribute a real\n@attribute grade {0.5,1,NA}\n@data\n1,0.5\n2,1\n3,NA\n4,0.5\n");
        assertThat(Loader.classes(Loader.read(grades).train())).containsExactly("0.5", "1", "NA", "0.5");
    }

    @Test
    void aFormulaWithoutItsValueIsRefusedIfItsColumnIsRead() {
        Path book = Loader.fixture("xlsxwriter.xlsx");
        assertThatThrownBy(() -> Loader.read(book, "sheet", "formulas"))
                .hasMessageContaining("the formula in C2 was saved without its value");
        assertThat(Loader.column(
                        Loader.read(book, "sheet", "formulas", "features", "told")
                                .train(),
                        0))
                .containsExactly(0, 2, 4);
    }

    @ParameterizedTest
    @CsvSource({"hours, 3600", "minutes, 30", "seconds, 0.25"})
    void elapsedTimesInAWorkbookAreDays(String sheet, double seconds) {
        Dataset series = Loader.read(Loader.fixture("xlsxwriter.xlsx"), "sheet", sheet, "series", true)
                .train();
        assertThat(series.timeStep()).hasValue(seconds);
        assertThat(series.schema().featureNames()).containsExactly("u");
    }

    @Test
    void workbooksWithIsoDatesOrWithoutStylesAreRead() {
        Dataset dated =
                Loader.read(Loader.fixture("iso-dates.xlsx"), "horizon", 1).train();
        assertThat(Loader.column(dated, 0)).containsExactly(0.25, 0.5);
        assertThat(dated.timeStep()).hasValue(86_400);
        assertThat(Loader.read(Loader.fixture("no-styles.xlsx"), "sheet", "hours", "features", "u")
                        .train()
                        .target(0))
                .containsExactly(0.125);
    }
}
