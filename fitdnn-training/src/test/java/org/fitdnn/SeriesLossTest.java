package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.fitdnn.Fixtures.FITDNN;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.training.Model;
import org.fitdnn.training.Run;
import org.fitdnn.training.ScheduleGradient;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Stepping;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which steps of a series count, and what their error is. */
class SeriesLossTest {
    private static final int STEPS = 24;
    private static final int WASHOUT = 6;

    /** The gradient of the mean loss over the steps after the washout, from two float64 gradients in which all steps count. */
    private static double[] gradient(Model model, ScheduledNetwork network, Dataset series) {
        GradientEstimator adjoint = FITDNN.catalog().create(GradientEstimator.class, "adjoint");
        IntFunction<double[]> first = steps -> ScheduleGradient.of(
                        network, Stepping.NONE, model.solver(), adjoint, series.steps(IntStream.range(0, steps)))
                .parameters()
                .flatten();
        double[] all = first.apply(STEPS);
        double[] unscored = first.apply(WASHOUT);
        return IntStream.range(0, all.length)
                .mapToDouble(i -> (STEPS * all[i] - WASHOUT * unscored[i]) / (STEPS - WASHOUT))
                .toArray();
    }

    /** The series fits into one window, so each of an epoch's hundred batches holds it twenty times, in two shards. */
    @Test
    void anEpochDescendsAlongTheGradientOfTheStepsAfterTheWashout() {
        Dataset series = Fixtures.series(STEPS, 1);
        Settings settings = Fixtures.settings(
                "nodes=6 delays=5,7,13 substeps=2 washout=6 batch-size=20 optimizer=sgd rate=0.02"
                        + " schedule=constant warmup=0 clip=0 ridge=0 whiten=false standardise=false test-share=0 epochs=1");
        Model start = FITDNN.train(settings.with("epochs", 0), Data.of(series)).model();
        Parameters weights = start.scheduled().parameters().copy();
        for (int update = 0; update < 100; update++) {
            double[] gradient = gradient(start, start.scheduled().withParameters(weights), series);
            int at = 0;
            for (DMatrixRMaj block : weights.blocks()) {
                for (int i = 0; i < block.getNumElements(); i++) {
                    block.data[i] -= 0.02 * gradient[at++];
                }
            }
        }
        assertThat(FITDNN.train(settings, Data.of(series))
                        .model()
                        .scheduled()
                        .parameters()
                        .flatten())
                .containsExactly(weights.flatten(), within(2e-5));
    }

    /** A season on a trend: the test part lies beyond all that was trained on, where a read-out with large weights goes astray. */
    @Test
    void theLastRefitDoesAShortSeriesNoHarm() {
        Random random = new Random(1);
        double[] level = IntStream.range(0, 145)
                .mapToDouble(
                        t -> (100 + 2.5 * t) * (1 + 0.2 * Math.sin(t * Math.PI / 6) + 0.03 * random.nextGaussian()))
                .toArray();
        Data data = Data.of(forecastOf(level));
        Settings settings = Fixtures.settings("washout=12 epochs=2 batch-size=4");
        ToDoubleFunction<Settings> nmse =
                given -> FITDNN.train(given, data).test().orElseThrow().nmse().orElseThrow();
        double alone = nmse.applyAsDouble(settings.with("ridge", 0));
        assertThat(nmse.applyAsDouble(settings.with("ridge", 1e-8))).isGreaterThan(2 * alone);
        assertThat(nmse.applyAsDouble(settings)).isLessThanOrEqualTo(alone);
    }

    private static Dataset forecastOf(double[] values) {
        IntFunction<double[][]> from = first -> Arrays.stream(values, first, values.length - 1 + first)
                .mapToObj(value -> new double[] {value})
                .toArray(double[][]::new);
        return Dataset.of(Schema.regression(1, 1), from.apply(0), from.apply(1)).asSeries(0);
    }

    /** The target is the input itself, which has no memory. Under noise as large as the input, the best guess is half of what comes. */
    @ParameterizedTest
    @ValueSource(strings = {"ridge=1e-8", "refit=true"})
    void theRefitSeesTheNoiseThatTrainingSaw(String refit) {
        double[][] values = DoubleStream.generate(new Random(1)::nextGaussian)
                .limit(8000)
                .mapToObj(value -> new double[] {value})
                .toArray(double[][]::new);
        Run run = FITDNN.train(
                Fixtures.settings(
                        "nodes=4 neuron=expr:a solver=map loop-gain=0 epochs=0 augment=noise:sigma=1 " + refit),
                Data.of(Dataset.of(Schema.regression(1, 1), values, values).asSeries(0)));
        assertThat(run.test().orElseThrow().nmse().orElseThrow()).isCloseTo(0.25, within(0.03));
    }

    private static Score sineBesideNoise(double sineUnit, double noiseUnit) {
        Random random = new Random(1);
        double[][] inputs = IntStream.range(0, 400)
                .mapToObj(t -> new double[] {Math.sin(t / 3.0)})
                .toArray(double[][]::new);
        double[][] targets = Arrays.stream(inputs)
                .map(u -> new double[] {sineUnit * u[0], noiseUnit * random.nextGaussian()})
                .toArray(double[][]::new);
        return FITDNN.train(
                        Fixtures.settings("nodes=6 baseline=reservoir"),
                        Data.of(Dataset.of(Schema.regression(1, 2), inputs, targets)
                                .asSeries(0)))
                .test()
                .orElseThrow();
    }

    @Test
    void theNmseIsTheMeanOfEachOutputsOwnInAnyUnits() {
        Score score = sineBesideNoise(1000, 1);
        double[] each = score.nmseByOutput();
        assertThat(each[0]).isLessThan(1e-3);
        assertThat(each[1]).isBetween(0.95, 1.2);
        assertThat(score.nmse().orElseThrow()).isCloseTo((each[0] + each[1]) / 2, within(1e-12));
        assertThat(sineBesideNoise(1, 1000).nmseByOutput()).containsExactly(each, within(1e-6));
    }
}
