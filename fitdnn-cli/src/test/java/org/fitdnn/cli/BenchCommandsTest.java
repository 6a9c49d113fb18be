package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** From a trained model to a bench and back: export, the pause, and calibration. */
class BenchCommandsTest {
    private static final double[] AS_ORDERED = {};

    @TempDir
    static Path shared;

    private static Path table;
    private static Path rows;
    private static Path steps;
    private static Path layered;
    private static Path series;

    @TempDir
    Path temp;

    @BeforeAll
    static void train() throws IOException {
        table = Cli.table(shared.resolve("table.csv"));
        rows = numbers(
                shared.resolve("rows.csv"), 6, random -> random.nextGaussian() + "," + (100 + random.nextGaussian()));
        steps = numbers(shared.resolve("steps.csv"), 60, random -> Double.toString(random.nextDouble(0.5)));
        layered = shared.resolve("layered");
        series = shared.resolve("series");
        Cli.ok("train --nodes 6 --delays 4,6,9 --epochs 2 --data", table, "--out", layered);
        Cli.ok(
                "train --task narma10 --samples 600 --nodes 8 --delays 9,5,21 --epochs 1 --window 12 --washout 4"
                        + " --ridge 1e-4 --set hardware.modulator.min-gain=0 --set hardware.modulator.max-gain=1 --out",
                series);
    }

    private static Path numbers(Path file, int count, Function<Random, String> line) throws IOException {
        Random random = new Random(3);
        return Files.write(
                file, Stream.generate(() -> line.apply(random)).limit(count).toList());
    }

    private JsonNode export(Path model, Path inputs, String options) {
        return Cli.json("export", model, "--format awg --input", inputs, "--out", temp.resolve("awg"), options);
    }

    private Replay replay() throws IOException {
        return new Replay(temp.resolve("awg"), AS_ORDERED, AS_ORDERED);
    }

    private void assertReplayGivesTheOutputs(Path model, Path inputs, String options) throws IOException {
        export(model, inputs, "--devices 0 --block 100 " + options);
        double[] expected = Cli.json("simulate", model, "--input", inputs).findValues("output").stream()
                .flatMapToDouble(output -> Arrays.stream(Cli.numbers(output)))
                .toArray();
        assertThat(Stream.of(replay().outputs()).flatMapToDouble(Arrays::stream).toArray())
                .containsExactly(expected, within(2e-4));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--nodes 6 --layers 3",
                "--nodes 8,4,4",
                "--nodes 4 --layers 3 --links earlier",
                "--nodes 6 --links all",
                "--nodes 6 --neurons 2"
            })
    void theWholeNumbersGiveALayeredModelsOutputsInASeparateSolver(String shape) throws IOException {
        Path run = temp.resolve("run");
        Cli.ok("train --loops 4 --epochs 2 --rate 0.05", shape, "--data", table, "--out", run);
        assertReplayGivesTheOutputs(run, rows, "--pause 40");
    }

    @Test
    void theWholeNumbersGiveASeriesModelsOutputsInASeparateSolver() throws IOException {
        assertReplayGivesTheOutputs(series, steps, "--sample-rate 8e9");
    }

    @Test
    void anOutlierInTheInputsCoarsensTheExpectedScoreAndGetsAWarning() throws IOException {
        Path glitch = Files.writeString(temp.resolve("glitch.csv"), Files.readString(steps) + "500\n");
        JsonNode bench = export(series, glitch, "--devices 1 --bits 8");
        assertThat(bench.at("/expected/inputRange").asDouble())
                .isCloseTo(-bench.at("/channels/J/offset").asDouble(), withinPercentage(1));
        String again = "--format awg --devices 1 --overwrite --input";
        assertThat(Cli.run("export", series, again, glitch, "--out", temp.resolve("awg"))
                        .err())
                .contains("Look for an outlier");
        assertThat(Cli.run("export", series, again, steps, "--out", temp.resolve("awg"))
                        .err())
                .doesNotContain("warning");
    }

    @Test
    void aNeuronTooSlowForFibreGetsAWarning() {
        // 21 slots of 2 ms, at 4.893 ns/m.
        assertThat(Cli.run("export", series, "--format awg --devices 0 --time-unit 1e-3 --out", temp.resolve("awg"))
                        .err())
                .contains("8,584 km of fibre");
    }

    @Test
    void sequencesAreCalibratedWithTheirPause() throws IOException {
        Random random = new Random(1);
        Path data = Files.write(
                temp.resolve("sequences.csv"),
                Stream.concat(
                                Stream.of("id,u,y"),
                                IntStream.range(0, 60)
                                        .mapToObj(
                                                i -> i / 6 + "," + random.nextGaussian() + "," + random.nextGaussian()))
                        .toList());
        Path model = temp.resolve("model");
        Cli.ok(
                "train --nodes 5 --delays 6 --epochs 0 --input-gain 1 --sequence id --label y --data",
                data,
                "--out",
                model);
        export(model, data, "--devices 0 --pause 10");
        Path trace = scope(new Replay(temp.resolve("awg"), new double[] {0.85}, new double[] {0.2}), 400 * 2e-9, 0);
        JsonNode found = Cli.json(
                "calibrate",
                model,
                "--pause 10 --input",
                data,
                "--response volts --time seconds --trace",
                trace,
                "--out",
                temp.resolve("found.toml"));
        assertThat(found.at("/gainFactors/0/value").asDouble()).isCloseTo(0.85, within(0.01));
        assertThat(found.at("/delayOffsets/0/value").asDouble()).isCloseTo(0.2, within(0.02));
    }

    @Test
    void inputsInAnotherUnitGetAWarning() throws IOException {
        Path thousandfold = numbers(temp.resolve("mA.csv"), 60, random -> Double.toString(random.nextDouble(500)));
        assertThat(Cli.run("predict", series, thousandfold).err()).contains("is it in another unit?");
        assertThat(Cli.run("predict", series, steps).err()).doesNotContain("warning");
    }

    @Test
    void theWholeNumbersGiveTheOutputsForPicturesThatAreScanned() throws IOException {
        Path run = temp.resolve("run");
        Cli.ok(
                "train --scan rows --samples 64 --nodes 5 --delays 6,3 --theta 0.5 --epochs 1 --no-score-test --out",
                run);
        Path pictures = numbers(
                temp.resolve("pictures.csv"),
                2,
                random -> random.doubles(784).mapToObj(Double::toString).collect(Collectors.joining(",")));
        assertReplayGivesTheOutputs(run, pictures, "--pause 40");
        assertThat(Cli.json("evaluate", run, "--pause 10")
                        .get("inferencesPerSecond")
                        .asDouble())
                .isCloseTo(1 / ((28 * 5 + 10) * 0.5e-9), withinPercentage(1e-9));
        assertThat(Cli.run("evaluate", run, "--pause 7").err()).contains("whole number of periods of 5 slots");
    }

    @Test
    void channelsAreEquallyLongWithOneScaleAMarkerAndSilentPadding() throws IOException {
        JsonNode bench = export(layered, rows, "--bits 6 --pause 3 --block 512 --sample-rate 8e9 --devices 0");
        Replay replay = replay();
        assertThat(bench.get("samplesPerSlot").asInt()).isEqualTo(4);
        assertThat(bench.get("channels").fieldNames()).toIterable().containsExactly("J", "b", "M_1", "M_2", "M_3");
        assertThat(replay.codes("marker"))
                .isEqualTo(LongStream.range(0, 512)
                        .map(i -> i < 6 * 60 && i % 60 < 4 ? 1 : 0)
                        .toArray());
        for (String name : List.of("J", "b", "M_1", "M_2", "M_3")) {
            long[] codes = replay.codes(name);
            assertThat(codes).hasSize(512);
            assertThat(Arrays.stream(codes).map(code -> Math.abs(code - 31)).max())
                    .hasValue(31);
            double[] values = replay.channel(name);
            assertThat(IntStream.range(0, 512)
                            .filter(i -> i >= 360 || i % 60 >= 48)
                            .mapToDouble(i -> values[i]))
                    .allSatisfy(value -> assertThat(value).isCloseTo(0, within(1e-12)));
        }

        Cli.ok(
                "export",
                layered,
                "--format waveforms --bits 6 --sample-rate 8e9 --input",
                rows,
                "--out",
                temp.resolve("side"));
        double[] drive = replay.channel("J");
        String[] first =
                Files.readAllLines(temp.resolve("side/waveforms.csv")).get(1).split(",", -1);
        for (int input = 0; input < 6; input++) {
            assertThat(Double.parseDouble(first[1 + input])).isCloseTo(drive[60 * input], within(1e-12));
        }
    }

    @Test
    void theBudgetAndTheExpectedScoreIncludeThePause() {
        JsonNode bench = export(layered, rows, "--pause 8 --devices 2 --bits 3 --set hardware.modulator.max-gain=10");
        JsonNode scored = Cli.json(
                "evaluate",
                layered,
                "--pause 8 --devices 2 --no-budget --set hardware.drive.bits=3"
                        + " --set hardware.loops.delay-error=0.02 --set hardware.drive.input-range="
                        + bench.at("/expected/inputRange"));
        assertThat(scored.get("budget")).isEmpty();
        assertThat(bench.at("/expected/testAccuracy")).isEqualTo(scored.get("testAccuracy"));
        assertThat(List.of(bench.at("/budget/inferencesPerSecond"), scored.get("inferencesPerSecond")))
                .allSatisfy(rate -> assertThat(rate.asDouble()).isCloseTo(1 / (20 * 0.5e-9), withinPercentage(1e-9)));
        assertThat(bench.at("/budget/amplifierGainDb").asDouble()).isCloseTo(10 * Math.log10(3 * 10), within(1e-3));
    }

    @Test
    void aDevicesChannelsAreGivenInItsUnits() throws IOException {
        Path device = Files.writeString(temp.resolve("device.toml"), """
                drive = { name = "v", unit = "V" }
                output = { formula = "q", unit = "A" }
                states.q = { rate = "(1e-3 * sin(v) - q) / 2e-9" }
                operating-point = { bias = 0.25, drive-scale = 2.0, output-offset = 0.0, output-scale = 500.0, time-unit = 2e-9 }
                """);
        Cli.ok(
                "train --nodes 4 --loops 1 --epochs 1 --neuron",
                Path.of("device:" + device),
                "--data",
                table,
                "--out",
                temp.resolve("run"));
        JsonNode channels = export(temp.resolve("run"), rows, "--devices 0").get("channels");
        assertThat(channels.findValuesAsText("unit")).containsExactly("V", "V", "V/A");
        assertThat(channels.at("/b/device/offset").asDouble())
                .isEqualTo(0.25 + 2 * channels.at("/b/offset").asDouble());
        assertThat(channels.at("/J/device/step").asDouble())
                .isEqualTo(2 * channels.at("/J/step").asDouble());
        assertThat(channels.at("/M_1/device/step").asDouble())
                .isEqualTo(1000 * channels.at("/M_1/step").asDouble());
    }

    @Test
    void passiveModulatorsUseAllCodesAndASignedModelIsRefusedForThem() {
        assertThat(export(series, steps, "--bits 8 --devices 0")
                        .at("/channels/M_1")
                        .toString())
                .contains("\"offset\":0.0", "\"highestCode\":255");
        assertThat(Cli.run(
                                "export",
                                layered,
                                "--format awg --set hardware.modulator.min-gain=0 --out",
                                temp.resolve("no"))
                        .err())
                .contains("needs M down to -", "min-gain is 0");
        assertThat(Cli.run("export", series, "--format awg --pause 8 --out", temp.resolve("no"))
                        .err())
                .contains("between the steps of a series");
        assertThat(Cli.run("export", series, "--format waveforms --block 8 --out", temp.resolve("no"))
                        .err())
                .contains("belong to --format awg");
        assertThat(temp.resolve("no")).doesNotExist();
    }

    /** An oscilloscope's file: in volts, noisy, at a rate of its own, and with a trigger that comes early. */
    private Path scope(Replay bench, double seconds, double lead) throws IOException {
        Random noise = new Random(1);
        return Files.write(
                temp.resolve("scope.csv"),
                Stream.concat(
                                Stream.of("volts,seconds"),
                                DoubleStream.iterate(0, t -> t < seconds, t -> t + 0.13e-9)
                                        .mapToObj(t -> 0.4 - 0.2 * (bench.x(0, t - lead) + 0.002 * noise.nextGaussian())
                                                + "," + t))
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void calibrationFindsTheHiddenLoopsOfASeparateSolver(boolean ofSeries) throws IOException {
        Path model = ofSeries ? series : layered;
        Path inputs = ofSeries
                ? steps
                : numbers(
                        temp.resolve("many.csv"),
                        60,
                        random -> random.nextGaussian() + "," + (100 + random.nextGaussian()));
        double slot = ofSeries ? 2e-9 : 0.5e-9;
        String pause = "--pause " + (ofSeries ? 0 : 2);
        double[] gains = {0.9, 1.12, 0.8};
        double[] offsets = {0.3, -1.2, 0.07};
        export(model, inputs, "--devices 0 " + pause);
        Path trace =
                scope(new Replay(temp.resolve("awg"), gains, offsets), 60 * (ofSeries ? 8 : 14) * slot, 2.4 * slot);

        Path profile = temp.resolve("found.toml");
        JsonNode found = Cli.json(
                "calibrate",
                model,
                pause,
                "--input",
                inputs,
                "--response volts --time seconds --trace",
                trace,
                "--out",
                profile);
        for (int loop = 0; loop < 3; loop++) {
            assertThat(found.at("/gainFactors/" + loop + "/value").asDouble())
                    .isCloseTo(gains[loop], withinPercentage(1));
            assertThat(found.at("/delayOffsets/" + loop + "/value").asDouble()).isCloseTo(offsets[loop], within(0.02));
        }
        assertThat(found.get("skew").asDouble()).isCloseTo(2.4, within(0.01));
        assertThat(Cli.json("evaluate", model, "--hardware", profile)
                        .get("impairments")
                        .toString())
                .contains("loops.delay-offsets", "loops.gain-factors");

        Cli refused = Cli.run(
                "calibrate",
                model,
                pause,
                "--input",
                inputs,
                "--response volts --sample-rate 3e9 --overwrite --trace",
                trace,
                "--out",
                profile);
        assertThat(refused.err()).contains("the trace is not what this model does");
    }

    @Test
    void calibrationReadsWhatSimulateWritesAndLeavesNoRandomLoopsInTheProfile() throws IOException {
        Path trace = temp.resolve("trace.csv");
        Cli.ok(
                "simulate",
                layered,
                "--input",
                rows,
                "--trace-points 4 --trace",
                trace,
                "--set hardware.loops.gain-factors=1,0.75,1.25");
        Path profile = temp.resolve("found.toml");
        JsonNode found = Cli.json(
                "calibrate",
                layered,
                "--input",
                rows,
                "--trace",
                trace,
                "--set hardware.loops.gain-error=0.1 --set hardware.readout.noise=0.03 --out",
                profile);
        assertThat(found.get("gainFactors").findValues("value").stream()
                        .mapToDouble(JsonNode::asDouble)
                        .toArray())
                .containsExactly(new double[] {1, 0.75, 1.25}, within(2e-3));
        assertThat(profile).content().contains("readout.noise = 0.03").doesNotContain("gain-error");
    }
}
