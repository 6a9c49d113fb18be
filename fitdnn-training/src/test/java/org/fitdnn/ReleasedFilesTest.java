package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Model;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Run;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What release 0.1.0 stored still means what it meant. Make.java, beside the files, shows how it wrote them. */
class ReleasedFilesTest {
    private static final Fitdnn FITDNN = Fitdnn.create();
    private static final Path STORED = Path.of("src/test/resources/release-0.1.0");
    private static final double[][] INPUTS = {{0.3, 104}, {-1.2, 93}, {0.9, 99}};
    /** The solvers' tolerance of 1e-6, at outputs near 100. */
    private static final double SOLVED = 1e-6;
    /** Training rounds in float32, and differently on each kind of processor. */
    private static final double TRAINED = 1e-4;

    @TempDir
    Path temp;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sin",
                "paper",
                "map",
                "formula",
                "mackey-glass",
                "measured",
                "bandpass-oeo",
                "soa",
                "laser",
                "profile"
            })
    void aModelPredictsTheSameAlsoWhenSavedAgain(String name) throws IOException {
        Model model = FITDNN.open(STORED.resolve("models/" + name + ".safetensors"));
        assertOutputs(model, "models/" + name, SOLVED);
        FITDNN.save(model, temp.resolve("again.safetensors"));
        assertOutputs(FITDNN.open(temp.resolve("again.safetensors")), "models/" + name, SOLVED);
    }

    @Test
    void aJsonModelPredictsTheSame() throws IOException {
        assertOutputs(FITDNN.open(STORED.resolve("models/folded.json")), "models/folded", SOLVED);
    }

    @Test
    void aStoredProfileAndItsFileGiveTheSameDevice() throws IOException {
        Model model = FITDNN.open(STORED.resolve("models/profile.safetensors"));
        Settings fromFile = Settings.defaults()
                .with("hardware", STORED.resolve("profile.toml"))
                .with("device", 2);
        assertOutputs(FITDNN.configure(model, model.settings()), "models/profile-on-device", SOLVED);
        assertOutputs(FITDNN.configure(model, fromFile), "models/profile-on-device", SOLVED);
    }

    static Stream<String> runs() {
        return Stream.of("adamw", "paper", "learned", "patience", "init", "profile", "measured");
    }

    @ParameterizedTest
    @MethodSource("runs")
    void aConfigRepeatsItsRun(String name) throws IOException {
        Settings settings = Settings.read(moved(name).resolve(RunFolder.CONFIG));
        assertOutputs(FITDNN.train(settings).model(), "runs/" + name, TRAINED);
    }

    @ParameterizedTest
    @MethodSource("runs")
    void aCheckpointGoesOnFromItsFourthEpochToTheUnbrokenResult(String name) throws IOException {
        List<Integer> trained = new ArrayList<>();
        Progress progress = new Progress() {
            @Override
            public void finished(Epoch epoch) {
                trained.add(epoch.epoch());
            }
        };
        try (RunFolder folder = RunFolder.resume(moved(name))) {
            Run run = FITDNN.train(folder.settings(), FITDNN.load(folder.settings()), progress, folder);
            assertThat(trained).startsWith(4);
            assertThat(run.epochs()).hasSize(3 + trained.size());
            assertOutputs(run.model(), "runs/" + name, TRAINED);
        }
    }

    /** A copy of a run, with the paths in its config mended as by a user who has moved the files. */
    private Path moved(String name) throws IOException {
        Path run = STORED.resolve("runs").resolve(name);
        Files.copy(run.resolve(RunFolder.CHECKPOINT), temp.resolve(RunFolder.CHECKPOINT));
        Files.writeString(
                temp.resolve(RunFolder.CONFIG),
                Files.readString(run.resolve(RunFolder.CONFIG))
                        .replace("/tmp/fixtures", STORED.toAbsolutePath().toString()));
        return temp;
    }

    private static void assertOutputs(Model model, String name, double relativeError) throws IOException {
        double[] expected = Stream.of(
                        Files.readString(STORED.resolve(name + ".txt")).strip().split("\\s+"))
                .mapToDouble(Double::parseDouble)
                .toArray();
        double[] outputs = Stream.of(INPUTS)
                .flatMapToDouble(input -> Arrays.stream(model.predict(input)))
                .toArray();
        double largest = Arrays.stream(expected).max().orElseThrow();
        assertThat(outputs).containsExactly(expected, within(relativeError * largest));
    }
}
