package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the commands say about a forecast, and about each output of a series. */
class ForecastTest {
    private static final String SMALL =
            "--nodes 8 --epochs 0 --polish 0 --ridge 1e-6 --washout 10 --window 40 --threads 1";

    @TempDir
    private Path folder;

    private Path csv(String name, String header, int rows, IntFunction<String> row) throws IOException {
        return Files.write(
                folder.resolve(name),
                Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row))
                        .toList());
    }

    /** Runs a command, and adds its log to what it says on standard error. */
    private static Cli logged(Object... parts) {
        PrintStream original = System.err;
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        System.setErr(new PrintStream(log, true, StandardCharsets.UTF_8));
        try {
            Cli result = Cli.ok(parts);
            return new Cli(result.code(), result.out(), result.err() + log.toString(StandardCharsets.UTF_8));
        } finally {
            System.setErr(original);
        }
    }

    private Path sineBesideNoise(String name, double sine, double noise) throws IOException {
        Random random = new Random(1);
        return csv(
                name,
                "sine,noise,level",
                400,
                row -> sine * Math.sin(0.3 * row) + "," + noise * random.nextGaussian() + ",7");
    }

    @Test
    void eachOutputHasItsOwnNmseInAnyUnit() throws IOException {
        String options = SMALL + " --horizon 1 --features sine,noise --label sine,noise,level --data";
        Path run = folder.resolve("run");
        Path data = sineBesideNoise("a.csv", 1000, 1);
        JsonNode trained = Cli.json("train", options, data, "--out", run);
        JsonNode other =
                Cli.json("train", options, sineBesideNoise("b.csv", 1, 1000), "--out", folder.resolve("other"));

        double[] each = Cli.numbers(trained.get("testNmseByOutput"));
        assertThat(each[0]).isLessThan(each[1] / 5);
        assertThat(trained.get("testNmseByOutput").get(2).isNull()).isTrue();
        assertThat(trained.get("testNmse").asDouble()).isCloseTo((each[0] + each[1]) / 2, within(1e-12));
        assertThat(Cli.numbers(other.get("testNmseByOutput"))).containsExactly(each, within(1e-4));
        for (JsonNode json :
                List.of(Cli.parse(Files.readString(run.resolve("metrics.json"))), Cli.json("evaluate", run))) {
            assertThat(json.get("outputs").toString()).isEqualTo("[\"sine\",\"noise\",\"level\"]");
            assertThat(json.get("testNmseByOutput")).isEqualTo(trained.get("testNmseByOutput"));
            assertThat(json.get("lastValueNmse")).isNotNull().isEqualTo(trained.get("lastValueNmse"));
        }
        assertThat(Cli.ok("evaluate", run).out())
                .contains("test NMSE of sine: 0.", "test NMSE of level: none", "last value NMSE: ");

        JsonNode folds = Cli.json("train --folds 2", options, data, "--out", folder.resolve("folds"));
        double[] byOutput = Cli.numbers(folds.get("validationNmseByOutput"));
        assertThat((byOutput[0] + byOutput[1]) / 2)
                .isCloseTo(folds.get("validationNmse").asDouble(), within(1e-12));
    }

    @Test
    void aStudyHasAColumnForEachOutput() throws IOException {
        Path study = Files.writeString(
                folder.resolve("study.toml"),
                "task = 'lorenz:train=400,test=100'\nnodes = 4\npolish = 1\n[grid]\nseed = [1]\n");
        Cli.ok("sweep", study, "--out", folder.resolve("study"));

        List<String> lines = Files.readAllLines(folder.resolve("study/results.csv"));
        List<String> header = List.of(lines.get(0).split(","));
        ToDoubleFunction<String> cell = key -> Double.parseDouble(lines.get(1).split(",")[header.indexOf(key)]);
        assertThat(header).contains("lastValueNmse", "heldOutLoss");
        assertThat(Stream.of("testNmse[x]", "testNmse[y]", "testNmse[z]")
                                .mapToDouble(cell)
                                .sum()
                        / 3)
                .isCloseTo(cell.applyAsDouble("testNmse"), withinPercentage(1e-6));
    }

    @Test
    void aForecastThatLosesToTheLastValueSaysSo() throws IOException {
        Random random = new Random(2);
        double[] values = IntStream.range(0, 501)
                .mapToDouble(row -> row + 0.1 * random.nextGaussian())
                .toArray();
        Path run = folder.resolve("run");
        Path data = csv("trend.csv", "level", values.length, row -> "" + values[row]);
        Cli trained = logged("train --json --horizon 1", SMALL.replace("1e-6", "0.01"), "--data", data, "--out", run);

        // The last 100 of 500 rows are the test, and 10 of them the washout.
        double[] targets = Arrays.copyOfRange(values, 411, 501);
        double mean = Arrays.stream(targets).average().orElseThrow();
        double expected = IntStream.range(411, 501)
                        .mapToDouble(row -> Math.pow(values[row] - values[row - 1], 2))
                        .sum()
                / Arrays.stream(targets).map(value -> Math.pow(value - mean, 2)).sum();
        assertThat(Cli.parse(trained.out()).get("lastValueNmse").asDouble()).isCloseTo(expected, within(1e-12));
        String warning = "repeating the last value beats this forecast";
        assertThat(List.of(trained.err(), Cli.ok("evaluate", run).err())).allMatch(text -> text.contains(warning));
        assertThat(Files.readString(run.resolve("report.html")).contains(warning))
                .isTrue();
    }

    @Test
    void aFreeRunIsWhatPredictForecasts() throws IOException {
        IntFunction<String> sine = row -> "" + Math.sin(0.3 * row);
        Path run = folder.resolve("run");
        Cli trained = logged(
                "train --horizon 2 --augment noise:sigma=0.1",
                SMALL,
                "--data",
                csv("sine.csv", "s", 400, sine),
                "--out",
                run);
        assertThat(trained.err()).doesNotContain("last value");

        // These 32 values have room for one run: 12 are known, and 20 are forecast.
        Path known = csv("known.csv", "s", 12, row -> sine.apply(row + 1000));
        Path whole = csv("whole.csv", "s", 32, row -> sine.apply(row + 1000));
        JsonNode lines = Cli.json("predict", run, known, "--forecast 18");
        JsonNode scored = Cli.json("evaluate", run, "--forecast 20 --data", whole);

        double[] targets = IntStream.range(1002, 1032)
                .mapToDouble(row -> Math.sin(0.3 * row))
                .toArray();
        double mean = Arrays.stream(targets).average().orElseThrow();
        double spread = Math.sqrt(
                Arrays.stream(targets).map(y -> Math.pow(y - mean, 2)).average().orElseThrow());
        assertThat(scored.get("freeRuns").asInt()).isOne();
        assertThat(scored.get("forecastNrmse")).hasSize(20);
        for (int step = 0; step < 20; step++) {
            double error = Cli.numbers(lines.get(10 + step).get("output"))[0] - targets[10 + step];
            assertThat(scored.get("forecastNrmse").get(step).asDouble())
                    .isCloseTo(Math.abs(error) / spread, withinPercentage(1e-6));
        }
        assertThat(Cli.run("evaluate", run, "--forecast 21 --data", whole).err())
                .contains("room for a free run of 20 steps");

        JsonNode noisy = Cli.json(
                "evaluate",
                run,
                "--forecast 20 --set hardware.readout.noise=0.1 --devices 2 --no-budget --data",
                whole);
        assertThat(noisy.get("freeRuns").asInt()).isEqualTo(2);
        assertThat(noisy.get("forecastNrmse")).isNotEqualTo(scored.get("forecastNrmse"));
    }

    @Test
    void gaussNewtonShowsItsStepsAndTheReportDoesNotRefitThem() throws IOException {
        Path run = folder.resolve("run");
        Cli trained = Cli.ok(
                "train --json --task mackey-glass:train=400,test=100 --nodes 6 --polish 2 --threads 1 --out", run);
        JsonNode json = Cli.parse(trained.out());

        assertThat(trained.err())
                .contains("step 1/2  loss ", "step 2/2  loss ")
                .contains(String.format(
                        Locale.ROOT,
                        "held-out loss %.4g  test MSE",
                        json.at("/epochs/1/heldOutLoss").asDouble()))
                .doesNotContain("penalty", "damping", "epoch ");
        assertThat(json.at("/comparison/refitted")).isEqualTo(json.get("testNmse"));
        assertThat(Files.readString(run.resolve("report.html")).contains("\"freeRuns\":{\"runs\":9,"))
                .isTrue();
    }

    @Test
    void aForecastThatLeavesTheRangeOfTheDataSaysSoOnce() throws IOException {
        // A linear neuron learns the growth, and carries it on past the last value.
        Path growth = csv("growth.csv", "size", 600, row -> "" + Math.pow(1.002, row));
        Path run = folder.resolve("run");
        Cli.ok("train --horizon 1 --neuron expr:a", SMALL.replace("1e-6", "1e-9"), "--data", growth, "--out", run);

        assertThat(logged("predict", run, growth, "--forecast 20").err()).doesNotContain("leaves the range");
        assertThat(logged("predict", run, growth, "--forecast 100").err())
                .containsOnlyOnce("the forecast leaves the range of the data")
                .containsPattern("at its step 3\\d: size is 3.5\\d, and the known steps run from 1.00 to 3.31");
    }
}
