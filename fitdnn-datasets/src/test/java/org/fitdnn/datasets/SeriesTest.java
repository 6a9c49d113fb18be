package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SeriesTest {
    @TempDir
    Path temp;

    private Path file(String text) throws IOException {
        return Files.writeString(temp.resolve("series.csv"), text);
    }

    private static double[] targets(Dataset series) {
        return IntStream.range(0, series.size())
                .mapToDouble(t -> series.target(t)[0])
                .toArray();
    }

    @Test
    void aHorizonShiftsTheTargetsWithinEachSequence() throws IOException {
        Path file = file("run,v\na,1\nb,10\na,2\nb,20\na,3\nb,30\na,4\n");
        Dataset series = Loader.read(file, "sequence", "run", "horizon", 2).train();
        assertThat(Loader.column(series, 0)).containsExactly(1, 2, 10);
        assertThat(targets(series)).containsExactly(3, 4, 30);
        assertThat(series.sequenceStarts()).containsExactly(0, 2);
        assertThat(series.sequenceName(1) + series.name(2)).isEqualTo("b2");
        assertThat(series.schema().featureNames())
                .isEqualTo(series.schema().outputNames())
                .containsExactly("v");
        assertThat(series.subset(0, 1).sequenceStarts()).isEmpty();
        assertThat(series.steps(IntStream.of(2)).sequenceName(0)).isEqualTo("b");
        assertThat(Loader.readFor(series.schema().withoutTargets(), file, "sequence", "run", "horizon", 2)
                        .size())
                .isEqualTo(7);
        assertThatThrownBy(() -> Loader.read(file, "sequence", "run", "horizon", 3))
                .hasMessageContaining("sequence b has 3 steps");
    }

    @Test
    void aLagTakesTheTargetsFromEarlierRowsOfEachSequence() throws IOException {
        Path file = file("run,v,label\na,1,p\nb,10,q\na,2,r\nb,20,s\na,3,t\nb,30,u\na,4,v\n");
        Data data = Loader.read(file, "sequence", "run", "lag", 2, "test-data", file);
        for (Dataset series : List.of(data.train(), data.test().orElseThrow())) {
            assertThat(Loader.column(series, 0)).containsExactly(1, 2, 3, 4, 10, 20, 30);
            int[] scored =
                    IntStream.range(0, series.size()).filter(series::hasTarget).toArray();
            assertThat(scored).containsExactly(2, 3, 6);
            assertThat(Loader.classes(series.subset(scored))).containsExactly("p", "r", "q");
            assertThat(series.sequenceStarts()).containsExactly(0, 4);
        }
        assertThat(Loader.readFor(data.train().schema().withoutTargets(), file, "sequence", "run", "lag", 2)
                        .size())
                .isEqualTo(7);
        Path array = Loader.npy(temp.resolve("x.npy"), "3, 2", 1, 0.5, 2, 1.5, 3, 2.5);
        assertThat(targets(Loader.read(array, "lag", 1, "label", 2).train())).endsWith(0.5, 1.5);
        assertThatThrownBy(() -> Loader.read(file, "sequence", "run", "lag", 4)).hasMessageContaining("lower --lag");
        assertThatThrownBy(() -> Loader.read(file, "lag", 1, "horizon", 1)).hasMessageContaining("give one of them");
        assertThatThrownBy(() -> Loader.task("narma10", "lag", 1)).hasMessageContaining("--lag");
    }

    @Test
    void lorenzAgreesWithRungeKuttaInTinySteps() {
        Data data = Loader.task("lorenz:train=40,test=3,seed=2");
        Dataset series = data.train();
        assertThat(series.size()).isEqualTo(40);
        assertThat(data.test().orElseThrow().input(0)).isEqualTo(series.target(39));
        double h = 0.025 / 1000;
        for (int t = 0; t < series.size(); t++) {
            double[] state = series.input(t);
            for (int n = 0; n < 1000; n++) {
                double[] k1 = lorenzRate(state, state, 0);
                double[] k2 = lorenzRate(state, k1, h / 2);
                double[] k3 = lorenzRate(state, k2, h / 2);
                double[] k4 = lorenzRate(state, k3, h);
                Arrays.setAll(state, i -> state[i] + h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]));
            }
            assertThat(series.target(t)).containsExactly(state, within(1e-12));
        }
    }

    private static double[] lorenzRate(double[] state, double[] slope, double h) {
        double x = state[0] + h * slope[0];
        double y = state[1] + h * slope[1];
        double z = state[2] + h * slope[2];
        return new double[] {10 * (y - x), x * (28 - z) - y, x * y - 8 * z / 3};
    }

    @Test
    void oneUnnamedColumnOfWholeNumbersIsARegressionOfX() throws IOException {
        for (Path file :
                new Path[] {file("1\n0\n1\n0\n1\n1\n"), Loader.npy(temp.resolve("x.npy"), "6,", 1, 0, 1, 0, 1, 1)}) {
            Dataset series = Loader.read(file, "horizon", 1).train();
            assertThat(series.schema().goal()).isEqualTo(Goal.REGRESSION);
            assertThat(series.schema().featureNames())
                    .isEqualTo(series.schema().outputNames())
                    .containsExactly("x");
            assertThat(targets(series)).containsExactly(0, 1, 0, 1, 1);
            assertThat(targets(Loader.readFor(series.schema(), file, "horizon", 1)))
                    .containsExactly(0, 1, 0, 1, 1);
        }
    }

    @Test
    void anArrayOfThreeAxesIsManySequences() throws IOException {
        Path x = Loader.npy(temp.resolve("x.npy"), "2, 2, 2", 1, 2, 3, 4, 5, 6, 7, 8);
        Loader.npy(temp.resolve("y.npy"), "2,", 1, 0);
        Dataset series = Loader.read(x, "series", true, "label", "y.npy").train();
        assertThat(series.sequenceStarts()).containsExactly(0, 2);
        assertThat(Loader.column(series, 1)).containsExactly(2, 4, 6, 8);
        assertThat(Loader.classes(series)).containsExactly("1", "1", "0", "0");
        assertThat(targets(Loader.read(x, "horizon", 1, "label", 2).train())).containsExactly(4, 8);
    }

    @Test
    void theTimeIsLeftOutAndItsStepsAreChecked() throws IOException {
        Dataset even =
                Loader.read(file("t (ms),v\n0,1\n2,5\n4,3\n"), "horizon", 1).train();
        assertThat(even.schema().featureNames()).containsExactly("v");
        assertThat(even.timeStep().orElseThrow()).isCloseTo(0.002, within(1e-15));
        Path gap = file("when,v\n2024-02-28,1\n2024-02-29,5\n2024-03-02,3\n");
        assertThat(Loader.logOf(
                        () -> assertThat(Loader.read(gap, "horizon", 1).train().timeStep())
                                .isEmpty()))
                .contains("gaps or uneven steps: 172800 s before row 4, but 86400 s before row 3");
        assertThatThrownBy(() -> Loader.read(file("time,v\n0,1\n2,5\n1,3\n"), "horizon", 1))
                .hasMessageContaining("goes back in row 4");
    }

    @Test
    void onlyAKnownUnitGivesAStepAndARowOfTotalsIsNoStep() throws IOException {
        assertThat(Loader.read(file("date,v\n31.01.2024,1.5\n01.02.2024,5\n"), "horizon", 1)
                        .train()
                        .timeStep())
                .hasValue(86_400);
        assertThat(Loader.read(file("date,v\n450,1.5\n451,5\n"), "horizon", 1)
                        .train()
                        .timeStep())
                .isEmpty();
        assertThatThrownBy(() -> Loader.read(file("time,v\n0,1.5\n1,5\nTotal,6.5\n"), "horizon", 1))
                .hasMessageContaining("'Total' in row 4");
    }

    @Test
    void noStepIsSkipped() throws IOException {
        assertThatThrownBy(() -> Loader.read(file("u,y\n1.5,2\n,3\n2.5,4\n"), "series", true, "missing", "skip"))
                .hasMessageContainingAll("row 3", "cannot be skipped");
    }

    @Test
    void narma10FollowsItsRecurrenceIntoTheTestPart() {
        Data data = Loader.task("narma10");
        assertThat(data.train().size()).isEqualTo(10_000);
        Dataset test = data.test().orElseThrow();
        assertThat(test.size()).isEqualTo(5000);
        assertThat(test.sequenceStarts()).containsExactly(0);
        double[] u = Loader.column(test, 0);
        double[] next = targets(test);
        for (int t = 10; t < u.length; t++) {
            double sum = Arrays.stream(next, t - 10, t).sum();
            assertThat(next[t])
                    .isCloseTo(next[t - 1] * (0.3 + 0.05 * sum) + 1.5 * u[t - 9] * u[t] + 0.1, within(1e-12));
        }
        assertThat(Arrays.stream(targets(Loader.task("narma10:train=1000000").train()))
                        .max()
                        .orElseThrow())
                .isLessThan(1.5);
    }

    @Test
    void mackeyGlassSolvesItsEquation() {
        Dataset series = Loader.task("mackey-glass:train=300,test=1").train();
        double[] x = Loader.column(series, 0);
        assertThat(series.target(7)).containsExactly(x[8]);
        for (int t = 17; t < x.length - 2; t++) {
            double slope = (8 * (x[t + 1] - x[t - 1]) - x[t + 2] + x[t - 2]) / 12;
            assertThat(slope).isCloseTo(0.2 * x[t - 17] / (1 + Math.pow(x[t - 17], 10)) - 0.1 * x[t], within(3e-4));
        }
    }

    @Test
    void theChannelHasItsTapsAndItsNoise() {
        Dataset clean = Loader.task("channel:snr=300,test=1").train();
        double[] d =
                Loader.classes(clean).stream().mapToDouble(Double::parseDouble).toArray();
        // The label of step n is d(n - 2), so d(n + 2) is that of step n + 4.
        double q = 0.08 * d[14]
                - 0.12 * d[13]
                + d[12]
                + 0.18 * d[11]
                - 0.1 * d[10]
                + 0.091 * d[9]
                - 0.05 * d[8]
                + 0.04 * d[7]
                + 0.03 * d[6]
                + 0.01 * d[5];
        double[] u = Loader.column(clean, 0);
        assertThat(u[10]).isCloseTo(q + 0.036 * q * q - 0.011 * q * q * q, within(1e-12));
        double[] noisy = Loader.column(Loader.task("channel:test=1").train(), 0);
        double noise = IntStream.range(0, u.length)
                .mapToDouble(n -> Math.pow(noisy[n] - u[n], 2))
                .sum();
        assertThat(10 * Math.log10(Arrays.stream(u).map(v -> v * v).sum() / noise))
                .isCloseTo(20, within(0.2));
    }

    @Test
    void memoryAsksForThePastInputs() {
        Dataset series = Loader.task("memory:depth=3,train=9,test=1").train();
        double[] u = Loader.column(series, 0);
        assertThat(series.target(5)).containsExactly(u[4], u[3], u[2]);
        assertThat(series.schema().outputNames()).containsExactly("u(t-1)", "u(t-2)", "u(t-3)");
    }
}
