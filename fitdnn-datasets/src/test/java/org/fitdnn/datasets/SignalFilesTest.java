package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** HDF5 logs, complex arrays and sounds. */
class SignalFilesTest {
    private static final Path CHUNKS = Loader.fixture("chunks.h5");

    @TempDir
    Path temp;

    private static void assertRowsOfLog(Dataset samples, int rows) {
        for (int row = 0; row < rows; row++) {
            double first = 100 * row + 0.5;
            assertThat(samples.input(row))
                    .containsExactly(IntStream.range(0, 9)
                            .mapToDouble(column -> first + column)
                            .toArray());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"grows_across", "has_room", "grows_both_ways"})
    void chunksFindTheirPlacesWhicheverAxisMayGrow(String array) {
        assertRowsOfLog(Loader.read(CHUNKS, "features", array).train(), 6);
    }

    @Test
    void chunksThatWereNeverWrittenAreGapsUnlessTheyStandForZeros() {
        Path file = Loader.fixture("unwritten.h5");
        Loader.assertRefused(file, "gaps in 2 of 6 rows", "--missing");
        assertThat(Loader.column(Loader.read(file, "missing", "mean").train(), 0))
                .containsExactly(0.5, 100.5, 200.5, 300.5, 150.5, 150.5);
        Dataset stopped =
                Loader.read(CHUNKS, "features", "stopped", "missing", "skip").train();
        assertThat(stopped.size()).isEqualTo(3);
        assertRowsOfLog(stopped, 3);
        assertThat(Loader.column(Loader.read(CHUNKS, "features", "sparse").train(), 0))
                .containsExactly(0.5, 100.5, 0, 0, 0, 0);
    }

    @ParameterizedTest
    @CsvSource({
        "chunks.h5, scaled, scaleoffset",
        "chunks.h5, has_holes, holes in a chunk index",
        "new-layout.h5, newer, HDF5 2.0"
    })
    void aFeatureThatIsNotReadIsNamed(String file, String array, String feature) {
        assertThatThrownBy(() -> Loader.read(Loader.fixture(file), "features", array))
                .hasMessageContainingAll(feature, "h5py's default settings")
                .hasMessageNotContaining("damaged");
    }

    @Test
    void anArrayThatIsNotUsedDoesNotMatter() {
        assertRowsOfLog(Loader.read(Loader.fixture("new-layout.h5")).train(), 6);
    }

    @ParameterizedTest
    @ValueSource(strings = {"complex.npz", "complex.mat", "complex.h5"})
    void aComplexColumnGivesTwo(String name) {
        Dataset samples = Loader.read(Loader.fixture(name)).train();
        assertThat(samples.size()).isEqualTo(3);
        assertThat(samples.input(1)).containsExactly(3, 4, 30, 40);
        assertThat(samples.target(2)).containsExactly(2.5, 3);
    }

    @Test
    void aComplexSeriesHasTwoChannelsForEach() {
        Dataset series = Loader.read(Loader.fixture("complex.npz"), "lag", 1).train();
        assertThat(series.input(1)).containsExactly(3, 4, 30, 40);
        assertThat(series.target(1)).containsExactly(0.5, 1);
    }

    /** Format 1 is PCM, and 3 floating point. */
    private Path wav(String name, int format, int bits, int channels, int rate, double... values) throws IOException {
        int size = bits / 8;
        ByteBuffer bytes = ByteBuffer.allocate(44 + size * values.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.put("RIFF".getBytes(StandardCharsets.US_ASCII)).putInt(bytes.capacity() - 8);
        bytes.put("WAVEfmt ".getBytes(StandardCharsets.US_ASCII))
                .putInt(16)
                .putShort((short) format)
                .putShort((short) channels);
        bytes.putInt(rate)
                .putInt(rate * size * channels)
                .putShort((short) (size * channels))
                .putShort((short) bits);
        bytes.put("data".getBytes(StandardCharsets.US_ASCII)).putInt(size * values.length);
        for (double value : values) {
            long code = format == 3
                    ? Float.floatToIntBits((float) value)
                    : (long) Math.scalb(bits == 8 ? value + 1 : value, bits - 1);
            IntStream.range(0, size).forEach(b -> bytes.put((byte) (code >> 8 * b)));
        }
        Files.createDirectories(temp.resolve(name).getParent());
        return Files.write(temp.resolve(name), bytes.array());
    }

    @ParameterizedTest
    @CsvSource({"1, 8", "1, 16", "1, 24", "1, 32", "3, 32"})
    void aSoundIsASeriesAtItsRate(int format, int bits) throws IOException {
        Path file = wav("stereo.wav", format, bits, 2, 8000, 0, 0.5, -1, 0.25, 0.75, -0.125);
        Dataset series = Loader.read(file, "label", 2).train();
        assertThat(series.sequenceStarts()).containsExactly(0);
        assertThat(series.timeStep()).hasValue(1.0 / 8000);
        assertThat(Loader.column(series, 0)).containsExactly(0, -1, 0.75);
        assertThat(series.target(2)).containsExactly(-0.125);
        byte[] whole = Files.readAllBytes(file);
        Loader.assertRefused(Files.write(file, Arrays.copyOf(whole, whole.length - 1)), "cut off");
    }

    @Test
    void aSecondSoundMayHoldTheTargets() throws IOException {
        Path in = wav("in.wav", 1, 16, 1, 8000, 0, 0.5, 0.25);
        wav("out.wav", 1, 16, 1, 8000, 0, -0.5, -0.75);
        assertThat(Loader.read(in, "label", "out.wav").train().target(2)).containsExactly(-0.75);
    }

    @Test
    void classFoldersOfSoundsAreSequences() throws IOException {
        wav("words/train/no/1.wav", 1, 16, 1, 8000, 0.5, 0.25);
        wav("words/train/yes/1.wav", 1, 16, 1, 8000, 0, -0.5, -0.75);
        wav("words/test/yes/1.wav", 1, 16, 1, 8000, 0.125);
        Data data = Loader.read(temp.resolve("words"));
        assertThat(data.train().sequenceStarts()).containsExactly(0, 2);
        assertThat(Loader.classes(data.train())).containsExactly("no", "no", "yes", "yes", "yes");
        assertThat(Loader.column(data.train(), 0)).containsExactly(0.5, 0.25, 0, -0.5, -0.75);
        assertThat(Loader.classes(data.test().orElseThrow())).containsExactly("yes");
        wav("words/train/yes/2.wav", 1, 16, 1, 16_000, 0.5);
        Loader.assertRefused(temp.resolve("words"), "16000 samples a second", "resample");
    }
}
