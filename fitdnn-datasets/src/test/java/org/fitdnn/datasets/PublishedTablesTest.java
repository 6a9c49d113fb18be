package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Encoding;
import org.fitdnn.api.data.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as other programs and instruments write them. */
class PublishedTablesTest {
    private static final String BIRDS =
            "name,island,mass,tame,label\nAda,Dream,3,True,a\nBo,Biscoe,,False,b\nCy,Dream,5,True,a\nDi,Torgersen,10,NA,b\n";

    @TempDir
    Path temp;

    private Path file(String text) throws IOException {
        return Files.writeString(temp.resolve("table.csv"), text);
    }

    private Dataset read(String text, Object... options) throws IOException {
        return Loader.read(file(text), options).train();
    }

    private static String rows(IntFunction<String> row) {
        return IntStream.range(0, 6).mapToObj(row).collect(Collectors.joining("\n", "", "\n"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"Id,v,label\n", "PassengerId,v,label\n", "Unnamed: 0,v,label\n", ",v,label\n", "#,v,label\n", ""
            })
    void rowNumbersAreLeftOutInTrainingAndInPrediction(String header) throws IOException {
        Dataset table = read(header + rows(i -> (i + 1) + "," + i + ".5," + i / 3), "label", "last");
        assertThat(table.input(2)).containsExactly(2.5);
        assertThat(table.notes()).anyMatch(note -> note.matches("column 1 .*left out.*numbers the rows.*"));
        Schema model = table.schema().withoutTargets();
        assertThat(Loader.readFor(model, file(header + "7,9.5,1\n"), "label", "last")
                        .input(0))
                .containsExactly(9.5);
        assertThat(Loader.readFor(model, file(header.replace(",label", "") + "7,9.5\n"))
                        .input(0))
                .containsExactly(9.5);
    }

    @Test
    void rowNumbersStayIfAloneAskedForOrKnownToAModel() throws IOException {
        assertThat(read("id,label\n" + rows(i -> i + "," + i / 3)).input(4)).containsExactly(4);
        String text = "Id,v,label\n" + rows(i -> i + ",0.5," + i / 3);
        Dataset asked = read(text, "features", "Id,v");
        assertThat(Loader.readFor(asked.schema(), file(text)).input(4)).containsExactly(4, 0.5);
        Object[] stored = {"goal", "auto", "invert", false, "mirror", "", "timeout", 30, "cache", ""};
        assertThat(read(text, stored).schema()).isEqualTo(asked.schema());
        assertThat(read("Id,v,label\n" + rows(i -> i + ".1,0.5," + i / 3))
                        .schema()
                        .features())
                .isEqualTo(2);
    }

    @Test
    void pandasAndScikitLearnsFirstLinesAreNoSamples() throws IOException {
        String body = rows(i -> i + ".5,7.25," + i % 2);
        assertThat(read("0,1,2\n" + body, "label", "last").size()).isEqualTo(6);
        assertThat(read(",0,1,2\n" + rows(i -> i + ",3,4,1"), "label", "last").input(5))
                .containsExactly(3, 4);
        assertThat(Loader.classes(read("6,2,no,yes\n" + body))).containsExactly("no", "yes", "no", "yes", "no", "yes");
        Path whole = file("0,1,2\n5,3,1\n4,4,0\n7,1,1\n");
        Loader.assertRefused(whole, "--header");
        assertThat(Loader.read(whole, "header", "no", "label", 3).train().size())
                .isEqualTo(4);
        assertThat(Loader.read(whole, "header", "yes", "label", 3).train().size())
                .isEqualTo(3);
        assertThat(Loader.readFor(Schema.unlabelled(2), file("0,1\n0.1,0.9\n0.2,0.7\n0.3,0.4\n"))
                        .size())
                .isEqualTo(4);
    }

    @Test
    void wordsBecomeInputsAndGapsFollowTheOption() throws IOException {
        Loader.assertRefused(file(BIRDS), "row 3, column 3 (mass) is empty", "--missing");
        Dataset filled = read(BIRDS, "missing", "mean");
        assertThat(filled.schema().featureNames())
                .containsExactly(
                        "island=Biscoe", "island=Dream", "island=Torgersen", "mass", "tame=False", "tame=True");
        assertThat(filled.input(1)).containsExactly(1, 0, 0, 6, 1, 0);
        assertThat(filled.input(3)).containsExactly(0, 0, 1, 10, 0, 0);
        assertThat(filled.notes()).contains("column 1 (name) is left out: it is free text, such as 'Ada'");
        Dataset skipped = read(BIRDS, "missing", "skip");
        assertThat(List.of(skipped.name(0), skipped.name(1))).containsExactly("1", "3");
        assertThat(skipped.notes()).contains("skipped for a missing value: 2 of 4 rows");
    }

    @Test
    void anEncodingComesFromItsRowsAndAModelsStays() throws IOException {
        Dataset all = read(BIRDS, "missing", "mean");
        Encoding ofThree = all.encodingOf(IntStream.range(0, 3));
        Dataset fitted = all.encoded(ofThree);
        assertThat(fitted.input(1)).containsExactly(1, 0, 4, 1, 0);
        Path later = file("tame,mass,island\nTRUE,,Anvers\nFALSE,1,Dream\n");
        assertThat(Loader.logOf(() -> {
                    Dataset rows = Loader.readFor(fitted.schema().withoutTargets(), later);
                    assertThat(rows.input(0)).containsExactly(0, 0, 4, 0, 1);
                    assertThat(rows.encodingOf(IntStream.of(1))).isEqualTo(ofThree);
                }))
                .contains("WARN", "island", "Anvers");
    }

    @Test
    void anAccentMayBeACharacterOfItsOwn() throws IOException {
        assertThat(Loader.classes(read("v,label\n1,the\u0301\n2,th\u00E9\n"))).containsExactly("thé", "thé");
    }

    @Test
    void aMissingLabelIsNoClass() throws IOException {
        String text = "v,label\n1.5,cat\n2.5,NA\n3.5,dog\n";
        Loader.assertRefused(file(text), "row 3", "--missing skip");
        assertThat(Loader.classes(read(text, "missing", "mean"))).containsExactly("cat", "dog");
    }

    @Test
    void aTableOfWordsKeepsItsFirstRow() throws IOException {
        assertThat(read("red;tall;a\nblue;tall;b\nred;low;a\nblue;low;b\n", "label", 3)
                        .size())
                .isEqualTo(4);
        assertThat(read("u,y\n1,2\n,3\n2,4\n", "missing", "mean").input(1)).containsExactly(1.5);
    }

    @ParameterizedTest
    @ValueSource(strings = {"$1.50", "12%", "2.5 kg", "inf", "#DIV/0!"})
    void aNumberThatCannotBeReadIsNoWord(String cell) throws IOException {
        Loader.assertRefused(file("v,w,label\n" + rows(i -> cell + ",1," + i % 2)), "row 2, column 1", "not a number");
    }

    @Test
    void thousandsAreReadWhereTheyCanMeanOneThing() throws IOException {
        assertThat(Loader.column(read("v\ty\n1,200\ta\n1,200.5\tb\n7.5\ta\n"), 0))
                .containsExactly(1200, 1200.5, 7.5);
        assertThat(Loader.column(read("v;y\n1.200;a\n1.200,5;b\n1 200,5;a\n"), 0))
                .containsExactly(1200, 1200.5, 1200.5);
        String doubtful = "v\ty\n1,200\ta\n3,400\tb\n";
        Loader.assertRefused(file(doubtful), "--decimal");
        assertThat(read(doubtful, "decimal", "point").input(0)).containsExactly(1200);
        assertThat(read(doubtful, "decimal", "comma").input(0)).containsExactly(1.2);
        Loader.assertRefused(file("v;y\n1.200,5;a\n1,200.5;b\n"), "one decimal mark");
    }

    @Test
    void commentsAreSkippedButWordsWithAHashAreNot() throws IOException {
        Dataset table = read("% made by a, b\n# 1,2\n".repeat(50) + "v,y\n1.5,a\n# 9,a\n2.5,b\n% end, 2 rows\n");
        assertThat(Loader.column(table, 0)).containsExactly(1.5, 2.5);
        assertThat(table.notes())
                .anyMatch(note -> note.contains("100 lines"))
                .anyMatch(note -> note.contains("2 lines"));
        assertThat(read("colour,y\n#ff0000,1\n#00ff00,0\n#ff0000,1\n").size()).isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                // Rigol
                "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-4e-9,2e-9\n0,0.5,4,\n1,1.5,5,\n2,2.5,6,\n",
                "CH1,CH2,t0 =-4e-9, tInc = 2e-9,\n0.5,4,,\n1.5,5,,\n2.5,6,,\n",
                "\"Points =\",3,\n\"Channel Data\",\"CH 1\",\"CH 2\"\n\"Gain = \",10,1\n\"Time (s)\",\"U (V)\",\"U (V)\"\n0,0.5,4\n2E-9,1.5,5\n4E-9,2.5,6\n,,\n",
                // Keysight
                "x-axis,1,2\nsecond,Volt,Volt\n-2.0E-09,+500.0E-03,4\n+0.0E+00,1.5,5\n+2.0E-09,2.5,6\n",
                "Revision:,0,0\nPoints:,3,3\nXInc:,2e-9,2e-9\nYUnits:,Volt,Volt\n0,0.5,4\n2e-9,1.5,5\n4e-9,2.5,6\n",
                // Tektronix
                "Model,MDO\nFirmware,1.2\n\nSample Interval,2e-09,2e-09\nLabel,,\nTIME,CH1,CH2\n0,0.5,4\n2e-9,1.5,5\n4e-9,2.5,6\n",
                "Record Length,3,,0,0.5,,Record Length,3,,0,4,\nSource,CH1,,2e-9,1.5,,Source,CH2,,2e-9,5,\n,,,4e-9,2.5,,,,,4e-9,6,\n",
                // LeCroy
                "LECROYHDO,1,Waveform\nSegments,1,SegmentSize,3\nSegment,TrigTime,TimeSinceSegment1\n#1,04-Mar-2024 10:00:00,0\nTime,Ampl1,Ampl2\n0,0.5,4\n2e-9,1.5,5\n4e-9,2.5,6\n",
                // Siglent
                "Record Length,Analog:3\nSample Interval,CH1:2e-9\nSource,CH1,CH2\nSecond,Volt,Volt\n0,0.5,4\n2e-9,1.5,5\n4e-9,2.5,6\n",
                "Record Length,3,,Source,CH1,CH2\nSample Interval,CH1:2e-9,,Second,Volt,Volt\nVertical Unit,V,,0,0.5,4\n,,,2e-9,1.5,5\n,,,4e-9,2.5,6\n",
                // Pico, with a decimal comma
                "Time;Channel A;Channel B\n(ns);(V);(V)\n\n0;0,5;4\n2;1,5;5\n4;2,5;6\n"
            })
    void anOscilloscopesExportGivesItsChannelsAndItsStep(String text) throws IOException {
        for (Dataset trace : List.of(read(text), Loader.readFor(Schema.unlabelled(2), file(text), "series", true))) {
            assertThat(trace.schema().features()).isEqualTo(2);
            assertThat(Loader.column(trace, 0)).containsExactly(0.5, 1.5, 2.5);
            assertThat(Loader.column(trace, 1)).containsExactly(4, 5, 6);
            assertThat(trace.timeStep().orElseThrow()).isCloseTo(2e-9, withinPercentage(1e-9));
        }
    }

    @Test
    void aFaultyRowIsNeverTakenForAPreamble() throws IOException {
        Loader.assertRefused(file("v,y\nfive,1\n" + rows(i -> i + ".5,1")), "row 2, column 1");
        assertThatThrownBy(() -> read("Model,X\nRange,5\nTime,V\n0,1\n1,oops\n2,3\n3,4\n4,5\n5,6.5\n"))
                .hasMessageContaining("row 5");
    }

    @Test
    void anUnlabelledTestFileIsNoTestPart() throws IOException {
        Files.writeString(temp.resolve("train.csv"), "v,label\n1.5,a\n2.5,b\n");
        Files.writeString(temp.resolve("test.csv"), "v\n3.5\n");
        Data data = Loader.read(temp);
        assertThat(data.test()).isEmpty();
        assertThat(data.train().notes()).anyMatch(note -> note.startsWith("test.csv has no labels"));
    }

    @Test
    void arffIsReadDenseOrSparse() throws IOException {
        Dataset table = read(
                "% birds\n@RELATION r\n@attribute 'bill size' numeric\n@attribute home {'a, b',c}\n@attribute kind {x,y}\n"
                        + "@data\n1.5, 'a, b', x\n% note\n?,c,y\n{0 2.5, 2 y}\n",
                "missing", "mean");
        assertThat(table.schema().featureNames()).containsExactly("bill size", "home=a, b", "home=c");
        assertThat(IntStream.range(0, 3).mapToObj(table::input))
                .containsExactly(new double[] {1.5, 1, 0}, new double[] {2, 0, 1}, new double[] {2.5, 1, 0});
        assertThat(Loader.classes(table)).containsExactly("x", "y", "y");
    }
}
