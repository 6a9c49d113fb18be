package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Model;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Run;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StorageTest {
    private static final Fitdnn FITDNN = Fixtures.FITDNN;
    /** Written by the first release. These files must never be changed or made again. */
    private static final Path FORMAT_1 = Path.of("src/test/resources/format-1");

    @TempDir
    Path temp;

    private static Progress stopAfter(long samples) {
        return new Progress() {
            private long done;

            @Override
            public void advanced(long soFar, long total) {
                done = soFar;
            }

            @Override
            public boolean shouldStop() {
                return done > samples;
            }
        };
    }

    private Run resume(Data data, Progress progress) {
        try (RunFolder folder = RunFolder.resume(temp)) {
            return FITDNN.train(folder.settings(), data, progress, folder);
        }
    }

    private void startAndStop(Settings settings) {
        try (RunFolder folder = RunFolder.create(temp, false)) {
            assertThatThrownBy(() -> FITDNN.train(settings, Fixtures.data(), stopAfter(700), folder))
                    .isInstanceOf(CancellationException.class);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "preset=paper dropout=0.1",
                "augment=noise delays=learned loops=4 patience=20",
                "hardware=electronic"
            })
    void aStoppedRunGoesOnToTheSameBits(String variant) {
        Settings settings = Fixtures.settings("nodes=10 epochs=8 " + variant);
        startAndStop(settings);
        assertThatThrownBy(() -> resume(Fixtures.data(), stopAfter(1900))).isInstanceOf(CancellationException.class);
        Run resumed = resume(Fixtures.data(), Progress.NONE);
        assertThat(Fixtures.weights(resumed)).isEqualTo(Fixtures.weights(FITDNN.train(settings, Fixtures.data())));
        assertThat(resumed.epochs()).extracting(Epoch::epoch).containsExactly(1, 2, 3, 4, 5, 6, 7, 8);
    }

    @Test
    void aFolderRefusesASecondRunOtherDataAndBadSettings() throws IOException {
        startAndStop(Fixtures.settings("nodes=4 epochs=5"));
        byte[] checkpoint = Files.readAllBytes(temp.resolve(RunFolder.CHECKPOINT));
        assertThatThrownBy(() -> RunFolder.create(temp, false))
                .hasMessageContainingAll("already holds a run", "--overwrite");
        assertThatThrownBy(() -> resume(Data.of(Fixtures.samples(300, 9), Fixtures.samples(5, 1)), Progress.NONE))
                .hasMessageContaining("other training data");
        try (RunFolder folder = RunFolder.create(temp, true)) {
            assertThatThrownBy(() -> RunFolder.resume(temp)).hasMessageContaining("in use");
            assertThatThrownBy(() ->
                            FITDNN.train(Fixtures.settings("nodes=4 loops=9"), Fixtures.data(), Progress.NONE, folder))
                    .isInstanceOf(BadInputException.class);
        }
        assertThat(temp.resolve(RunFolder.CHECKPOINT)).hasBinaryContent(checkpoint);
        assertThatThrownBy(() -> RunFolder.create(temp.resolve(RunFolder.CONFIG).resolve("below"), false))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("cannot write");
    }

    @Test
    void aFailedWriteLeavesTheOldFileWhole() throws IOException {
        Path file = Files.writeString(temp.resolve("kept"), "old");
        assertThatThrownBy(() -> AtomicFiles.write(file, out -> {
                    out.write(new byte[100_000]);
                    throw new IOException("No space left on device");
                }))
                .hasMessageContainingAll("kept", "No space");
        assertThat(file).hasContent("old");
        assertThat(temp.toFile().list()).containsExactly("kept");
    }

    @ParameterizedTest
    @ValueSource(strings = {"layers=3", "layers=1 neuron=mackey-glass:p=3 neuron.eta=0.7", "baseline=map"})
    void aSavedModelScoresTheSameAndItsConfigRepeatsTheRun(String variant) throws IOException {
        Run run = FITDNN.train(Fixtures.settings("nodes=9 epochs=2 " + variant), Fixtures.data());
        FITDNN.save(run.model(), temp.resolve("model.safetensors"));
        FITDNN.save(run.model(), temp.resolve("model.json"));
        Dataset test = Fixtures.data().test().orElseThrow();
        assertThat(FITDNN.predict(FITDNN.open(temp.resolve("model.safetensors")), test))
                .isDeepEqualTo(FITDNN.predict(run.model(), test));
        assertThat(FITDNN.open(temp.resolve("model.json")).predict(test.input(0)))
                .containsExactly(run.model().predict(test.input(0)), within(1e-12));
        Settings config = Settings.read(Files.writeString(
                temp.resolve("config.toml"), run.model().settings().toToml()));
        assertThat(Fixtures.weights(FITDNN.train(config, Fixtures.data()))).isEqualTo(Fixtures.weights(run));
    }

    @ParameterizedTest
    @ValueSource(strings = {"model.safetensors", "model.json"})
    void damageToAModelGivesClearErrorsOnly(String name) throws IOException {
        byte[] sound = Files.readAllBytes(FORMAT_1.resolve(name));
        double[] weights =
                FITDNN.open(FORMAT_1.resolve(name)).network().weights().flatten();
        Random random = new Random(1);
        for (int trial = 0; trial < 600; trial++) {
            byte[] damaged = trial % 4 == 0 ? Arrays.copyOf(sound, random.nextInt(sound.length - 2)) : sound.clone();
            if (trial % 4 > 0) {
                damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
            }
            Path file = Files.write(temp.resolve(name), damaged);
            Throwable failure = catchThrowable(() -> FITDNN.open(file));
            if (failure != null || trial % 4 == 0) {
                assertThat(failure)
                        .as("trial %d", trial)
                        .isInstanceOf(BadInputException.class)
                        .hasMessageContaining(name);
            } else if (name.endsWith("safetensors")) {
                assertThat(FITDNN.open(file).network().weights().flatten()).isEqualTo(weights);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"model.safetensors", "model.json"})
    void aModelWithMoreAfterItsEndIsDamaged(String name) throws IOException {
        Path file = Files.copy(FORMAT_1.resolve(name), temp.resolve(name));
        Files.writeString(file, "{}", StandardOpenOption.APPEND);
        assertThatThrownBy(() -> FITDNN.open(file)).hasMessageContaining("damaged");
    }

    @Test
    void aHugeNumberInAConfigIsRefusedAndNotCutShort() throws IOException {
        Path config = Files.writeString(temp.resolve("config.toml"), "seed = 1000000000000000003");
        assertThatThrownBy(() -> Settings.read(config)).hasMessageContaining("1000000000000000003");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void writingKeepsALinkAndThePermissions() throws IOException {
        Path file = Files.writeString(temp.resolve("private"), "old");
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
        AtomicFiles.write(Files.createSymbolicLink(temp.resolve("link"), file), "new");
        assertThat(file).hasContent("new");
        assertThat(Files.getPosixFilePermissions(file)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }

    @Test
    void aNewerFormatAsksForANewerFitdnn() throws IOException {
        String bytes = Files.readString(FORMAT_1.resolve(RunFolder.MODEL), StandardCharsets.ISO_8859_1)
                .replace("\"formatVersion\":\"1\"", "\"formatVersion\":\"3\"");
        assertThatThrownBy(
                        () -> FITDNN.open(Files.writeString(temp.resolve("new"), bytes, StandardCharsets.ISO_8859_1)))
                .hasMessageContainingAll("version 3", "newer");
    }

    @Test
    void filesOfFormatOneOpenWhole() throws IOException {
        double[] input = {0.5, -1, 40};
        double[] stored = Stream.of(
                        Files.readString(FORMAT_1.resolve("output.txt")).strip().split(" "))
                .mapToDouble(Double::parseDouble)
                .toArray();
        for (String name : List.of(RunFolder.MODEL, "model.json")) {
            Model model = FITDNN.open(FORMAT_1.resolve(name));
            assertThat(model.predict(input)).containsExactly(stored, within(1e-5));
            assertThat(model.schema().outputNames()).containsExactly("high", "low");
            assertThat(model.schema().featureNames()).containsExactly("u", "v", "w");
        }
        // The checkpoint is from half way through the run that gave the model.
        Files.copy(FORMAT_1.resolve(RunFolder.CONFIG), temp.resolve(RunFolder.CONFIG));
        Files.copy(FORMAT_1.resolve(RunFolder.CHECKPOINT), temp.resolve(RunFolder.CHECKPOINT));
        Data data = FITDNN.load(Settings.read(temp.resolve(RunFolder.CONFIG)));
        List<Integer> trained = new ArrayList<>();
        Run resumed = resume(data, new Progress() {
            @Override
            public void finished(Epoch epoch) {
                trained.add(epoch.epoch());
            }
        });
        assertThat(trained).containsExactly(4, 5, 6);
        assertThat(resumed.model().predict(input)).containsExactly(stored, within(1e-3));
    }
}
