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
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** From an oscilloscope's trace to volts that work on a {@link VoltBench}. */
class LabCommandsTest {
    private static final int NODES = 8;

    @TempDir
    static Path shared;

    private static Path model;

    @TempDir
    Path temp;

    @BeforeAll
    static void fitAndTrain() throws IOException {
        Path guess = Files.writeString(shared.resolve("guess.toml"), """
                drive = { name = "v", unit = "V" }
                output = { formula = "level * cos(pi * (w - v_peak) / (2 * v_pi))^2", unit = "V" }
                states = { mean = "(v - mean) / 0.3e-6", w = "(v - mean - w) / tau" }
                [parameters]
                tau = { value = 1e-9, fit = true }
                v_pi = { value = 0.5, unit = "V", fit = true }
                v_peak = { value = -0.2, unit = "V", fit = true }
                level = { value = 0.35, unit = "V", fit = true }
                """);
        Cli.ok(
                "fit",
                guess,
                "--drive 2 --response 3 --interpolation linear --data",
                trace(),
                "--out",
                shared.resolve("fit"));
        String loop = """
                [[loops]]
                name = "%s"
                seconds = %s
                gain = %s
                control = { formula = "cos(pi * v / 8)^2", min = 0, max = 4 }
                extinction-db = 25.2
                """;
        Path lab = Files.writeString(
                shared.resolve("lab.toml"),
                """
                device = "fit/device.toml"
                generator = { sample-rate = 1e9, samples-per-slot = 3, bits = 8, bandwidth = 796e6 }
                scope = { noise = 2e-3 }
                """
                        + loop.formatted("long</script>", VoltBench.DELAYS[0], VoltBench.GAINS[0])
                        + loop.formatted("short", VoltBench.DELAYS[1], VoltBench.GAINS[1]));
        model = shared.resolve("run");
        Cli.ok(
                "train --series --label y --polish 8 --nodes " + NODES + " --lab",
                lab,
                "--data",
                rows(900, 1),
                "--out",
                model);
    }

    /** The generator's own output on one channel, and the light behind 3 ns of cable on the other. */
    private static Path trace() throws IOException {
        double[] levels = new Random(1).doubles(60, -0.25, 0.25).toArray();
        double[] drive = IntStream.range(0, 180).mapToDouble(i -> levels[i / 3]).toArray();
        VoltBench bench = new VoltBench(drive, List.of());
        return Files.write(
                shared.resolve("trace.csv"),
                Stream.concat(Stream.of("time,CH1,CH2"), IntStream.range(0, 895).mapToObj(i -> {
                            double before = i < 15 ? 0 : levels[i / 15 - 1];
                            double played = levels[i / 15] + (before - levels[i / 15]) * Math.exp(-(i % 15));
                            return i * 0.2e-9 + "," + played + "," + bench.scope(i * 0.2e-9 - 3e-9);
                        }))
                        .toList());
    }

    /** The target needs the two inputs before, and a product. */
    private static Path rows(int count, int seed) throws IOException {
        double[] u = new Random(seed).doubles(count + 2, -1, 1).toArray();
        return Files.write(
                shared.resolve("rows-" + count + "-" + seed + ".csv"),
                Stream.concat(
                                Stream.of("u,y"),
                                IntStream.range(0, count).mapToObj(t -> u[t + 2] + "," + (u[t] + u[t + 2] * u[t + 1])))
                        .toList());
    }

    private static double[] column(Path file, int skipped, int column) throws IOException {
        return Files.readAllLines(file).stream()
                .skip(skipped)
                .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[column]))
                .toArray();
    }

    @Test
    void theVoltsScoreOnTheBenchWhatTheExportExpects() throws IOException {
        Path rows = rows(600, 2);
        JsonNode bench = Cli.json("export", model, "--format volts --devices 3 --input", rows, "--out", temp);
        VoltBench played = new VoltBench(
                column(temp.resolve("drive.csv"), 0, 0),
                List.of(column(temp.resolve("M_1.csv"), 0, 0), column(temp.resolve("M_2.csv"), 0, 0)));
        double[] weights = column(temp.resolve("readout.csv"), 1, 2);
        double[] targets = column(rows, 1, 1);
        int[] scored =
                IntStream.range(bench.get("washout").asInt(), targets.length).toArray();
        double start = bench.get("firstRowSample").asInt() / VoltBench.SAMPLE_RATE;
        double mean =
                Arrays.stream(scored).mapToDouble(row -> targets[row]).average().orElseThrow();
        double error = 0;
        double variance = 0;
        for (int row : scored) {
            double prediction = weights[NODES];
            for (int node = 0; node < NODES; node++) {
                prediction += weights[node] * played.scope(start + (row * NODES + node + 1) * 3e-9);
            }
            error += Math.pow(prediction - targets[row], 2);
            variance += Math.pow(targets[row] - mean, 2);
        }
        assertThat(bench.at("/expected/samples").asInt()).isEqualTo(scored.length);
        assertThat(error / variance)
                .isLessThan(0.04)
                .isCloseTo(bench.at("/expected/testNmse").asDouble(), withinPercentage(25));
        assertThat(bench.get("slope").asDouble()).isCloseTo(-0.4 * Math.PI * 10 / 9, withinPercentage(5));
        assertThat(Files.readString(temp.resolve("build.html"))).contains("long\\u003c/script>");
    }

    @ParameterizedTest
    @CsvSource({
        "keysight-m8195a, csv, 3, 0, 1, 256",
        "keysight-33600, arb, 9, 0, 32767, 1",
        "tektronix-awg70000, txt, 0, 0, 1, 2",
        "zurich-hdawg, csv, 0, 0, 1, 16",
        "siglent-sdg, csv, 13, 1, 0, 1",
        "red-pitaya, csv, 0, 0, 1, 16384"
    })
    void anInstrumentsFileGivesTheSameVoltsAtItsAmplitudeAndOffset(
            String name, String extension, int head, int column, double fullScale, int multiple) throws IOException {
        JsonNode bench = Cli.json(
                "export",
                model,
                "--format volts --devices 0 --instrument " + name,
                "--input",
                rows(20, 3),
                "--out",
                temp);
        JsonNode set = bench.at("/instrument/channels/M_2");
        double[] values = column(temp.resolve(name).resolve("M_2." + extension), head, column);
        double[] volts = Arrays.stream(values)
                .map(value -> fullScale == 0
                        ? value
                        : set.get("offset").asDouble() + set.get("amplitude").asDouble() / 2 * value / fullScale)
                .toArray();
        assertThat(volts).containsExactly(column(temp.resolve("M_2.csv"), 0, 0), within(1e-4));
        assertThat(volts.length % multiple).isZero();
        assertThat(volts[volts.length - 1]).as("shut").isCloseTo(4, within(1e-4));
    }

    @Test
    void aWaveformThatIsTooLongIsRefusedWithTheRowsThatFit() throws IOException {
        String export =
                "export " + model + " --format volts --devices 0 --instrument red-pitaya --out " + temp + " --input";
        int fit = Integer.parseInt(
                Cli.run(export, rows(900, 1)).err().replaceFirst("(?s).*first (\\d+) rows fit.*", "$1"));
        assertThat(Cli.run(export, rows(fit + 1, 1)).code()).isNotZero();
        assertThat(Cli.json(export, rows(fit, 1)).get("samples").asInt()).isEqualTo(16_384);
    }

    @ParameterizedTest
    @CsvSource({
        "--format awg, use export --format volts",
        "--format volts, name the rows to play",
        "--format volts --bits 12, the lab file decides --bits",
        "--instrument red-pitaya, belongs to --format volts"
    })
    void whatDoesNotGoWithALabIsRefused(String options, String message) {
        assertThat(Cli.run("export", model, options, "--out", temp.resolve("out"))
                        .err())
                .contains(message);
    }
}
