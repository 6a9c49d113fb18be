package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
    private static final String CLEAN = "length,width,label\n5.1,-3.5,café\n4.9,1200,thé\n0.25,3e-2,café\n7,0,thé\n";

    @TempDir
    Path temp;

    private Path file(String text) throws IOException {
        return Files.writeString(temp.resolve("table.csv"), text);
    }

    private static void assertClean(Dataset table) {
        assertThat(IntStream.range(0, table.size()).mapToObj(table::input))
                .containsExactly(
                        new double[] {5.1, -3.5}, new double[] {4.9, 1200}, new double[] {0.25, 0.03}, new double[] {
                            7, 0
                        });
        assertThat(Loader.classes(table)).containsExactly("café", "thé", "café", "thé");
    }

    static Stream<String> ordinarySaves() {
        return Stream.of(
                CLEAN,
                "\uFEFF" + CLEAN,
                CLEAN.replace("\n", "\r\n"),
                CLEAN.replace('\n', '\r'),
                CLEAN.strip(),
                CLEAN.replace(',', '\t'),
                CLEAN.replace(',', ';').replace('.', ','),
                CLEAN.replace(',', '\t').replace('.', ','),
                "sep=;\n" + CLEAN.replace(',', ';'),
                CLEAN.replace(",", " , "),
                CLEAN.replace(",", "   "),
                CLEAN.replace("\n", ",\n"),
                "Petals\n\n" + CLEAN,
                "Petals,,\n,,\n" + CLEAN,
                "Petals, spring 2024\n" + CLEAN,
                "# " + CLEAN,
                "# " + CLEAN.replace(',', ' '),
                CLEAN.replace("\n", "\n\n,,\n"),
                CLEAN.replaceAll("[^,\n]+", "\"$0\""),
                CLEAN.replace("length,width,label", " Length, WIDTH ,Label"),
                "label,length,width\n" + CLEAN.substring(19).replaceAll("(.*),(.*)\n", "$2,$1\n"),
                ",length,width,label\n0,5.1,-3.5,café\n1,4.9,1200,thé\n2,0.25,3e-2,café\n3,7,0,thé\n",
                "length,width,label\n1,5.1,-3.5,café\n2,4.9,1200,thé\n3,0.25,3e-2,café\n4,7,0,thé\n");
    }

    @ParameterizedTest
    @MethodSource("ordinarySaves")
    void everyOrdinarySaveGivesTheCleanResult(String text) throws IOException {
        assertClean(Loader.read(file(text)).train());
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "windows-1252"})
    void encodingsAreFoundFromTheContent(String charset) throws IOException {
        assertClean(Loader.read(Files.write(temp.resolve("table"), CLEAN.getBytes(charset)))
                .train());
        assertClean(Loader.read(Files.write(temp.resolve("packed"), Loader.gzip(CLEAN.getBytes(charset))))
                .train());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "4.9,1200|4.9,|row 3, column 2 (width) is empty",
                "4.9,1200|4.9,12f|row 3, column 2 (width): '12f'",
                "4.9,1200|NaN,1|row 3, column 1",
                "4.9,1200,|4.9,|row 3 has 2 cells",
                "4.9,1200|4.9,1,200|row 3 has 4 cells",
                "1200|\"1,200\"|one decimal mark",
                "5.1,|five,|row 2, column 1",
                "7,0,thé|7,0,|row 5, column 3"
            })
    void aFaultIsRefusedWithItsPlace(String clean, String faulty, String message) throws IOException {
        Loader.assertRefused(file(CLEAN.replace(clean, faulty)), "table.csv", message);
    }

    @Test
    void whatCanBeReadInTwoWaysIsRefused() throws IOException {
        Loader.assertRefused(file("x\ty\n1,200\t0\n3,400\t1\n"), "thousands separator");
        Loader.assertRefused(file("x,y\n1,0.5\n2,NA\n3,0.7\n"), "row 3, column 2");
        Loader.assertRefused(file("a,b,c\n1,2,3\n"), "--label", "a, b, c");
        Path mixed =
                Files.write(file(CLEAN), "1,2,thé\n".getBytes(StandardCharsets.ISO_8859_1), StandardOpenOption.APPEND);
        Loader.assertRefused(mixed, "save it as UTF-8");
    }

    @Test
    void theLabelIsTheGivenColumnOrTheFirstOfAnImageTable() throws IOException {
        assertClean(Loader.read(file(CLEAN.substring(19)), "label", 3).train());
        Dataset images = Loader.read(file("7" + ",255".repeat(784) + "\n2" + ",0".repeat(784)))
                .train();
        assertThat(Loader.classes(images)).containsExactly("7", "2");
        assertThat(images.input(0)).hasSize(784).containsOnly(255);
    }

    @Test
    void aStrayQuoteNeverSwallowsRows() throws IOException {
        String rows = "1,a,fine\n2,b,fine\n".repeat(50);
        Path unclosed = file("x,label,note\n" + rows + "3,a,\"oops\n" + rows);
        assertThatThrownBy(() -> Loader.read(unclosed, "features", "x")).hasMessageContaining("line 102");
        Path ditto = file(("x,label,note\n" + (rows + "3,a,\"\n").repeat(2)).replace(',', '\t'));
        assertThatThrownBy(() -> Loader.read(ditto, "features", "x")).hasMessageContaining("row 102");
    }

    @Test
    void aHeaderOfNumbersIsKnownByTheNamedLabel() throws IOException {
        assertThat(Loader.read(file("400,500,y\n1,2,a\n3,4,b\n"), "label", "y")
                        .train()
                        .schema()
                        .featureNames())
                .containsExactly("400", "500");
    }

    @Test
    void fractionalTargetsAreARegression() throws IOException {
        Dataset table =
                Loader.read(file("u,p,q\n1,0.5,2\n2,1.5,3\n"), "label", "p,q").train();
        assertThat(table.schema().goal()).isEqualTo(Goal.REGRESSION);
        assertThat(table.target(1)).containsExactly(1.5, 3);
    }

    @Test
    void aModelMatchesColumnsByNameAndNeedsNoLabels() throws IOException {
        Schema model = Loader.read(file(CLEAN)).train().schema();
        Dataset other = Loader.readFor(model, file("note,Width,length\nnew,2,1\n"));
        assertThat(other.input(0)).containsExactly(1, 2);
        assertThat(other.schema().goal()).isEqualTo(Goal.NONE);
        assertThatThrownBy(() -> Loader.readFor(model, file("length,label\n1,thé\n")))
                .hasMessageContaining("no column 'width'");
        assertThatThrownBy(() -> Loader.readFor(model, file("length,width,label\n1,2,maté\n")))
                .hasMessageContaining("maté");
    }
}
