package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.baseline.Comparison;
import org.fitdnn.training.GradientCheck;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Predictor;
import org.fitdnn.training.Run;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.ScheduleGradient;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Spread;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SeriesTest {
    private static final Fitdnn FITDNN = Fixtures.FITDNN;
    private static final String SMALL = "nodes=8 loops=3 epochs=1 batch-size=4 window=12 washout=5 ";
    private static final Data DATA = Data.of(Fixtures.series(400, 1), Fixtures.series(200, 2));

    @TempDir
    Path temp;

    private static double[][] inputs(Dataset series, int from, int to) {
        return IntStream.range(from, to).mapToObj(series::input).toArray(double[][]::new);
    }

    private static Dataset unlabelled(double[][] inputs, int... starts) {
        return Dataset.of(Schema.unlabelled(inputs[0].length), inputs, new double[inputs.length][0])
                .asSeries(starts);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "neuron=soa",
                "hardware=optoelectronic",
                "delays=9,20.5",
                "neurons=2 layers=2 standardise=false"
            })
    void laterRowsChangeNoPredictionAndPiecesGiveTheWhole(String variant) {
        Settings settings = Fixtures.settings(SMALL + variant);
        Model model = FITDNN.configure(FITDNN.train(settings, DATA).model(), settings);
        double[][] steps = inputs(Fixtures.series(700, 3), 0, 700);
        double[][] whole = FITDNN.predict(model, unlabelled(steps, 0));
        double[][] changed = steps.clone();
        Arrays.fill(changed, 1, 700, new double[] {5});
        assertThat(FITDNN.predict(model, unlabelled(changed, 0))[0]).isEqualTo(whole[0]);
        System.arraycopy(steps, 0, changed, 0, 600);
        double[][] other = FITDNN.predict(model, unlabelled(changed, 0));
        assertThat(Arrays.copyOf(other, 600)).isDeepEqualTo(Arrays.copyOf(whole, 600));
        assertThat(other[600]).isNotEqualTo(whole[600]);

        Predictor predictor = FITDNN.predictor(model);
        assertThat(predictor.next(steps[0])).isEqualTo(whole[0]);
        assertThat(predictor.next(Arrays.copyOfRange(steps, 1, 137))).isDeepEqualTo(Arrays.copyOfRange(whole, 1, 137));
        assertThat(predictor.next(Arrays.copyOfRange(steps, 137, 700)))
                .isDeepEqualTo(Arrays.copyOfRange(whole, 137, 700));
    }

    @Test
    void predictionsAreThoseOfTheDelayEquationAndNoStateLeaksBetweenSequences() {
        Model model = FITDNN.train(Fixtures.settings(SMALL + "ridge=0"), DATA).model();
        double[][] steps = inputs(DATA.train(), 0, 50);
        double[][] predicted = FITDNN.predict(model, unlabelled(steps, 0, 13, 20));
        ScheduleSolution exact =
                Fixtures.solver("adaptive").run(model.equationOf(List.of(steps).subList(20, 50), 0));
        for (int step = 0; step < 30; step++) {
            assertThat(predicted[20 + step])
                    .containsExactly(model.targetScaling().undo(exact.output(step)), within(5e-4));
        }
    }

    @Test
    void theScoreLeavesOutTheWashoutAndDividesByTheVariance() {
        Run run = FITDNN.train(Fixtures.settings(SMALL), DATA);
        Dataset test = DATA.test().orElseThrow();
        double[][] predicted = FITDNN.predict(run.model(), test);
        double mse = IntStream.range(5, 200)
                .mapToDouble(step -> Math.pow(predicted[step][0] - test.target(step)[0], 2))
                .average()
                .orElseThrow();
        double spread = Spread.of(IntStream.range(5, 200)
                        .mapToObj(step -> test.target(step)[0])
                        .toList())
                .deviation();
        assertThat(run.scores().get("testMse")).isCloseTo(mse, withinPercentage(1e-6));
        assertThat(run.scores().get("testNmse")).isCloseTo(mse / (spread * spread * 194 / 195), withinPercentage(1e-6));
    }

    @Test
    void theTestPartHasNoSayInTheWeights() {
        Dataset first = Fixtures.series(500, 1);
        double[][] inputs = inputs(first, 0, 500);
        double[][] targets = IntStream.range(0, 500).mapToObj(first::target).toArray(double[][]::new);
        Arrays.fill(inputs, 400, 500, new double[] {9});
        Arrays.fill(targets, 400, 500, new double[] {-9});
        Function<Dataset, double[]> trained = series -> FITDNN.train(Fixtures.settings(SMALL), Data.of(series))
                .model()
                .foldedSchedule()
                .parameters()
                .flatten();
        assertThat(trained.apply(Dataset.of(first.schema(), inputs, targets).asSeries(0)))
                .isEqualTo(trained.apply(first));
    }

    /** Sequences of unequal length, whose class is the sign of their first step. */
    private static Dataset sequences(int count, int seed) {
        Random random = new Random(seed);
        List<double[]> inputs = new ArrayList<>();
        List<double[]> targets = new ArrayList<>();
        int[] starts = new int[count];
        for (int i = 0; i < count; i++) {
            starts[i] = inputs.size();
            for (int step = 0, length = 3 + random.nextInt(4); step < length; step++) {
                inputs.add(new double[] {step == 0 ? 2 * (i % 2) - 1 : 0.2 * random.nextGaussian()});
                targets.add(new double[] {1 - i % 2, i % 2});
            }
        }
        return Dataset.of(
                        Schema.classification(1, List.of("down", "up")),
                        inputs.toArray(double[][]::new),
                        targets.toArray(double[][]::new))
                .asSeries(starts);
    }

    @ParameterizedTest
    @ValueSource(strings = {"pool=mean", "pool=last", "pool=none"})
    void trainingIsPlainDescentThroughTime(String pool) {
        // With one sequence, every piece of every batch is the same.
        Dataset one = sequences(1, 1);
        Settings settings = Fixtures.settings(
                "nodes=5 delays=2,6,11 substeps=2 optimizer=sgd schedule=constant warmup=0 rate=0.01 clip=0 whiten=false standardise=false augment=none washout=0 batch-size=18 epochs=1 "
                        + pool);
        Model model =
                FITDNN.train(settings.with("epochs", 0), Data.of(one, one)).model();
        for (int update = 0; update < 100; update++) {
            Parameters moved = model.scheduled().parameters().copy();
            Parameters gradient =
                    FITDNN.scheduleGradient(model, one, Settings.defaults()).parameters();
            IntStream.range(0, 4)
                    .forEach(block -> CommonOps_DDRM.addEquals(
                            moved.blocks().get(block), -0.01, gradient.blocks().get(block)));
            model = model.withScheduled(model.scheduled().withParameters(moved));
        }
        assertThat(FITDNN.train(settings, Data.of(one, one))
                        .model()
                        .scheduled()
                        .parameters()
                        .flatten())
                .containsExactly(model.scheduled().parameters().flatten(), within(2e-5));
        ScheduleGradient last = FITDNN.scheduleGradient(model, one, Settings.defaults());
        assertThat(GradientCheck.of(last, model.scheduled(), model.stepping(), model.solver(), one)
                        .agreement()
                        .largestDifference())
                .isLessThan(1e-8);
    }

    @Test
    void aClassThatIsConstantInASequenceIsPredictedOnceAndRemembered() {
        Dataset test = sequences(41, 2);
        Run run = FITDNN.train(
                Fixtures.settings("nodes=6 epochs=2 pool=last augment=none"), Data.of(sequences(60, 1), test));
        assertThat(List.of(
                        (double) run.test().orElseThrow().samples(),
                        run.test().orElseThrow().value()))
                .containsExactly(41.0, 1.0);
        assertThat(FITDNN.predict(run.model(), test).length).isEqualTo(41);
        assertThat(FITDNN.resolve(Settings.defaults(), Data.of(test)).get(Options.POOL))
                .isEqualTo("mean");
    }

    @Test
    void aScannedPictureGivesInABatchWhatItGivesAloneAndAfterSaving() {
        Settings settings = Fixtures.settings("scan=rows nodes=10 epochs=1 batch-size=2 samples=40");
        Data data = FITDNN.load(settings);
        Model model = FITDNN.train(settings, data).model();
        FITDNN.save(model, temp.resolve("rows.json"));
        assertThat(model.schedule().inputs()).isEqualTo(28);
        assertThat(FITDNN.predict(model, data.train().subset(0, 1, 2, 3))[3])
                .containsExactly(
                        FITDNN.open(temp.resolve("rows.json"))
                                .predict(data.train().input(3)),
                        within(1e-3));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"batch-size=40", "washout=30 dropout=0.1 augment=noise", "hardware=electronic delays=learned"})
    void threadsAndResumingChangeNoBit(String variant) {
        Settings settings = Fixtures.settings(SMALL + "epochs=3 " + variant);
        assertThat(Fixtures.interruptedAndResumed(settings.with("threads", 3), DATA, temp)
                        .model()
                        .scheduled()
                        .parameters()
                        .flatten())
                .isEqualTo(FITDNN.train(settings.with("threads", 1), DATA)
                        .model()
                        .scheduled()
                        .parameters()
                        .flatten());
    }

    @Test
    void theLoopsBeatTheReservoirAndALinearModel() {
        Settings settings = Fixtures.settings(
                "task=narma10:train=3000,test=1000 nodes=24 epochs=6 rate=0.03 delays=25,100,220,260");
        Data data = FITDNN.load(settings);
        Model model = FITDNN.train(settings, data).model();
        Comparison found =
                Comparison.measure(FITDNN, model, data.train(), data.test().orElseThrow());
        Model reservoir = FITDNN.train(
                        settings.without(Options.EPOCHS).without(Options.DELAYS).with("baseline", "reservoir"), data)
                .model();
        assertThat(reservoir.schedule().loops()).extracting(Loop::delay).containsExactly(25.0);
        // No linear model can follow the product u(t − 9) u(t), which holds about a sixth of the variance.
        assertThat(found.linear()).isCloseTo(0.16, within(0.04));
        assertThat(found.network())
                .isLessThan(found.linear() / 2)
                .isLessThan(FITDNN.evaluate(reservoir, data.test().orElseThrow())
                                .nmse()
                                .orElseThrow()
                        / 2);
        assertThat(found.shut()).isGreaterThan(0.6);
        assertThat(List.of(found.digitalMultiplyAdds(), found.loopMultiplyAdds()))
                .containsExactly(48L, 96L);
    }

    /** A linear network of one node, whose output is a multiple of its input. */
    private static Model multiplier(double factor, int horizon) {
        Schedule schedule = Schedule.builder(1, 1, 1)
                .carry(true)
                .neuron(1, 0)
                .input(0, 0, 1)
                .readout(0, 0, 1)
                .build();
        Parameters weights = Parameters.zeros(schedule);
        weights.input().set(0, 1);
        weights.output().set(0, factor);
        return new Model(
                ScheduledNetwork.of(schedule, List.of(FITDNN.catalog().create(Neuron.class, "relu")), weights),
                Schema.regression(1, 1),
                Scaling.NONE,
                Scaling.NONE,
                OptionalDouble.empty(),
                Fixtures.solver("map"),
                Fixtures.settings("horizon=" + horizon));
    }

    @Test
    void aForecastFeedsEachOutputBackWhenItIsDueAndSaysWhenItDiverges() {
        Predictor halving = FITDNN.predictor(multiplier(0.5, 2));
        halving.next(new double[][] {{8}, {6}});
        assertThat(halving.forecast(3)).isDeepEqualTo(new double[][] {{2}, {1.5}, {1}});
        Predictor doubling = FITDNN.predictor(multiplier(2, 1));
        doubling.next(new double[] {1});
        assertThatThrownBy(() -> doubling.forecast(9))
                .isInstanceOf(NumericalException.class)
                .hasMessageContaining("diverges at its step 3");
    }

    @Test
    void aSeriesShorterThanTheWashoutIsRefused() {
        assertThatThrownBy(() -> FITDNN.resolve(Fixtures.settings("washout=200"), DATA))
                .hasMessageContainingAll("test series has 200 steps", "--washout");
    }
}
