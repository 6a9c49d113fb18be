package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.ImageShape;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BinaryFormatsTest {
    private static final byte[] IMAGES = Loader.idx(new byte[] {0, 51, 102, -1, 1, 2, 3, 4}, 2, 2, 2);
    private static final byte[] LABELS = Loader.idx(new byte[] {26, 1}, 2);

    @TempDir
    Path temp;

    private Path write(String name, byte[] content) throws IOException {
        Files.createDirectories(temp.resolve(name).getParent());
        return Files.write(temp.resolve(name), content);
    }

    private static void assertFixturePixels(Dataset samples) {
        assertThat(samples.schema().image()).isEqualTo(new ImageShape(32, 32, 3));
        assertThat(samples.input(2))
                .containsExactly(IntStream.range(0, 3072)
                        .mapToDouble(i -> Loader.pixel(2, i) / 255.0)
                        .toArray());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "keras.npz",
                "floats.npz",
                "plain.mat",
                "packed.mat",
                "hdf5.mat",
                "big-endian.mat",
                "protocol2.pickle",
                "protocol4.pickle"
            })
    void theSameImagesGiveTheSameVectorsWhateverTheFileIsCalled(String name) throws IOException {
        byte[] content = Files.readAllBytes(Loader.fixture(name));
        for (Path file : List.of(write("plain.gz", content), write("packed", Loader.gzip(content)))) {
            assertFixturePixels(Loader.read(file).train());
            assertThat(Loader.classes(Loader.read(file).train())).containsExactly("0", "9", "4");
        }
    }

    @Test
    void numpysKeysAreRecognisedOrListed() {
        assertThat(Loader.read(Loader.fixture("keras.npz")).test().orElseThrow().size())
                .isEqualTo(1);
        Dataset defaults = Loader.read(Loader.fixture("defaults.npz")).train();
        assertFixturePixels(defaults);
        assertThat(Loader.classes(defaults)).containsExactly("zero", "nine", "four");
        Loader.assertRefused(Loader.fixture("unusual.npz"), "spectra (3 x 2)", "--features", "--label");
        assertThat(Loader.read(Loader.fixture("unusual.npz"), "features", "spectra", "label", "heights")
                        .train()
                        .target(2))
                .containsExactly(2.5);
        assertThat(Loader.read(Loader.fixture("table.npy")).train().input(2)).containsExactly(4, 5);
    }

    @Test
    void anArrayThatIsNotNumbersIsRefusedOnlyIfItIsNeeded() {
        assertThat(Loader.read(Loader.fixture("with-notes.npz")).train().input(2))
                .containsExactly(4, 5);
        Loader.assertRefused(Loader.fixture("object-labels.npz"), "y holds Python objects");
        Loader.assertRefused(Loader.fixture("sparse.mat"), "X holds sparse");
        Loader.assertRefused(Loader.fixture("char-labels.mat"), "y holds char");
    }

    @Test
    void trueIsWhite() {
        assertThat(Loader.read(Loader.fixture("logical.mat")).train().input(0)).containsOnly(1);
    }

    @Test
    void aCompressedMatFileIsHeldToItsChecksum() throws IOException {
        byte[] content = Files.readAllBytes(Loader.fixture("packed.mat"));
        content[content.length - 1] ^= 1;
        Loader.assertRefused(write("packed.mat", content), "damaged");
    }

    @Test
    void aHardLinkInATarIsAFile() throws IOException {
        Path table = write("train.csv", "x,y\n1,a\n2,b\n".getBytes(StandardCharsets.UTF_8));
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(Files.newOutputStream(temp.resolve("data.tar")))) {
            tar.putArchiveEntry(new TarArchiveEntry(table, "train.csv"));
            Files.copy(table, tar);
            tar.closeArchiveEntry();
            TarArchiveEntry link = new TarArchiveEntry("test.csv", TarArchiveEntry.LF_LINK);
            link.setLinkName("train.csv");
            tar.putArchiveEntry(link);
            tar.closeArchiveEntry();
        }
        assertThat(Loader.classes(Loader.read(temp.resolve("data.tar")).test().orElseThrow()))
                .containsExactly("a", "b");
    }

    @ParameterizedTest
    @CsvSource({"IBM437,k\u00e4tzchen", "ISO-8859-1,k\u00c3\u00a4tzchen"})
    void namesInAZipMayBeCodePage437OrUnmarkedUtf8(String charset, String stored) throws IOException {
        try (ZipOutputStream zip =
                new ZipOutputStream(Files.newOutputStream(temp.resolve("pets.zip")), Charset.forName(charset))) {
            for (String name : List.of("hund\\1.tif", stored + "/1.tif")) {
                zip.putNextEntry(new ZipEntry(name));
                Files.copy(Loader.fixture("cmyk.tif"), zip);
            }
        }
        assumeThat(System.getProperty("sun.jnu.encoding")).isEqualTo("UTF-8");
        assertThat(Loader.classes(Loader.read(temp.resolve("pets.zip")).train()))
                .containsExactly("hund", "kätzchen");
    }

    @Test
    void svhnsFullNumbersAskForTheCroppedDigits() throws IOException {
        Loader.assertRefused(Loader.fixture("full-numbers.mat"), "train_32x32.mat");
        Loader.assertRefused(write("train/digitStruct.mat", new byte[1]).getParent(), "train_32x32.mat");
    }

    @Test
    void idxIsFoundHoweverItIsNamedOrPacked() throws IOException {
        write("train-images.idx3-ubyte/train-images.idx3-ubyte", Loader.gzip(IMAGES));
        write("train-labels-idx1-ubyte.gz", LABELS);
        Path testImages = write("t10k-images-idx3-ubyte", IMAGES);
        write("t10k-labels.idx1-ubyte.gz", Loader.gzip(LABELS));
        Data data = Loader.read(temp);
        assertThat(data.train().input(0)).containsExactly(0, 0.2, 0.4, 1);
        assertThat(data.train().schema().outputNames()).containsExactly("1", "26");
        assertThat(Loader.classes(data.test().orElseThrow())).containsExactly("26", "1");
        assertThat(Loader.classes(Loader.read(testImages).train())).containsExactly("26", "1");
    }

    @Test
    void brokenIdxIsRefusedByName() throws IOException {
        String name = "train-images-idx3-ubyte";
        write("train-labels-idx1-ubyte", LABELS);
        Map<byte[], String> faults = Map.of(
                new byte[0],
                "empty",
                "<!DOCTYPE html><html>".getBytes(StandardCharsets.UTF_8),
                "web page",
                Arrays.copyOf(IMAGES, 20),
                "cut off",
                Arrays.copyOf(Loader.gzip(IMAGES), 25),
                "cut off",
                Loader.idx(new byte[4], 1, 2, 2),
                "has 2 labels",
                Loader.idx(new byte[8], 2_000_000_000, 28, 28),
                "claims");
        for (Map.Entry<byte[], String> fault : faults.entrySet()) {
            write(name, fault.getKey());
            Loader.assertRefused(temp, name, fault.getValue());
        }
    }

    @Test
    void cifarIsReadFromItsArchiveAndNeverInPart() throws IOException {
        Path archive = temp.resolve("cifar.tar.gz");
        try (TarArchiveOutputStream tar =
                new TarArchiveOutputStream(new GZIPOutputStream(Files.newOutputStream(archive)))) {
            for (String name : List.of(
                    "data_batch_1", "data_batch_2", "data_batch_3", "data_batch_4", "data_batch_5", "test_batch")) {
                Path batch = write("batches/" + name + ".bin", Loader.cifarRecords(0, 9, 4));
                tar.putArchiveEntry(new TarArchiveEntry(batch, "batches/" + name + ".bin"));
                Files.copy(batch, tar);
                tar.closeArchiveEntry();
            }
        }
        Data data = Loader.task("cifar10", "data", archive);
        assertFixturePixels(data.train());
        assertThat(Loader.classes(data.train())).hasSize(15).startsWith("airplane", "truck", "deer");
        Loader.assertRefused(
                write("half.tar.gz", Arrays.copyOf(Files.readAllBytes(archive), (int) Files.size(archive) / 2)),
                "half.tar.gz",
                "cut off");
        Loader.assertRefused(
                write("batches/data_batch_3.bin", Arrays.copyOf(Loader.cifarRecords(0, 9, 4), 7000))
                        .getParent(),
                "data_batch_3",
                "cut off");
        Files.delete(temp.resolve("batches/data_batch_3.bin"));
        Loader.assertRefused(temp.resolve("batches"), "data_batch_3 is missing");
    }

    @Test
    void aPickleThatWouldRunCodeIsRefused() throws IOException {
        Loader.assertRefused(
                write("batch", "\u0080\2cos\nsystem\nU\4true\u0085R.".getBytes(StandardCharsets.ISO_8859_1)),
                "os.system",
                "not allowed");
    }

    private Path zip(String entry, byte[] content, int times) throws IOException {
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(temp.resolve("data.zip")))) {
            zip.putNextEntry(new ZipEntry(entry));
            for (int i = 0; i < times; i++) {
                zip.write(content);
            }
        }
        return temp.resolve("data.zip");
    }

    @Test
    void archivesAreHeldToTheirLimits() throws IOException {
        Path nested = zip("table.csv", "x,y\n1,a\n2,b\n".getBytes(StandardCharsets.UTF_8), 1);
        assertThat(Loader.classes(Loader.read(nested).train())).containsExactly("a", "b");
        for (int depth = 0; depth < 3; depth++) {
            nested = zip("inner.zip", Files.readAllBytes(nested), 1);
        }
        Loader.assertRefused(nested, "nested");
        Loader.assertRefused(zip("../outside.csv", new byte[1], 1), "outside the archive");
        Loader.assertRefused(zip("zeros", new byte[1 << 20], 260), "unpacks to more than");
    }
}
