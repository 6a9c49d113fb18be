package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Encoding;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tables with words, gaps and row numbers, through the commands. */
class TablesTest {
    @TempDir
    Path temp;

    /** The label is the island. Each row's mass is a power of two, so that a mean tells which rows went into it. */
    private Path birds() throws IOException {
        return Files.writeString(
                temp.resolve("birds.csv"),
                IntStream.range(0, 20)
                        .mapToObj(i -> i + "," + (i % 2 == 0 ? "Dream," : "Biscoe,") + (1 << i) + ","
                                + (i % 2 == 0 ? "a" : "b"))
                        .collect(Collectors.joining("\n", "Id,island,mass,label\n", "\n")));
    }

    private Path column(String name, int rows, int period) throws IOException {
        Files.createDirectories(temp.resolve(name).getParent());
        return Files.writeString(
                temp.resolve(name),
                IntStream.range(0, rows)
                        .mapToObj(i -> i % period / 8.0 + "\n")
                        .collect(Collectors.joining("", "v\n", "")));
    }

    @Test
    void aFileOfTargetsIsNeverPairedWithOtherInputs() throws IOException {
        Path run = temp.resolve("run");
        Cli.ok(
                "train --nodes 4 --epochs 1 --data",
                column("in.csv", 20, 7),
                "--label",
                column("out.csv", 20, 5),
                "--out",
                run);
        Path other = column("other.csv", 20, 3);
        Cli unlabelled = Cli.run("evaluate", run, "--data", other);
        assertThat(unlabelled.code()).isNotZero();
        assertThat(unlabelled.err()).contains("label");
        JsonNode named = Cli.json("evaluate", run, "--data", other, "--label", column("day2/out.csv", 20, 11));
        assertThat(Cli.json("evaluate", run, "--data", column("day2/in.csv", 20, 3)))
                .isEqualTo(named);
    }

    @Test
    void aForecastOfANewestFirstTableGoesOnPastItsRows() throws IOException {
        Path file = Files.writeString(
                temp.resolve("years.csv"),
                IntStream.range(0, 30)
                        .mapToObj(i -> (2020 - i) + "," + i % 4 + "\n")
                        .collect(Collectors.joining("", "Year,v\n", "")));
        Path run = temp.resolve("run");
        Cli.ok("train --nodes 4 --epochs 1 --washout 2 --horizon 1 --data", file, "--out", run);
        assertThat(Cli.json("predict --forecast 2", run, file).findValuesAsText("row"))
                .startsWith("30", "29")
                .endsWith("1", "31", "32");
    }

    @Test
    void dataListsWhatTheReaderDecided() throws IOException {
        assertThat(Cli.json("data", birds()).get("notes").toString())
                .contains("header", "(Id) is left out", "Biscoe, Dream");
        Path trace = Files.writeString(temp.resolve("trace.csv"), "X,CH1,\nSecond,Volt,\n0,1,\n0.25,3,\n0.5,2,\n");
        JsonNode steps = Cli.json("data --horizon 1", trace).get("train");
        assertThat(steps.get("timeStep").asDouble()).isEqualTo(0.25);
        assertThat(steps.get("samples").asInt()).isEqualTo(2);
    }

    @Test
    void aModelKeepsTheWordsAndMeansOfItsTrainingPartAlone() throws IOException {
        Path test = Files.writeString(temp.resolve("test.csv"), "island,mass,label\nAnvers,1e9,a\nDream,,a\n");
        Path run = temp.resolve("run");
        Cli.ok(
                "train --nodes 4 --epochs 2 --missing mean --validation 0.2 --data",
                birds(),
                "--test-data",
                test,
                "--out",
                run);
        Encoding encoding = Fitdnn.create().open(run).schema().encoding();
        assertThat(encoding.columns().get(0).words()).containsExactly("Biscoe", "Dream");
        double mean = encoding.columns().get(1).fill().orElseThrow();
        assertThat(Long.bitCount(Math.round(16 * mean))).isEqualTo(16);
        assertThat(16 * mean).isLessThan(1 << 20);
        Path rows = Files.writeString(temp.resolve("new.csv"), "mass,island\n,Dream\n" + mean + ",Dream\n1,Anvers\n");
        JsonNode predictions = Cli.json("predict", run, rows);
        assertThat(predictions).hasSize(3);
        assertThat(Cli.numbers(predictions.get(0).get("output")))
                .containsExactly(Cli.numbers(predictions.get(1).get("output")), within(1e-12));
    }

    @Test
    void evaluateRepeatsTheScoreThoughAWordIsOnlyInTheTestPart() throws IOException {
        Path table = Files.writeString(
                temp.resolve("rare.csv"),
                IntStream.range(0, 10)
                        .mapToObj(i -> "w" + i + "," + i + ".5")
                        .collect(Collectors.joining("\n", "word,y\n", "\n")));
        Path run = temp.resolve("run");
        JsonNode trained = Cli.json("train --nodes 4 --epochs 2 --features word --data", table, "--out", run);
        assertThat(Fitdnn.create().open(run).schema().features()).isEqualTo(8);
        assertThat(Cli.json("evaluate", run).get("testMse").asDouble())
                .isCloseTo(trained.get("testMse").asDouble(), within(1e-4));
    }
}
