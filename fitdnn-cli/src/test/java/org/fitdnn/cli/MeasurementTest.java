package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.hardware.BenchTuning;
import org.fitdnn.hardware.Capture;
import org.fitdnn.hardware.Labs;
import org.fitdnn.hardware.Measurement;
import org.fitdnn.hardware.Playback;
import org.fitdnn.hardware.SimulatedBench;
import org.fitdnn.training.Model;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From an export to its recording on a simulated bench, and back. */
class MeasurementTest {
    private static final String LAB = """
            device = '''
            drive = { name = "v", unit = "V" }
            output = { formula = "0.4 * cos(pi * (w - peak))^2", unit = "V" }
            parameters = { peak = { value = 0.25, error = 0.005 } }
            states = { w = "(v - w) / 8e-10" }
            '''
            generator = { sample-rate = 1e9, samples-per-slot = 2, bits = 10, bandwidth = 5e8 }
            scope = { noise = 5e-4 }
            [[loops]]
            metres = { value = 3.0, error = 0.05 }
            latency = { value = 3e-9, error = 2e-10 }
            gain = { value = 0.6, error = 0.04 }
            control = { formula = "cos(pi * v / 8)^2", min = 0.0, max = 4.0 }
            [[loops]]
            seconds = { value = 2.7e-8, error = 3e-10 }
            gain = { value = 0.6, error = 0.04 }
            control = { formula = "cos(pi * v / 8)^2", min = 0.0, max = 4.0 }
            """;

    private static final int ROWS = 400;

    @TempDir
    static Path folder;

    private static final Fitdnn FITDNN = Fitdnn.create();
    private static Playback playback;
    private static SimulatedBench bench;
    private static Capture capture;
    private static Measurement found;

    @BeforeAll
    static void record() throws IOException {
        Files.writeString(folder.resolve("lab.toml"), LAB);
        playback = exported(
                "series", "--series --washout 10 --nodes 8", (u, before) -> Double.toString(u * before + before));
        bench = benchOf(playback);
        capture = bench.apply(playback.volts());
        found = Measurement.of(FITDNN, playback, capture);
    }

    private static SimulatedBench benchOf(Playback played) {
        return new SimulatedBench(FITDNN, played.model(), Labs.read(FITDNN, folder.resolve("lab.toml")), 1);
    }

    /** The label follows from an input and the one before. The network is not trained, and no loop is shut. */
    private static Playback exported(String name, String options, BiFunction<Double, Double, String> label)
            throws IOException {
        for (int seed = 1; seed <= 2; seed++) {
            double[] u = new Random(seed).doubles(ROWS + 1, -1, 1).toArray();
            Files.write(
                    folder.resolve(name + seed + ".csv"),
                    Stream.concat(
                                    Stream.of("u,y"),
                                    IntStream.rangeClosed(1, ROWS)
                                            .mapToObj(row -> u[row] + "," + label.apply(u[row], u[row - 1])))
                            .toList());
        }
        Settings settings = Settings.defaults()
                .with("data", folder.resolve(name + "1.csv").toString())
                .with("lab", folder.resolve("lab.toml").toString())
                .with("label", "y")
                .with("epochs", "0")
                .with("substeps", "4")
                .with("threads", "1");
        String[] words = options.replace("--series", "--series true").split(" ", -1);
        for (int i = 0; i < words.length; i += 2) {
            settings = settings.with(words[i].substring(2), words[i + 1]);
        }
        Model model = FITDNN.train(settings).model();
        Parameters weights = model.scheduled().parameters().copy();
        Arrays.setAll(
                weights.modulations().data,
                link -> Math.max(0.3, weights.modulations().get(link)));
        return Playback.of(
                FITDNN, model.withScheduled(model.scheduled().withParameters(weights)), folder.resolve(name + "2.csv"));
    }

    private static double[] volts(Capture of) {
        return IntStream.range(0, of.size()).mapToDouble(of::volts).toArray();
    }

    private static Measurement measure(DoubleStream volts) {
        return Measurement.of(FITDNN, playback, Capture.of(volts.toArray(), capture.step()));
    }

    @Test
    void theTwinFindsTheHiddenLoopsAndLeavesOnlyNoise() {
        for (int loop = 0; loop < 2; loop++) {
            Lab.Loop truth = bench.lab().loops().get(loop);
            Lab.Loop fitted = found.lab().loops().get(loop);
            assertThat(fitted.seconds().value())
                    .isCloseTo(
                            truth.seconds().value(), within(3 * fitted.seconds().error()));
            assertThat(fitted.gain().value())
                    .isCloseTo(truth.gain().value(), within(3 * fitted.gain().error()));
            assertThat(fitted.seconds().error()).isLessThan(5e-11);
            assertThat(fitted.gain().error()).isLessThan(0.01);
        }
        double spread = Scaling.fit(ROWS * 8, i -> new double[] {found.measured(playback.firstSlot(0) + i)})
                .spreads()[0];
        assertThat(found.misfit() * spread).isBetween(3e-4, 8e-4);
        assertThat(found.warnings()).isEmpty();
    }

    @Test
    void anotherTriggerClockAndOffsetGiveTheSameNodes() {
        int early = 5000;
        double[] volts = DoubleStream.concat(
                        DoubleStream.generate(() -> capture.volts(0)).limit(early), Arrays.stream(volts(capture)))
                .map(each -> each + 0.3)
                .toArray();
        Measurement other = Measurement.of(FITDNN, playback, Capture.of(volts, capture.step() * (1 + 3e-4)));
        assertThat(other.clockError() - found.clockError()).isCloseTo(3e-4, within(3e-6));
        assertThat(other.start() / (1 + 3e-4) - found.start()).isCloseTo(early * capture.step(), within(2e-11));
        assertThat(other.nodes().toList().get(ROWS - 1))
                .containsExactly(found.nodes().toList().get(ROWS - 1), within(2e-3));
        assertThat(other.warnings()).singleElement().asString().contains("offset of 0.30");
    }

    @Test
    void aBadRecordingIsRefusedWithItsCause() {
        double[] volts = volts(capture);
        assertThatThrownBy(() -> measure(Arrays.stream(volts).limit(volts.length / 2)))
                .hasMessageContaining("cut short: it holds");
        assertThatThrownBy(() -> measure(Arrays.stream(volts).skip(volts.length / 2)))
                .hasMessageContaining("cut short at its start");
        double top = Arrays.stream(volts).sorted().toArray()[volts.length * 9 / 10];
        assertThatThrownBy(() -> measure(Arrays.stream(volts).map(each -> Math.min(top, each))))
                .hasMessageContaining("clipped");
        assertThatThrownBy(() -> measure(Arrays.stream(volts).map(each -> -each)))
                .hasMessageContaining("upside down");
        assertThatThrownBy(() -> measure(Arrays.stream(volts).map(each -> 1000 * each)))
                .hasMessageContaining("Check its unit");
        for (String channel : List.of("drive", "M_1")) {
            assertThatThrownBy(() -> Measurement.of(
                            FITDNN, playback, Capture.of(playback.volts().get(channel), 1e-9)))
                    .hasMessageContaining("wrong channel");
        }
        Playback oneRowLess =
                Playback.of(FITDNN, playback.model(), playback.rows().steps(IntStream.range(0, ROWS - 1)));
        assertThatThrownBy(() -> Measurement.of(FITDNN, oneRowLess, capture)).hasMessageContaining("of another export");
    }

    @Test
    void aFilterThatTheEquationsLackIsNamedAndWidensTheErrors() {
        double[] volts = volts(capture);
        for (int i = 1; i < volts.length; i++) {
            volts[i] += 0.7 * (volts[i - 1] - volts[i]);
        }
        Measurement blurred = measure(Arrays.stream(volts));
        assertThat(blurred.warnings()).singleElement().asString().contains("the misfit is not noise");
        assertThat(blurred.lab().loops().get(0).gain().error())
                .isGreaterThan(3 * found.lab().loops().get(0).gain().error());
    }

    @Test
    void theCommandsWriteNodesThatGiveThePredictionsAndAModelThatScoresAsRefitted() throws IOException {
        Path export = folder.resolve("export");
        Path out = folder.resolve("measured");
        playback.save(FITDNN, export);
        Cli.ok("rehearse", export, "--lab", folder.resolve("lab.toml"), "--out", folder.resolve("scope.csv"));
        JsonNode json = Cli.json("measure", export, "--trace", folder.resolve("scope.csv"), "--threads 1 --out", out);

        double[] last = Stream.of(
                        Files.readAllLines(out.resolve("nodes.csv")).get(ROWS).split(",", -1))
                .mapToDouble(Double::parseDouble)
                .map(playback.model()
                        .scheduled()
                        .neurons()
                        .get(0)
                        .operatingPoint()
                        .orElseThrow()::signal)
                .toArray();
        List<String> predictions = Files.readAllLines(out.resolve("predictions.csv"));
        assertThat(predictions).hasSize(1 + ROWS).first().isEqualTo("row,prediction");
        assertThat(Double.parseDouble(predictions.get(ROWS).split(",", -1)[1]))
                .isCloseTo(playback.model().foldedSchedule().output(last)[0], within(1e-3));
        double refitted = json.get("refittedNmse").asDouble();
        assertThat(refitted).isLessThan(json.get("testNmse").asDouble());
        assertThat(FITDNN.evaluate(FITDNN.open(out), playback.rows()).nmse().orElseThrow())
                .isCloseTo(refitted, within(0.15 * refitted));
        assertThat(Labs.read(FITDNN, out.resolve("lab.toml"))
                        .loops()
                        .get(0)
                        .gain()
                        .value())
                .isEqualTo(json.at("/estimates/loops.1.gain/value").asDouble());
        assertThat(Cli.run("measure", export, "--trace", folder.resolve("scope.csv"), "--overwrite --out", export)
                        .code())
                .isEqualTo(2);
        assertThat(Playback.open(FITDNN, export).volts().get("drive"))
                .isEqualTo(playback.volts().get("drive"));
    }

    @Test
    void aTuningBeatsOneRefitAndResumesWhereItStopped() {
        Path place = folder.resolve("tuning");
        BenchTuning first = BenchTuning.of(FITDNN, playback.model(), playback.rows())
                .savingIn(place, false)
                .run(bench, 2);
        BenchTuning resumed = BenchTuning.resume(FITDNN, place, playback.rows(), Settings.defaults());
        assertThat(resumed.next().volts().get("M_1"))
                .isEqualTo(first.next().volts().get("M_1"));
        assertThat(resumed.run(bench, 3).captures())
                .hasSize(3)
                .startsWith(first.captures().get(0));

        Playback unseen = Playback.of(FITDNN, resumed.model(), folder.resolve("series1.csv"));
        assertThat(Measurement.of(FITDNN, unseen, bench.apply(unseen.volts()))
                        .score()
                        .orElseThrow()
                        .value())
                .isLessThan(found.refittedScore().orElseThrow().value() / 2);
        assertThatThrownBy(() -> BenchTuning.resume(FITDNN, place, unseen.rows(), Settings.defaults()))
                .hasMessageContaining("other rows");
    }

    @Test
    void aLayeredNetworkIsMeasuredAndTunedWithItsPause() throws IOException {
        Playback layered = exported(
                "classes", "--nodes 8 --layers 2 --pause 3", (u, before) -> Math.abs(u) > 0.5 ? "far" : "near");
        BenchTuning tuning =
                BenchTuning.of(FITDNN, layered.model(), layered.rows()).run(benchOf(layered), 3);
        assertThat(tuning.captures()).allMatch(each -> each.scores().get("misfit") < 0.03);
        assertThat(tuning.bestCapture().orElseThrow().scores().get("validationAccuracy"))
                .isGreaterThan(0.95);
        assertThat(tuning.captures().get(2).trainLoss())
                .isLessThan(tuning.captures().get(0).trainLoss());
    }
}
