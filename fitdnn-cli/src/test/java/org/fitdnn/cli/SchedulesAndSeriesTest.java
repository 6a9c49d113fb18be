package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SchedulesAndSeriesTest {
    private static final String SMALL = "--samples 60 --nodes 6 --loops 4 --epochs 1 --out";

    @TempDir
    Path temp;

    private Path rows(String name, JsonNode rows) throws IOException {
        return Files.writeString(
                temp.resolve(name), rows.toString().replace("],[", "\n").replaceAll("[\\[\\]]", ""));
    }

    private static double[] column(JsonNode rows, String key) {
        return IntStream.range(0, rows.size())
                .boxed()
                .flatMapToDouble(row -> Arrays.stream(Cli.numbers(rows.get(row).get(key))))
                .toArray();
    }

    @ParameterizedTest
    @ValueSource(strings = {"all-links", "unequal", "recurrent", "two-neurons", "off-grid"})
    void schedulesGiveTheKnownStatesAndGradientsAlsoAfterAnExport(String name) throws IOException {
        JsonNode known = Cli.parse(
                Files.readString(Path.of("../fitdnn-solvers/src/test/resources/cases/schedules", name + ".json")));
        Path model = temp.resolve("exported.json");
        Cli.ok(
                "export",
                Files.writeString(temp.resolve("model.json"), known.get("model").toString()),
                "--out",
                model);
        boolean offGrid = name.equals("off-grid");
        String tolerance = "--tolerance " + (offGrid ? "1e-8" : "1e-10");
        Path inputs = rows("u", known.get("inputs"));
        JsonNode solved = Cli.json("simulate", model, "--input", inputs, tolerance);
        assertThat(solved.get(0).get("states").size())
                .isEqualTo(known.at("/model/neurons").size());
        assertThat(column(solved, "states"))
                .containsExactly(Cli.numbers(known.get("states")), within(offGrid ? 1e-5 : 1e-8));
        assertThat(column(solved, "output"))
                .containsExactly(Cli.numbers(known.get("outputs")), within(offGrid ? 1e-5 : 1e-8));
        JsonNode gradient =
                Cli.json("gradient", model, "--input", inputs, "--target", rows("y", known.get("targets")), tolerance);
        assertThat(gradient.get("loss").asDouble())
                .isCloseTo(known.get("loss").asDouble(), within(offGrid ? 1e-5 : 1e-8));
        for (String key : List.of("inputWeights", "modulations", "biases", "outputWeights")) {
            assertThat(Cli.numbers(gradient.get(key)))
                    .as(key)
                    .containsExactly(Cli.numbers(known.get("gradient").get(key)), within(offGrid ? 1e-5 : 1e-7));
        }
    }

    @Test
    void theGradientCheckSeesWhereTheClipDepartsFromTheLoss() throws IOException {
        String model =
                "{\"alpha\":1,\"theta\":1,\"x0\":0,\"neuron\":\"sin\",\"inputMap\":\"tanh\",\"output\":\"clip\",\"delays\":[1],\"inputWeights\":[[0.7,0.1]],\"modulations\":[[[0.9]]],\"biases\":[[0.2]],\"outputWeights\":[[0.5,%s]]}";
        Path half = Files.writeString(temp.resolve("half.csv"), "0.5\n");
        JsonNode free = Cli.json(
                        "gradient",
                        Files.writeString(temp.resolve("free.json"), model.formatted(0.1)),
                        "--input",
                        half,
                        "--target",
                        half,
                        "--check")
                .get("check");
        JsonNode held = Cli.json(
                        "gradient",
                        Files.writeString(temp.resolve("held.json"), model.formatted(5)),
                        "--input",
                        half,
                        "--target",
                        half,
                        "--check")
                .get("check");
        assertThat(free.get("largestDifference").asDouble()).isLessThan(1e-8);
        assertThat(List.of(
                        free.get("clippedOutputs").asDouble(),
                        held.get("clippedOutputs").asDouble(),
                        held.get("cosine").asDouble(),
                        held.get("largestDifference").asDouble()))
                .containsExactly(0.0, 1.0, 0.0, 0.5);
    }

    private JsonNode export(String run, String options) {
        return Cli.json(
                "export", temp.resolve(run), "--format waveforms --overwrite --out", temp.resolve("bench"), options);
    }

    @Test
    void anExportTakesItsUnitBitsAndLimitsFromTheModel() {
        Cli.ok("train --neuron laser", SMALL, temp.resolve("laser"));
        Cli.ok("train --hardware electronic --loop-gain 2", SMALL, temp.resolve("electronic"));
        assertThat(export("laser", "--bits 9").get("timeUnit").asDouble()).isEqualTo(1e-10);
        JsonNode electronic = export("electronic", "--overwrite=true");
        assertThat(List.of(
                        electronic.get("timeUnit").asDouble(),
                        electronic.get("bits").asDouble(),
                        electronic.get("maxGain").asDouble()))
                .containsExactly(1e-6, 12.0, 2.0);
        assertThat(Cli.run(
                                "export",
                                temp.resolve("laser"),
                                "--format waveforms --hardware electronic --out",
                                temp.resolve("no"))
                        .err())
                .contains("1.0E-10 s", "1.0E-6 s");
        assertThat(Cli.run(
                                "export",
                                temp.resolve("electronic"),
                                "--format waveforms --set hardware.modulator.max-gain=0.2 --out",
                                temp.resolve("no"))
                        .err())
                .contains("needs |M| up to", "max-gain is 0.2");
        assertThat(temp.resolve("no")).doesNotExist();
    }

    @Test
    void severalNeuronsAreExportedWithTheirOwnChannelsAndHalfTheLatency() throws IOException {
        Cli.ok("train --neurons 2", SMALL, temp.resolve("two"));
        assertThat(export("two", "--time-unit 1").at("/budget/latencySeconds").asDouble())
                .isEqualTo(2 * 3 * 0.5);
        assertThat(Files.readAllLines(temp.resolve("bench/waveforms.csv")).get(0))
                .startsWith("time,J_neuron1,b_neuron1,J_neuron2,b_neuron2,M_1")
                .endsWith("M_8");
    }

    @Test
    void aUsersSeriesIsTrainedScoredPredictedAndForecast() throws IOException {
        Path file = Files.write(
                temp.resolve("wave.csv"),
                Stream.concat(
                                Stream.of("volts"),
                                IntStream.range(0, 600).mapToObj(t -> Double.toString(300 + 2 * Math.sin(0.3 * t))))
                        .toList());
        JsonNode trained =
                Cli.json("train --horizon 1 --nodes 10 --epochs 1 --data", file, "--out", temp.resolve("run"));
        assertThat(Cli.json("evaluate", temp.resolve("run")).get("testNmse")).isEqualTo(trained.get("testNmse"));
        List<String> lines = Cli.ok("predict", temp.resolve("run"), file, "--forecast 20")
                .out()
                .lines()
                .toList();
        assertThat(lines).hasSize(621).startsWith("file,row,prediction");
        for (int row : new int[] {100, 600, 620}) {
            assertThat(Double.parseDouble(lines.get(row).split(",")[2]))
                    .isCloseTo(300 + 2 * Math.sin(0.3 * row), within(0.02));
        }
    }

    @Test
    void aRunThatLearnsNothingSaysSo() throws IOException {
        Cli.ok("train --neuron expr:0*a", SMALL, temp.resolve("run"));
        assertThat(Files.readString(temp.resolve("run/report.html"))).contains("the score is near chance");
    }

    @Test
    void aVeryWideNetworkIsSparedTheRefitsOfTheComparison() {
        String train = "train --task sine1 --polish 0 --epochs 1 --layers 1 --overwrite --out";
        assertThat(Cli.json(train, temp.resolve("run"), "--nodes 20").has("comparison"))
                .isTrue();
        assertThat(Cli.json(train, temp.resolve("run"), "--nodes 1001").has("comparison"))
                .isFalse();
    }
}
