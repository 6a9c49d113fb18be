package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.cli.internal.report.CurveSection;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class DeviceCommandsTest {
    private static final DoubleUnaryOperator MODULATOR = volts -> 0.5 + 0.5 * Math.sin((volts - 0.5) / 1.25);

    @TempDir
    Path temp;

    /** A modulator with v_pi = 3.5 V before a detector with a rise time of 2 ns, under a held random drive. */
    private Path trace() throws IOException {
        Random random = new Random(1);
        List<String> lines = new ArrayList<>(List.of("time,v,y"));
        double y = 1;
        for (int i = 0; i < 600; i++) {
            double v = 4 * random.nextDouble();
            lines.add(i * 1e-9 + "," + v + "," + (y + 0.002 * random.nextGaussian()));
            y += (Math.pow(Math.cos(Math.PI * v / 7), 2) - y) * -Math.expm1(-0.5);
        }
        return Files.write(temp.resolve("scope.csv"), lines);
    }

    private Path detector() throws IOException {
        return Files.writeString(temp.resolve("detector.toml"), """
                drive = { name = "v", unit = "</script>" }\r
                output = "y"   # 20 °C\r
                parameters = { tau = { value = 5e-9, fit = true }, v_pi = { value = 5, fit = true } }\r
                states.y = "(cos(pi * v / (2 * v_pi))^2 - y) / tau"\r
                """, StandardCharsets.UTF_16);
    }

    private Path curve(DoubleUnaryOperator up, DoubleUnaryOperator down) throws IOException {
        return Files.write(
                temp.resolve("curve.csv"),
                IntStream.range(0, 400)
                        .mapToObj(i -> {
                            double volts = 6 - 0.06 * Math.abs(i - 200);
                            return volts + "," + (i < 200 ? up : down).applyAsDouble(volts);
                        })
                        .toList());
    }

    private JsonNode probe(String neuron) {
        return Cli.json("probe", neuron, "--out", temp.resolve("probe"));
    }

    @Test
    void aTraceBecomesANetworkThatNeedsNoFile() throws IOException {
        Path fitted = temp.resolve("fit/device.toml");
        Object[] fit = {
            "fit",
            detector(),
            "--data",
            trace(),
            "--drive v --response y --test-rows 500: --settle 5 --out",
            temp.resolve("fit")
        };
        JsonNode found = Cli.json(fit);
        assertThat(found.at("/parameters/tau/value").asDouble()).isCloseTo(2e-9, withinPercentage(0.5));
        assertThat(found.at("/parameters/v_pi/value").asDouble())
                .isCloseTo(3.5, within(3 * found.at("/parameters/v_pi/error").asDouble()));
        assertThat(found.get("testRmse").asDouble()).isCloseTo(0.002, withinPercentage(20));
        assertThat(fitted).content(StandardCharsets.UTF_8).contains("# 20 °C");
        assertThat(temp.resolve("fit/report.html")).content().contains("\"size\":500", "\\u003c/script>");
        assertThat(Cli.run(fit).err()).contains("add --overwrite");

        JsonNode point = probe("device:" + fitted).get("operatingPoint");
        assertThat(point.get("bias").asDouble()).isCloseTo(1.75, within(0.02));
        assertThat(point.get("time-unit").asDouble()).isCloseTo(2e-9, withinPercentage(1));

        Path run = temp.resolve("run");
        JsonNode trained = Cli.json(
                "train --nodes 6 --epochs 3 --data",
                Cli.table(temp.resolve("t.csv")),
                "--neuron device:" + fitted,
                "--out",
                run);
        Files.delete(fitted);
        assertThat(Cli.json("evaluate", run).get("testAccuracy")).isEqualTo(trained.get("testAccuracy"));
        Cli.ok("train --epochs 1 --hardware optoelectronic --init", run, "--out", temp.resolve("more"));
        assertThat(Settings.read(temp.resolve("more/config.toml")).get(Options.NEURON))
                .isEqualTo(Settings.read(run.resolve("config.toml")).get(Options.NEURON));
    }

    @Test
    void aTimeColumnInNanosecondsIsReadInSeconds() throws IOException {
        List<String> lines = new ArrayList<>(Files.readAllLines(trace()));
        IntStream.range(0, lines.size())
                .forEach(i -> lines.set(i, lines.get(i).replaceFirst("^[^,]*", i == 0 ? "time (ns)" : "" + 2 * i)));
        JsonNode found = Cli.json(
                "fit",
                detector(),
                "--time 1 --drive v --response y --out",
                temp.resolve("fit"),
                "--data",
                Files.write(temp.resolve("ns.csv"), lines));
        assertThat(found.at("/parameters/tau/value").asDouble()).isCloseTo(4e-9, withinPercentage(0.5));
    }

    @Test
    void unevenStepsAreFollowed() throws IOException {
        // A ramp through a low-pass of 1 ms gives t − τ (1 − e^{−t/τ}), in steps that grow tenfold.
        Path device = Files.writeString(temp.resolve("rc.toml"), """
                drive = "u"
                output = "y"
                parameters = { tau = { value = 3e-3, fit = true }, k = { value = 2, fit = true } }
                states.y = { rate = "(k * u - y) / tau", initial = 0 }
                """);
        Path steps = Files.write(
                temp.resolve("steps.txt"),
                Stream.concat(
                                Stream.of("time\tV(in)\tV(out)"),
                                IntStream.range(0, 80)
                                        .mapToDouble(i -> i < 50 ? 2e-5 * i : 1e-3 + 2e-4 * (i - 50))
                                        .mapToObj(t -> t + "\t" + t + "\t" + (t + 1e-3 * Math.expm1(-t / 1e-3))))
                        .toList());
        JsonNode found = Cli.json("fit", device, "--drive 2 --response 3 --data", steps, "--out", temp.resolve("fit"));
        assertThat(found.at("/parameters/tau/value").asDouble()).isCloseTo(1e-3, withinPercentage(1e-3));
        assertThat(found.at("/parameters/k/value").asDouble()).isCloseTo(1, withinPercentage(1e-3));
    }

    @Test
    void aMistakeInTheFileToFitIsNamedOnce() {
        assertThat(Cli.run("fit", temp.resolve("none.toml"), "--drive 1 --response 2 --data x.csv")
                        .err())
                .startsWith("error: device equations: " + temp.resolve("none.toml"));
    }

    @Test
    void timesThatStandStillAndWrongRowsAreRefused() throws IOException {
        List<String> lines = new ArrayList<>(Files.readAllLines(trace()));
        lines.add(300, lines.get(300));
        String fit = "fit " + detector() + " --drive v --response y --out " + temp.resolve("fit") + " --data";
        assertThat(Cli.run(fit, Files.write(temp.resolve("twice.csv"), lines), "--time time")
                        .err())
                .contains("the times must rise, but row 300");
        assertThat(Cli.run(fit, trace(), "--time time --rows 0:601").err()).contains("0:600");
        assertThat(temp.resolve("fit")).doesNotExist();
    }

    @ParameterizedTest
    @ValueSource(strings = {"microring", "mems", "memristor"})
    void theExamplesPassTheirChecks(String name) {
        assertThat(Cli.json("check-plugin device:../devices/" + name + ".toml")
                        .get("passed")
                        .asBoolean())
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-3, 1, 1e3})
    void aMeasuredModulatorBecomesTheSineInAnyUnit(double peak) throws IOException {
        DoubleUnaryOperator scaled = volts -> peak * MODULATOR.applyAsDouble(volts);
        JsonNode found = probe("measured:" + curve(scaled, scaled));
        assertThat(found.at("/operatingPoint/bias").asDouble()).isCloseTo(0.5, within(0.03));
        assertThat(found.at("/operatingPoint/drive-scale").asDouble()).isCloseTo(1.25, withinPercentage(1));
        assertThat(found.at("/operatingPoint/output-scale").asDouble()).isCloseTo(2 / peak, withinPercentage(1));
        assertThat(found.get("warnings")).isEmpty();
    }

    @Test
    void ofTwoMeasuredFlanksTheOneWithMoreRoomIsChosen() throws IOException {
        DoubleUnaryOperator flanks = volts -> Math.cos((volts - 0.6) / 1.25);
        assertThat(probe("measured:" + curve(flanks, flanks))
                        .at("/operatingPoint/bias")
                        .asDouble())
                .isCloseTo(0.6 - 1.25 * Math.PI / 2, withinPercentage(3));
    }

    @Test
    void doubtfulCurvesGetAWarning() throws IOException {
        assertThat(probe("measured:" + curve(MODULATOR, volts -> MODULATOR.applyAsDouble(volts + 0.3)))
                        .at("/warnings/0")
                        .asText())
                .contains("hysteresis");
        DoubleUnaryOperator narrowDip = volts -> 1 - 1 / (1 + Math.pow(volts / 0.05, 2));
        assertThat(probe("measured:" + curve(narrowDip, narrowDip))
                        .at("/warnings/0")
                        .asText())
                .contains("fits poorly");
        Random random = new Random(1);
        DoubleUnaryOperator noisy = volts -> MODULATOR.applyAsDouble(volts) + 0.03 * random.nextGaussian();
        assertThat(probe("measured:" + curve(noisy, noisy)).get("warnings")).isEmpty();
    }

    @Test
    void activationsOutsideTheMeasuredRangeGetAWarning() {
        Neuron curve = Fitdnn.create().catalog().create(Neuron.class, "measured:spline=-2;2;0;1;3;2;2,drive-scale=2");
        assertThat(CurveSection.of(curve, new double[] {-0.9, 0, 0.9})).doesNotContainKey("warning");
        Map<String, Object> section = CurveSection.of(curve, new double[] {-1.1, -0.9, 0, 0.9, 3});
        assertThat(String.valueOf(section.get("warning"))).startsWith("40 % of a(t) lies outside the measured range");
    }

    @Test
    void theColumnsOfAWiderTableCanBeChosen() throws IOException {
        Path table = Files.write(
                temp.resolve("wide.csv"),
                IntStream.rangeClosed(-41, 40)
                        .mapToObj(i -> i < -40 ? "power,kelvin,volts" : Math.sin(i / 10.0) + ",293.5," + i / 5.0)
                        .toList());
        assertThat(Cli.run("probe measured:" + table).err())
                .contains("drive=1,response=3")
                .doesNotContain("--label");
        assertThat(probe("measured:" + table + ",drive=volts,response=1")
                        .at("/operatingPoint/drive-scale")
                        .asDouble())
                .isCloseTo(2, withinPercentage(1));
    }

    @Test
    void aCurveMayHaveRemarksGapsAndADoubtfulComma() throws IOException {
        Path table = Files.write(
                temp.resolve("remarks.csv"),
                IntStream.rangeClosed(-32, 30)
                        .mapToObj(i -> i == -32
                                ? "remark\tvolts\tpower"
                                : "seen\t" + (i + 40) + ",000\t"
                                        + (i == -31 ? "" : Math.round(1e4 * Math.sin(i / 10.0))))
                        .toList());
        assertThat(Cli.run("probe measured:" + table).err())
                .contains("decimal=point or comma")
                .doesNotContain("--decimal");
        assertThat(probe("measured:" + table + ",decimal=comma")
                        .at("/operatingPoint/bias")
                        .asDouble())
                .isCloseTo(40, withinPercentage(1));
    }

    @Test
    void adviceOnATraceNamesTheOptionsOfFit() throws IOException {
        Path trace = Files.writeString(temp.resolve("slip.csv"), "time,v,y\n0,1.5,2\n1,oops,3\n2,2.5,4\n");
        assertThat(Cli.run("fit", detector(), "--drive v --response y --data", trace, "--out", temp.resolve("fit"))
                        .err())
                .contains("'oops'", "--response and --drive");
    }

    @Test
    void withJsonAnErrorIsAnObject() {
        for (String command : List.of("probe sine --json", "probe sin --no-such-option --json")) {
            Cli failed = Cli.run(command);
            assertThat(failed.code()).isEqualTo(2);
            assertThat(failed.err())
                    .contains("error: " + Cli.parse(failed.out()).get("error").asText());
        }
        assertThat(Cli.run("probe sine").out()).isEmpty();
    }

    @Test
    void runningOutOfMemorySaysWhatToAskFor() throws IOException {
        Process process = Cli.process(
                        "-Xmx32m",
                        "fit",
                        detector(),
                        "--drive 1 --response 2 --sample-rate 1e9 --out",
                        temp.resolve("fit"),
                        "--data",
                        Files.writeString(temp.resolve("long.csv"), "1,2\n3,4\n".repeat(250_000)))
                .start();
        assertThat(process.errorReader().lines()).anyMatch(line -> line.contains("FITDNN_OPTS=-Xmx1g"));
    }
}
