package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.training.Predictor;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sizes that are large, too large, or not sizes at all. */
class LimitsTest {
    private static final int STEPS = 100;

    @TempDir
    Path temp;

    private Path waves;

    private static double wave(int row) {
        return Math.sin(0.3 * row);
    }

    @BeforeEach
    void writeTwoSequences() throws IOException {
        waves = Files.write(
                temp.resolve("waves.csv"),
                Stream.concat(
                                Stream.of("take,u"),
                                IntStream.range(0, 2 * STEPS).mapToObj(row -> row / STEPS + "," + wave(row)))
                        .toList());
    }

    private Cli train(String options) {
        return Cli.run(
                "train --horizon 1 --sequence take --nodes 6 --epochs 1 --threads 1 " + options,
                "--data",
                waves,
                "--out",
                temp);
    }

    @ParameterizedTest
    @CsvSource({
        "--window 1000000 --batch-size 100000, Lower --window",
        "--nodes 10000000 --loops 100, Lower --nodes",
        "--delays 10m, a delay is a number of slots"
    })
    void aRefusalNamesWhatToChange(String options, String advice) {
        Cli result = train(options);
        assertThat(result.code()).isEqualTo(2);
        assertThat(result.err()).contains(advice);
    }

    @Test
    void aForecastInBlocksIsTheForecastInOnePieceForEachSequence() {
        assertThat(train("--window 20 --washout 5 --batch-size 4 --augment noise:sigma=0.1")
                        .code())
                .isZero();
        int steps = 4200;
        Fitdnn fitdnn = Fitdnn.create();
        Predictor predictor = fitdnn.predictor(fitdnn.open(temp));
        List<String> lines = Cli.ok("predict", temp, waves, "--forecast", steps)
                .out()
                .lines()
                .toList();
        assertThat(lines).hasSize(1 + 2 * (STEPS + steps));
        for (int take = 0; take < 2; take++) {
            predictor.reset();
            predictor.next(IntStream.range(take * STEPS, (take + 1) * STEPS)
                    .mapToObj(row -> new double[] {wave(row)})
                    .toArray(double[][]::new));
            assertThat(lines.get((take + 1) * (STEPS + steps)))
                    .endsWith("," + ((take + 1) * STEPS + steps) + "," + take + ","
                            + predictor.forecast(steps)[steps - 1][0]);
        }
        assertThat(Cli.run("predict --json", temp, waves, "--forecast", Integer.MAX_VALUE)
                        .err())
                .contains("--forecast 2147483647 does not fit");
    }
}
