package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.common.primitives.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jpountz.lz4.LZ4Factory;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.datasets.internal.formats.MatReader;
import org.fitdnn.datasets.internal.samples.Limits;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Binary files as other programs write them. */
class PublishedFilesTest {
    @TempDir
    Path temp;

    private Path write(String name, byte[] content) throws IOException {
        return Files.write(temp.resolve(name), content);
    }

    private static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    @Test
    void emnistIsTransposedExceptForARunOfTheFirstRelease() throws IOException {
        write("emnist-digits-train-images-idx3-ubyte", Loader.idx(new byte[] {0, 0, -1, 0}, 1, 2, 2));
        write("emnist-digits-train-labels-idx1-ubyte", Loader.idx(new byte[] {1}, 1));
        assertThat(Loader.read(temp).train().input(0)).containsExactly(0, 1, 0, 0);
        assertThat(Loader.read(temp).train().notes()).anyMatch(note -> note.contains("transposed"));
        assertThat(Loader.read(temp, "reading", "0.1.0").train().input(0)).containsExactly(0, 0, 1, 0);
    }

    @Test
    void allEightExifOrientationsGiveTheUprightPicture() {
        Dataset pictures = Loader.read(Loader.fixture("exif.zip")).train();
        double[] upright = IntStream.range(0, 128)
                .mapToDouble(i -> i / 16 < 4 && i % 16 < 8 ? 1 : 0)
                .toArray();
        assertThat(IntStream.range(0, pictures.size()).mapToObj(pictures::input))
                .hasSize(8)
                .allSatisfy(pixels -> assertThat(pixels).containsExactly(upright, within(0.02)));
    }

    @Test
    void channelsOverTimeStayAsWritten() {
        assertThat(Loader.read(Loader.fixture("channels.npz")).train().input(1))
                .containsExactly(8, 9, 10, 11, 12, 13, 14, 15);
    }

    @Test
    void scikitLearnsOrderIsToldByTheShapes() {
        Data data = Loader.read(Loader.fixture("scikit.npz"));
        assertThat(data.train().target(1)).containsExactly(9);
        assertThat(data.test().orElseThrow().input(1)).containsExactly(12, 13);
        Loader.assertRefused(Loader.fixture("halves.npz"), "--label arr_1 or arr_2");
        assertThat(Loader.read(Loader.fixture("halves.npz"), "label", "arr_2")
                        .train()
                        .notes())
                .contains("the test part is arr_1 with arr_3");
    }

    @Test
    void twoRowVectorsAreSamplesWithTheirTargets() {
        for (boolean series : new boolean[] {false, true}) {
            Dataset signal = Loader.read(
                            Loader.fixture("row-vectors.mat"), "features", "v", "label", "p", "series", series)
                    .train();
            assertThat(signal.size()).isEqualTo(3);
            assertThat(signal.input(1)).containsExactly(2.5);
            assertThat(signal.target(2)).containsExactly(0.75);
        }
    }

    @Test
    void protocol5WithAnArrayOfLabelsIsTheSameBatch() {
        Dataset batch = Loader.read(Loader.fixture("protocol5.pickle")).train();
        assertThat(batch.input(2))
                .containsExactly(
                        Loader.read(Loader.fixture("protocol4.pickle")).train().input(2));
        assertThat(Loader.classes(batch)).containsExactly("0", "9", "4");
    }

    @Test
    void plainHdf5IsReadRowByRowWithItsGroups() {
        Data data = Loader.read(Loader.fixture("groups.h5"));
        assertThat(data.train().input(1)).containsExactly(2, 3);
        assertThat(Loader.classes(data.train())).containsExactly("b", "a", "b");
        assertThat(data.test().orElseThrow().input(0)).containsExactly(10, 11);
    }

    @Test
    void aWorkbooksSheetIsATable() {
        Path book = Loader.fixture("sheets.xlsx");
        Loader.assertRefused(book, "Monday, Tuesday", "--sheet");
        Dataset sheet = Loader.read(book, "sheet", "tuesday", "series", true).train();
        assertThat(sheet.schema().featureNames()).containsExactly("gain", "locked=FALSE", "locked=TRUE");
        assertThat(sheet.input(1)).containsExactly(12.5, 0, 1);
        assertThat(Loader.classes(sheet)).containsExactly("a", "b", "a");
        assertThat(sheet.timeStep()).hasValue(3600);
    }

    @Test
    void aWorkbookIsHeldToTheSizesThatItsDirectoryClaims() throws IOException {
        byte[] book = Files.readAllBytes(Loader.fixture("sheets.xlsx"));
        int size = Bytes.indexOf(book, new byte[] {'P', 'K', 1, 2}) + 24;
        ByteBuffer.wrap(book).order(ByteOrder.LITTLE_ENDIAN).putInt(size, 1 << 30);
        Loader.assertRefused(write("large.xlsx", book), "unpacks to more than 256 MiB");
        ByteBuffer.wrap(book).order(ByteOrder.LITTLE_ENDIAN).putInt(size, 1);
        Loader.assertRefused(write("modest.xlsx", book), "more data than its header says");
    }

    @Test
    void otherFormatsAreRefusedByName() throws IOException {
        Loader.assertRefused(Loader.fixture("v4.mat"), "MAT v4", "save -v7");
        Loader.assertRefused(write("a", utf8("+1 1:0.5 3:2\n-1 2:1\n")), "libsvm", "load_svmlight_file");
        Loader.assertRefused(write("b", HexFormat.of().parseHex("d0cf11e0a1b11ae10000")), ".xls", "CSV");
    }

    @Test
    void aTarCutBetweenItsFilesIsRefused() throws IOException {
        Path table = write("train.csv", utf8("x,y\n1,a\n2,b\n"));
        try (TarArchiveOutputStream tar =
                new TarArchiveOutputStream(Files.newOutputStream(temp.resolve("whole.tar")))) {
            for (String name : List.of("train.csv", "test.csv")) {
                TarArchiveEntry entry = new TarArchiveEntry(name);
                entry.setSize(Files.size(table));
                tar.putArchiveEntry(entry);
                Files.copy(table, tar);
                tar.closeArchiveEntry();
            }
        }
        byte[] whole = Files.readAllBytes(temp.resolve("whole.tar"));
        assertThat(Loader.read(temp.resolve("whole.tar")).test()).isPresent();
        Loader.assertRefused(write("between.tar", Arrays.copyOf(whole, 1024)), "cut off");
        Loader.assertRefused(write("header.tar", Arrays.copyOf(whole, 1100)), "cut off");
    }

    @Test
    void aGzipCutInALaterMemberIsRefused() throws IOException {
        byte[] first = Loader.gzip(utf8("x,y\n1,a\n2,b\n"));
        byte[] whole = Bytes.concat(first, Loader.gzip(utf8("3,a\n")));
        assertThat(Loader.read(write("padded.gz", Arrays.copyOf(whole, 200)))
                        .train()
                        .size())
                .isEqualTo(3);
        for (int length = first.length + 1; length < whole.length; length++) {
            Loader.assertRefused(write("cut.gz", Arrays.copyOf(whole, length)), "cut.gz");
        }
        // Only bgzip's last, empty member shows a cut between members.
        byte[] head = HexFormat.of().parseHex("1f8b08040000000000ff060042430200ffff");
        byte[] block = Bytes.concat(head, Arrays.copyOfRange(first, 10, first.length));
        Loader.assertRefused(write("blocks.gz", block), "cut off");
        byte[] end = Bytes.concat(head, HexFormat.of().parseHex("03000000000000000000"));
        assertThat(Loader.read(write("blocks.gz", Bytes.concat(block, end)))
                        .train()
                        .size())
                .isEqualTo(2);
    }

    @Test
    void tooLittleHeapSaysHowMuchToAskFor() {
        assertThatThrownBy(() -> Limits.requireMemory(0x1p40)).hasMessageContaining("FITDNN_OPTS=-Xmx3145728m");
    }

    @Test
    void lz4ComesFromItsMaintainedSuccessor() {
        assertThat(LZ4Factory.class
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .getPath())
                .contains("yawk");
    }

    @Test
    void readingAMatFileLoadsNoneOfItsLibrarysUnsafeCode() throws IOException {
        Path log = temp.resolve("classes.txt");
        Process java = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-verbose:class",
                        "-cp",
                        System.getProperty("java.class.path"),
                        MatProbe.class.getName())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        assertThat(java.onExit().join().exitValue()).isZero();
        assertThat(Files.readAllLines(log).stream().filter(line -> line.contains("us.hebi.")))
                .anyMatch(line -> line.contains("Mat5Reader"))
                .noneMatch(line -> line.contains("UnsafeAccess"));
    }

    /** JDK 24 and later warn when Unsafe is first used, and so only a fresh process can tell. */
    static final class MatProbe {
        private MatProbe() {}

        public static void main(String[] arguments) throws IOException {
            for (String name : List.of("plain.mat", "packed.mat")) {
                new MatReader().read(Path.of("src/test/resources/formats", name), DataRequest.of(Map.of()));
            }
        }
    }
}
