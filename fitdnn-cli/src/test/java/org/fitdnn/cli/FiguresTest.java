package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FiguresTest {
    @TempDir
    Path temp;

    /** A link without noise that sends PRBS7, and delays it by two rows. */
    private Path link() throws IOException {
        int[] bits = new int[800];
        Arrays.setAll(bits, n -> n < 7 ? 1 : bits[n - 7] ^ bits[n - 6]);
        return Files.write(
                temp.resolve("link.csv"),
                Stream.concat(
                                Stream.of("received,bit"),
                                IntStream.range(2, bits.length).mapToObj(n -> bits[n - 2] + 0.25 + "," + bits[n]))
                        .toList());
    }

    @Test
    void aStreamOfBitsHasErrorRatesAndItsGeneratorIsNamed() throws IOException {
        Path run = temp.resolve("run");
        Cli trained = Cli.ok(
                "train --label bit --lag 2 --nodes 6 --baseline reservoir --threads 1 --data", link(), "--out", run);
        assertThat(trained.out())
                .contains("test bit errors: 0\n", "test bit error rate: 0.000 (95 % interval: 0.00 to 0.028");
        Cli scored = Cli.ok("evaluate --json", run);
        assertThat(scored.err()).contains("pseudo-random", "the 7 before it");
        JsonNode json = Cli.parse(scored.out());
        assertThat(json.get("testBitErrorRateHigh").asDouble())
                .isCloseTo(1 - Math.pow(0.025, 1.0 / json.get("samples").asInt()), within(1e-9));
    }

    @Test
    void aRepeatingDriveHasNoCapacity() throws IOException {
        Cli refused = Cli.run("characterize --drive bit --data", link(), "--out", temp.resolve("page"));
        assertThat(refused.code()).isEqualTo(2);
        assertThat(refused.err()).contains("not independent from step to step");
    }

    @Test
    void theMemoryTaskReportsItsCapacity() {
        JsonNode json = Cli.json(
                "train --task memory:depth=3,train=400,test=300 --nodes 8 --baseline reservoir --threads 1 --out",
                temp);
        assertThat(json.get("testMemoryCapacity").asDouble())
                .isCloseTo(3 * (1 - json.get("testNmse").asDouble()), within(1e-9));
    }

    @Test
    void aForecastIsComparedWithAllFourRivalsOverItsSeeds() {
        JsonNode rows = Cli.json(
                        "compare --task mackey-glass:train=300,test=120 --nodes 4 --loops 1 --epochs 0 --seeds 2 --forecast 5 --out",
                        temp)
                .get("rows");
        assertThat(rows.findValuesAsText("name"))
                .containsExactly("network", "reservoir", "polynomial", "linear", "last-value");
        double[] scores = Cli.numbers(rows.get(0).get("scores"));
        assertThat(rows.get(0).get("spread").asDouble())
                .isPositive()
                .isCloseTo(Math.abs(scores[0] - scores[1]) / Math.sqrt(2), within(1e-12));
        assertThat(rows.get(2).get("validSteps").asInt()).isEqualTo(5);
        assertThat(temp.resolve("results.csv")).content().startsWith("name,score,spread,validSteps");
    }
}
