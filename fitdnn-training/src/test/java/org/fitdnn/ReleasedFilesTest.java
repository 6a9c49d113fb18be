package org.fitdnn;

import static org.fitdnn.Release.SOLVED;
import static org.fitdnn.Release.TRAINED;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.fitdnn.training.Model;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What release 0.1.0 stored still means what it meant. */
class ReleasedFilesTest {
    private static final Fitdnn FITDNN = Fitdnn.create();
    private static final Release STORED = new Release(Path.of("src/test/resources/release-0.1.0"));
    private static final double[][] INPUTS = {{0.3, 104}, {-1.2, 93}, {0.9, 99}};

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
        Settings settings = Settings.read(STORED.copyOfRun(name, temp).resolve(RunFolder.CONFIG));
        assertOutputs(FITDNN.train(settings).model(), "runs/" + name, TRAINED);
    }

    @ParameterizedTest
    @MethodSource("runs")
    void aCheckpointGoesOnFromItsFourthEpochToTheUnbrokenResult(String name) throws IOException {
        assertOutputs(Release.resumed(FITDNN, STORED.copyOfRun(name, temp), 3), "runs/" + name, TRAINED);
    }

    private static void assertOutputs(Model model, String name, double relativeError) throws IOException {
        STORED.assertOutputs(Stream.of(INPUTS).map(model::predict), name, relativeError);
    }
}
