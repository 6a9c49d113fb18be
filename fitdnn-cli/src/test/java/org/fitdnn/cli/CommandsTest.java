package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandsTest {
    @TempDir
    static Path temp;

    private static Path table;
    private static Path run;
    private static JsonNode trained;

    @BeforeAll
    static void train() throws IOException {
        table = Cli.table(temp.resolve("my table.csv"));
        run = temp.resolve("a run");
        trained = Cli.json("train --nodes 8 --loops 5 --epochs 30 --data", table, "--out", run);
    }

    private static double[][] rows(Path csv) throws IOException {
        return Files.readAllLines(csv).stream()
                .skip(1)
                .map(line -> Stream.of(line.split(","))
                        .mapToDouble(cell -> cell.matches("[a-z]*") ? 0 : Double.parseDouble(cell))
                        .toArray())
                .toArray(double[][]::new);
    }

    @Test
    void aRunFolderHoldsWhatIsNeededToScoreAndRepeatIt() throws IOException {
        JsonNode metrics = Cli.parse(Files.readString(run.resolve("metrics.json")));
        assertThat(metrics.get("testAccuracy").asDouble())
                .isGreaterThan(0.8)
                .isEqualTo(trained.get("testAccuracy").asDouble());
        assertThat(metrics.at("/epochs/29").fieldNames())
                .toIterable()
                .containsExactly("epoch", "trainLoss", "testAccuracy", "trainSeconds", "scoreSeconds");
        JsonNode scored = Cli.json("evaluate", run);
        assertThat(scored.get("testAccuracy")).isEqualTo(metrics.get("testAccuracy"));
        assertThat(Arrays.stream(Cli.numbers(scored.get("confusion"))).sum()).isEqualTo(40);
        Cli.ok("train --config", run.resolve("config.toml"), "--threads 1 --out", temp.resolve("again"));
        assertThat(temp.resolve("again/model.safetensors")).hasSameBinaryContentAs(run.resolve("model.safetensors"));
    }

    @Test
    void optionsOverrideTheConfigWhichOverridesThePreset() throws IOException {
        Path config = Files.writeString(
                temp.resolve("own.toml"), "preset = 'paper'\nnodes = 6\ntheta = 2\ndelays = [3, 6]\nepochs = 1\n");
        Cli.ok("train --theta 0.25 --config", config, "--data", table, "--out", temp.resolve("layered"));
        assertThat(Files.readString(temp.resolve("layered/config.toml")))
                .contains("nodes = 6", "theta = 0.25", "loops = 2", "estimator = 'backprop'");
    }

    @Test
    void predictMatchesColumnsByNameAndKeepsTextAsText() throws IOException {
        Path other = Files.writeString(temp.resolve("new.csv"), "V;u\n100;2,5\n100;-2,5\n");
        assertThat(Cli.ok("predict", run, other).out().lines())
                .hasSize(3)
                .satisfiesExactly(
                        header -> assertThat(header).isEqualTo("file,row,prediction,p(</script><b>),p(=1+1)"),
                        first -> assertThat(first).contains(",1,'=1+1,"),
                        second -> assertThat(second).contains(",2,</script><b>,"));
        assertThat(Cli.run("evaluate", run, "--data", other).err()).contains("needs labels");
    }

    @Test
    void picturesThatAreInvertedOrUnscaledAreNoticed() throws IOException {
        Cli.ok("train --samples 300 --epochs 1 --nodes 8 --out", temp.resolve("clothes"));
        BufferedImage white = new BufferedImage(50, 40, BufferedImage.TYPE_INT_ARGB);
        ImageIO.write(white, "png", temp.resolve("white.png").toFile());
        assertThat(Cli.ok("predict", temp.resolve("clothes"), temp.resolve("white.png"))
                        .err())
                .contains("brightness", "--invert");
        assertThat(Cli.ok("predict --invert", temp.resolve("clothes"), temp.resolve("white.png"))
                        .err())
                .isEmpty();
        Path bytes = Files.writeString(temp.resolve("bytes.csv"), "255" + ",0".repeat(783));
        assertThat(Cli.ok("simulate", temp.resolve("clothes"), "--input", bytes).err())
                .contains("divide it by 255");
    }

    @Test
    void dataSaysWhatWasReadWithoutSplitting() {
        JsonNode read = Cli.json("data", table);
        assertThat(read.has("test")).isFalse();
        assertThat(read.at("/train/samples").asInt()).isEqualTo(200);
        assertThat(read.at("/train/mean").asDouble()).isCloseTo(50, within(0.2));
        assertThat(read.at("/train/classCounts").fieldNames()).toIterable().containsExactly("</script><b>", "=1+1");
    }

    @Test
    void aTraceObeysTheDelayEquation() throws IOException {
        Path input = Files.writeString(temp.resolve("u.csv"), "0.4,101");
        Cli.ok("simulate", run, "--input", input, "--trace-points 50 --trace", temp.resolve("trace.csv"));
        double[][] trace = rows(temp.resolve("trace.csv"));
        assertThat(trace).hasDimensions(16 * 50 + 1, 11);
        for (int k = 25; k < 800; k += 50) {
            assertThat((trace[k + 1][2] - trace[k - 1][2]) / 0.02)
                    .isCloseTo(-trace[k][2] + Math.sin(trace[k][3]), within(1e-3));
        }
    }

    @Test
    void exportedWaveformsGiveThePredictionsInASeparateSolver() throws IOException {
        Path input = Files.writeString(temp.resolve("one.csv"), "0.1,99");
        Path out = temp.resolve("waves");
        JsonNode bench = Cli.json(
                "export",
                run,
                "--format waveforms --time-unit 1e-6 --sample-rate 4e9 --bits 20 --input",
                input,
                "--out",
                out);
        assertThat(bench.at("/budget/latencySeconds").asDouble()).isCloseTo(16 * 0.5e-6, withinPercentage(1e-9));
        assertThat(bench.at("/budget/splittingLossDb").asDouble()).isCloseTo(6.99, within(0.01));
        double[][] waves = rows(out.resolve("waveforms.csv"));
        double[][] loops = rows(out.resolve("delays.csv"));
        double[] x = new double[waves.length + 1];
        for (int k = 0; k < waves.length; k++) {
            double a = waves[k][1] + waves[k][2];
            for (int d = 0; d < loops.length; d++) {
                a += waves[k][3 + d] * x[Math.max(0, k - (int) Math.round(loops[d][2] * 4e9))];
            }
            x[k + 1] = x[k] + (Math.sin(a) - x[k]) / (4e9 * 1e-6);
        }
        double difference = 0;
        for (double[] node : rows(out.resolve("readout.csv"))) {
            difference += (node[2] - node[3]) * (node[0] == 0 ? 1 : x[(int) Math.round(node[1] * 4e9)]);
        }
        assertThat(1 / (1 + Math.exp(-difference)))
                .isCloseTo(Cli.json("predict", run, input).at("/0/output/0").asDouble(), within(1e-3));
        assertThat(loops[0][3]).isCloseTo(loops[0][1] * 0.5e-6 / 4.893e-9, withinPercentage(1e-9));
    }

    @Test
    void aProfileFileGivesDevicesAndABudget() throws IOException {
        Path profile =
                Files.writeString(temp.resolve("bench.toml"), "[loops]\ngain-error = 0.1\n[readout]\nnoise = 2\n");
        JsonNode scored = Cli.json("evaluate", run, "--devices 4 --hardware", profile);
        assertThat(scored.get("devices")).hasSize(4);
        assertThat(scored.get("budget").findValuesAsText("impairment"))
                .containsExactly("loops.gain-error", "readout.noise");
        assertThat(scored.at("/budget/1/cost").asDouble()).isGreaterThan(0.1);
        Cli.ok("train --epochs 1 --device 2 --init", run, "--hardware", profile, "--out", temp.resolve("tuned"));
        assertThat(Files.readString(temp.resolve("tuned/config.toml"))).contains("hardware.readout.noise", "nodes = 8");
    }

    @Test
    void aMeasuredNeuronNeedsItsFileOnlyOnce() throws IOException {
        Path curve = Files.write(
                temp.resolve("curve.csv"),
                IntStream.rangeClosed(-30, 30)
                        .mapToObj(i -> i / 10.0 + "," + Math.tanh(i / 10.0))
                        .toList());
        JsonNode result = Cli.json(
                "train --nodes 8 --epochs 5 --neuron measured:" + curve,
                "--data",
                table,
                "--out",
                temp.resolve("measured"));
        Files.delete(curve);
        assertThat(Cli.json("evaluate", temp.resolve("measured")).get("testAccuracy"))
                .isEqualTo(result.get("testAccuracy"));
    }

    @Test
    void crossValidationReportsEachFold() {
        assertThat(Cli.json("train --nodes 4 --epochs 2 --folds 3 --data", table, "--out", temp.resolve("folds"))
                        .get("folds"))
                .hasSize(3);
        assertThat(Cli.run("evaluate", temp.resolve("folds")).err()).contains("fold-1");
    }

    @Test
    void pluginsAreListedAndChecked() {
        assertThat(Cli.ok("list").out()).contains("mach-zehnder", "extinction-db=25.0", "trapezoid", "readout.noise");
        assertThat(Cli.ok("check-plugin mackey-glass:p=7").out())
                .contains("derivative")
                .doesNotContain("FAIL");
        assertThat(Cli.run("check-plugin expr:log(a)"))
                .matches(result -> result.code() == 1 && result.out().contains("NaN at a = "));
        assertThat(Cli.ok("completion").out()).contains("--nodes", "check-plugin");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "train --loops 200|199",
                "train --theta -1|theta",
                "train --neuron sinn|sin",
                "train --data nowhere.csv|nowhere.csv",
                "train --epoch 3|--epochs",
                "train --config nowhere.toml|nowhere.toml",
                "evaluate nowhere|nowhere",
                "train --resume nowhere|no run",
                "list --plugins nowhere.jar|nowhere.jar",
                "trian|train",
                "reproduce teta|theta"
            })
    void badInputGetsAShortErrorAndExitCodeTwo(String command, String cause) {
        Cli result = command.startsWith("train") && !command.contains("resume")
                ? Cli.run(command, "--out", temp.resolve("refused"))
                : Cli.run(command);
        assertThat(result.code()).isEqualTo(2);
        assertThat(result.out()).isEmpty();
        assertThat(temp.resolve("refused")).doesNotExist();
        assertThat(result.err()).contains(cause).doesNotContain("Exception");
        assertThat(result.err().lines()).hasSizeBetween(1, 2);
    }

    @Test
    void anExistingRunIsKept() throws IOException {
        byte[] model = Files.readAllBytes(run.resolve("model.safetensors"));
        assertThat(Cli.run("train --data", table, "--out", run).code()).isEqualTo(2);
        assertThat(Cli.run("train --epochs 40 --resume", run).err()).contains("epochs cannot change");
        assertThat(run.resolve("model.safetensors")).hasBinaryContent(model);
    }
}
