package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.fitdnn.Release.SOLVED;
import static org.fitdnn.Release.TRAINED;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What commit fcbd146 stored in format 2 still means what it meant. */
class ReleasedFormat2Test {
    private static final Fitdnn FITDNN = Fitdnn.create();
    private static final Release STORED = new Release(Path.of("src/test/resources/format-2"));
    private static final int ROWS = 12;

    @TempDir
    Path temp;

    static Stream<String> runs() {
        return Stream.of(
                "series",
                "forecast",
                "fibres",
                "sequences",
                "wired",
                "coupled",
                "paused",
                "device",
                "device-series",
                "init");
    }

    @ParameterizedTest
    @MethodSource("runs")
    void aModelKeepsItsSettingsAndPredictsTheSameAlsoWhenSavedAgain(String name) throws IOException {
        Settings config = Settings.read(STORED.resolve("runs/" + name).resolve(RunFolder.CONFIG))
                .without(Options.THREADS);
        Model stored = open(name);
        FITDNN.save(stored, temp.resolve("again.safetensors"));
        for (Model model : List.of(stored, FITDNN.open(temp.resolve("again.safetensors")))) {
            assertThat(model.settings().asMap()).containsAllEntriesOf(config.asMap());
            assertThat(String.join(",", model.schema().featureNames()))
                    .isEqualTo(config.asMap().get("features"));
            assertOutputs(model, "models/" + name, SOLVED);
        }
    }

    @Test
    void aModelKeepsTheNamesOfItsOutputs() {
        assertThat(open("sequences").schema().outputNames()).containsExactly("high", "low");
        assertThat(open("series").schema().outputNames()).containsExactly("y");
    }

    @ParameterizedTest
    @ValueSource(strings = {"series", "sequences", "coupled", "device"})
    void aJsonModelPredictsTheSame(String name) throws IOException {
        assertOutputs(FITDNN.open(STORED.resolve("json/" + name + ".json")), "json/" + name, SOLVED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"device", "device-series"})
    void theProfilePassiveGivesTheSameDevice(String name) throws IOException {
        Model model = open(name);
        assertOutputs(FITDNN.configure(model, model.settings()), "models/" + name + "-on-device", SOLVED);
    }

    @ParameterizedTest
    @MethodSource("runs")
    void aConfigRepeatsItsRun(String name) throws IOException {
        Settings settings = Settings.read(STORED.copyOfRun(name, temp).resolve(RunFolder.CONFIG));
        assertOutputs(FITDNN.train(settings).model(), "models/" + name, TRAINED);
    }

    @ParameterizedTest
    @MethodSource("runs")
    void aCheckpointGoesOnFromItsThirdEpochToTheUnbrokenResult(String name) throws IOException {
        assertOutputs(Release.resumed(FITDNN, STORED.copyOfRun(name, temp), 2), "models/" + name, TRAINED);
    }

    private static Model open(String name) {
        return FITDNN.open(STORED.resolve("models/" + name + ".safetensors"));
    }

    private static void assertOutputs(Model model, String name, double relativeError) throws IOException {
        List<String> table = Files.readAllLines(STORED.resolve("table.csv"));
        List<String> columns = List.of(table.get(0).split(","));
        double[][] inputs = table.subList(1, 1 + ROWS).stream()
                .map(row -> model.schema().featureNames().stream()
                        .mapToDouble(column -> Double.parseDouble(row.split(",")[columns.indexOf(column)]))
                        .toArray())
                .toArray(double[][]::new);
        STORED.assertOutputs(outputs(model, inputs), name, relativeError);
    }

    private static Stream<double[]> outputs(Model model, double[][] inputs) {
        if (model.isOneSeries()) {
            return Stream.of(FITDNN.predictor(model).next(inputs));
        }
        if (!model.takesSteps()) {
            return Stream.of(inputs).map(model::predict);
        }
        double[] pooled = model.stepping().pooledReadout(model.solver().run(model.equationOf(List.of(inputs), 0)));
        return Stream.<double[]>of(model.scheduled().output(pooled));
    }
}
