package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.Model;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.fitdnn.training.internal.plugins.Delays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrainingTest {
    private static final Fitdnn FITDNN = Fixtures.FITDNN;

    @TempDir
    Path temp;

    private static Run train(String settings) {
        return FITDNN.train(Fixtures.settings("nodes=16 loops=8 " + settings), Fixtures.data());
    }

    private static Split split(String settings, Data data) {
        Split[] seen = new Split[1];
        FITDNN.train(Fixtures.settings("nodes=2 epochs=0 " + settings), data, new Progress() {
            @Override
            public void started(Settings resolved, Split split) {
                seen[0] = split;
            }
        });
        return seen[0];
    }

    private static List<String> names(Dataset samples) {
        return IntStream.range(0, samples.size()).mapToObj(samples::name).toList();
    }

    @Test
    void aNonlinearTaskIsLearntAndFloat32ScoresAgreeWithFloat64() {
        Run run = train("epochs=60 rate=0.02");
        Dataset test = Fixtures.data().test().orElseThrow();
        assertThat(run.test().orElseThrow().value()).isGreaterThan(0.9);
        double[][] outputs = FITDNN.predict(run.model(), test);
        IntStream.range(0, 20)
                .forEach(i -> assertThat(outputs[i]).containsExactly(run.model().predict(test.input(i)), within(2e-3)));
    }

    @Test
    void aNetworkTooLongForManyRowsAtOnceIsStillScored() {
        Settings settings = Fixtures.settings("nodes=1000 layers=10 loops=2 solver=euler epochs=0");
        Model model = FITDNN.train(settings, Fixtures.data()).model();
        Dataset test = Fixtures.data().test().orElseThrow();
        assertThat(FITDNN.predict(model, test)[0]).containsExactly(model.predict(test.input(0)), within(2e-3));
    }

    @Test
    void ownDataIsSplitByClassAndStandardisedFromTheTrainingPartAlone() {
        double[][] inputs = IntStream.range(0, 100)
                .mapToObj(i -> new double[] {1e9 + i * i, 7})
                .toArray(double[][]::new);
        double[][] targets = IntStream.range(0, 100)
                .mapToObj(i -> i < 10 ? new double[] {1, 0} : new double[] {0, 1})
                .toArray(double[][]::new);
        Data data = Data.of(Dataset.of(Schema.classification(2, List.of("rare", "common")), inputs, targets));
        Split split = split("validation=0.25", data);
        Dataset test = split.test().orElseThrow();
        assertThat(IntStream.range(0, test.size()).map(test::label))
                .hasSize(20)
                .filteredOn(label -> label == 0)
                .hasSize(2);
        assertThat(Stream.of(split.train(), split.validation().orElseThrow(), test)
                        .flatMap(part -> names(part).stream()))
                .hasSize(100)
                .doesNotHaveDuplicates();
        assertThat(names(split("seed=2", data).test().orElseThrow())).isNotEqualTo(names(test));

        Model model = FITDNN.train(Fixtures.settings("nodes=4 epochs=2 validation=0.25"), data)
                .model();
        assertThat(model.inputScaling().means()[0])
                .isCloseTo(
                        IntStream.range(0, 60)
                                .mapToDouble(i -> split.train().input(i)[0])
                                .average()
                                .orElseThrow(),
                        within(1e-4));
        assertThat(model.inputScaling().apply(new double[] {0, 8})[1]).isZero();
        assertThat(model.solver().solve(model.folded().equation(inputs[5])).output())
                .containsExactly(model.predict(inputs[5]), within(1e-6));
    }

    @Test
    void aTasksFoldsAreConsecutiveAndEachHasItsOwnDelays() {
        assertThat(names(split("task=sine1 folds=3 fold=2 polish=0 delays=1", Data.of(Fixtures.samples(9, 1)))
                        .validation()
                        .orElseThrow()))
                .containsExactly("4", "5", "6");
        assertThat(FITDNN.crossValidate(Fixtures.settings("nodes=16 loops=4 epochs=1 folds=3"), Fixtures.data()))
                .extracting(run -> run.model().network().architecture().delays())
                .hasSize(3)
                .doesNotHaveDuplicates();
    }

    @Test
    void earlyStoppingKeepsTheBestEpoch() {
        Run run = train("epochs=300 patience=3 rate=0.05 schedule=constant");
        List<Double> history = run.epochs().stream()
                .map(epoch -> epoch.scores().get("validationAccuracy"))
                .toList();
        assertThat(history.indexOf(Collections.max(history))).isEqualTo(history.size() - 4);
        assertThat(run.validation().orElseThrow().value()).isEqualTo(Collections.max(history));
    }

    @Test
    void theReservoirKeepsItsRandomWeightsAndSolvesTheRidgeEquations() {
        Data sine = FITDNN.load(Fixtures.settings("task=sine1"));
        Settings settings = Fixtures.settings("task=sine1 baseline=reservoir ridge=0.01 polish=0");
        Model model = FITDNN.train(settings, sine).model();
        assertThat(model.network().weights().input().data)
                .isEqualTo(FITDNN.train(settings.with("ridge", 0), sine)
                        .model()
                        .network()
                        .weights()
                        .input()
                        .data);
        double[] slope = FITDNN.gradient(model, sine.train(), Settings.defaults())
                .weights()
                .output()
                .data;
        Arrays.setAll(
                slope,
                n -> slope[n]
                        + (n < 20 ? 0.01 * model.network().weights().output().get(n) : 0));
        assertThat(slope).containsExactly(new double[21], within(1e-3));
    }

    @Test
    void polishingFitsANestedSineClosely() {
        Settings settings = Fixtures.settings("task=sine2 epochs=20");
        double rough =
                FITDNN.train(settings.with("polish", 0)).test().orElseThrow().value();
        assertThat(FITDNN.train(settings.with("polish", 40))
                        .test()
                        .orElseThrow()
                        .value())
                .isLessThan(1e-4)
                .isLessThan(rough / 10);
    }

    @Test
    void learnedDelaysEndWithTheLoopsAskedFor() {
        for (int epochs : new int[] {1, 10}) {
            assertThat(train("delays=learned loops=3 epochs=" + epochs)
                            .model()
                            .network()
                            .architecture()
                            .delays())
                    .hasSize(3);
        }
    }

    @Test
    void aGivenModelIsWhereTrainingStarts() {
        Run first = train("epochs=3 centre=true");
        FITDNN.save(first.model(), temp.resolve("first"));
        Settings again = Fixtures.settings("epochs=0 centre=true").with("init", temp.resolve("first"));
        assertThat(Fixtures.weights(FITDNN.train(again, Fixtures.data())))
                .containsExactly(Fixtures.weights(first), within(1e-5));
    }

    @Test
    void delayStrategiesKeepTheirRules() throws IOException {
        assertThat(Delays.equidistant(0).choose(100, 5, 0, new RandomStream(1))).containsExactly(22, 61, 100, 139, 178);
        assertThat(Delays.equidistant(3).choose(10, 4, 0, new RandomStream(1))).containsExactly(5, 8, 11, 14);
        for (int seed = 0; seed < 200; seed++) {
            List<Integer> delays = Delays.uniform(4).choose(10, 3, 0, new RandomStream(seed));
            assertThat(List.of(delays.get(1) - delays.get(0), delays.get(2) - delays.get(1)))
                    .allMatch(gap -> gap >= 4);
            assertThat(delays.get(0)).isBetween(1, 9);
            assertThat(delays.get(2)).isBetween(11, 19);
        }
        Path authors = Files.writeString(temp.resolve("offsets.txt"), "-3 0 4\r\n1 2 5\r\n");
        assertThat(train("epochs=0 folds=2 fold=2 delays=file:" + authors)
                        .model()
                        .network()
                        .architecture()
                        .delays())
                .containsExactly(17, 18, 21);
        assertThat(train("epochs=0 delays=25,15,20")
                        .model()
                        .network()
                        .architecture()
                        .delays())
                .containsExactly(15, 20, 25);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "loops=32|2N-1 = 31",
                "theta=0|above 0",
                "neuron=sine|sin",
                "nodez=3|nodes",
                "delays=5,40|outside",
                "neuron=laser solver=collocation|trapezoid",
                "neuron=soa estimator=backprop|adjoint",
                "solver=adaptive estimator=adjoint|no adjoint",
                "hardware=optoelectronic solver=step|marches in time",
                "hardware.readout.nois=1|readout.noise",
                "augment=flip|needs images",
                "nodes=3000000 loops=1000|MiB of memory",
                "polish=5|regressions"
            })
    void whatCannotWorkIsRefusedBeforeTheRun(String settings, String advice) {
        assertThatThrownBy(() -> train(settings))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(advice);
    }

    @Test
    void aDivergingRunStopsWithAdvice() {
        assertThatThrownBy(() -> train("preset=paper neuron=relu input-map=identity rate=1e6 rate-scale=1e12"))
                .isInstanceOf(NumericalException.class)
                .hasMessageContainingAll("epoch 1", "--rate");
    }
}
