package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.fitdnn.Fixtures.FITDNN;
import static org.fitdnn.Fixtures.settings;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GaussNewtonTest {
    private static final Data PRODUCT = Data.of(Fixtures.series(1200, 1), Fixtures.series(300, 2));
    private static final String SMALL = "nodes=8 delays=7,9,17 ";

    private static double[] weights(Run run) {
        return run.model().scheduled().parameters().flatten();
    }

    private static double nmse(Run run) {
        return run.test().orElseThrow().nmse().orElseThrow();
    }

    private static Dataset series(
            Schema schema, int steps, IntFunction<double[]> inputs, IntFunction<double[]> targets) {
        return Dataset.of(
                        schema,
                        IntStream.range(0, steps).mapToObj(inputs).toArray(double[][]::new),
                        IntStream.range(0, steps).mapToObj(targets).toArray(double[][]::new))
                .asSeries(0);
    }

    /** A teacher of the same shape makes the targets, so the least error is 0, and only true derivatives get near it so soon. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "substeps=2",
                "solver=trapezoid substeps=3 input-map=tanh neurons=2",
                "solver=trapezoid substeps=3 neuron=soa",
                "substeps=2 pool=mean washout=2"
            })
    void fromNearATeacherItsErrorCollapses(String variant, @TempDir Path temp) {
        Dataset inputs = Fixtures.series(1200, 1)
                .asSeries(
                        variant.contains("pool")
                                ? IntStream.range(0, 150).map(i -> 8 * i).toArray()
                                : new int[1]);
        Dataset unlabelled = series(inputs.schema(), inputs.size(), inputs::input, t -> new double[1])
                .asSeries(inputs.sequenceStarts());
        Settings shape =
                settings("nodes=4 delays=3,5 standardise=false test-share=0 input-gain=0.5 loop-gain=0.5 " + variant);
        Model teacher = FITDNN.train(shape.with(settings("epochs=0 ridge=0")), Data.of(unlabelled))
                .model();
        double[][] outputs = FITDNN.predict(teacher, inputs);
        Dataset taught = series(
                        inputs.schema(), inputs.size(), inputs::input, t -> outputs[t * outputs.length / inputs.size()])
                .asSeries(inputs.sequenceStarts());
        Parameters moved = teacher.scheduled().parameters().copy();
        Random random = new Random(1);
        moved.blocks().forEach(block -> Arrays.setAll(block.data, i -> block.data[i] + 0.03 * random.nextGaussian()));
        FITDNN.save(teacher.withScheduled(teacher.scheduled().withParameters(moved)), temp.resolve("near.safetensors"));

        Settings pupil =
                settings("test-share=0 augment=none ridge=1e-14").with("init", temp.resolve("near.safetensors"));
        double before = FITDNN.evaluate(
                        FITDNN.train(pupil.with("epochs", 0), Data.of(taught)).model(), taught)
                .nmse()
                .orElseThrow();
        double after = FITDNN.evaluate(
                        FITDNN.train(pupil.with("polish", 12), Data.of(taught)).model(), taught)
                .nmse()
                .orElseThrow();
        assertThat(before).isGreaterThan(1e-6);
        assertThat(after).isLessThan(before / 300);
    }

    @Test
    void itIsTheDefaultAndLeavesTheEpochsFarBehind() {
        Run run = FITDNN.train(settings(SMALL), PRODUCT);
        assertThat(run.model().settings().get(Options.EPOCHS)).isZero();
        assertThat(nmse(run)).isLessThan(nmse(FITDNN.train(settings(SMALL + "epochs=3"), PRODUCT)) / 10);
    }

    @ParameterizedTest
    @CsvSource({
        "'', 0, true",
        "polish=3, 0, true",
        "polish=0, 20, false",
        "epochs=2, 2, false",
        "rate=0.01, 20, false",
        "ridge=0, 20, false",
        "epochs=2 polish=3, 2, true",
        "nodes=400, 20, false",
        "samples=200, 20, false"
    })
    void optionsOfTheEpochsAndDataThatItDoesNotSuitKeepTheEpochs(String given, int epochs, boolean polishes) {
        Settings resolved = FITDNN.resolve(settings(SMALL + given), PRODUCT);
        assertThat(resolved.get(Options.EPOCHS)).isEqualTo(epochs);
        assertThat(resolved.get(Options.POLISH) > 0).isEqualTo(polishes);
        assertThat(FITDNN.resolve(resolved, PRODUCT)).isEqualTo(resolved);
    }

    @ParameterizedTest
    @CsvSource({
        "solver=adaptive estimator=finite-difference, gives no tangents",
        "nodes=2000, are too many",
        "restarts=2, one start",
        "refit=true, fits the read-out itself"
    })
    void whatCannotBePolishedIsRefused(String given, String cause) {
        assertThatThrownBy(() -> FITDNN.resolve(settings(SMALL + "polish=3 " + given), PRODUCT))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "polish=4",
                "polish=4 hardware=passive substeps=3 augment=noise:sigma=0.01",
                "epochs=1 batch-size=2 polish=3"
            })
    void neitherThreadsNorResumingChangeABit(String variant, @TempDir Path temp) {
        Data data = Data.of(Fixtures.series(4000, 1), Fixtures.series(300, 2));
        Settings settings = settings(SMALL + variant);
        Run alone = FITDNN.train(settings.with("threads", 1), data);
        assertThat(alone.epochs()).hasSize(4);
        assertThat(weights(Fixtures.interruptedAndResumed(settings.with("threads", 3), data, temp)))
                .isEqualTo(weights(alone));
    }

    @Test
    void itKeepsToWhatPassiveModulatorsCanSet() {
        Run run = FITDNN.train(settings(SMALL + "polish=6 hardware=passive substeps=3"), PRODUCT);
        DoubleSummaryStatistics gains = Arrays.stream(
                        run.model().scheduled().parameters().modulations().data)
                .summaryStatistics();
        assertThat(gains.getMin()).isZero();
        assertThat(gains.getMax()).isBetween(0.5, 1.0);
    }

    @Test
    void onPureNoiseItAnswersWithTheMean() {
        Random random = new Random(1);
        IntFunction<double[]> noise = t -> new double[] {random.nextGaussian()};
        Data data = Data.of(
                series(Schema.regression(1, 1), 1000, noise, noise),
                series(Schema.regression(1, 1), 4000, noise, noise));
        Run run = FITDNN.train(settings(SMALL), data);
        assertThat(run.epochs().size()).isLessThan(20);
        assertThat(nmse(run)).isCloseTo(1, within(0.01));
    }

    /** The class is a noisy sign of an earlier input, so its probability has a closed form. */
    @Test
    void twoClassesGetCalibratedProbabilities() {
        Random random = new Random(1);
        double[] u = random.doubles(4001, -1, 1).toArray();
        Dataset samples = series(
                Schema.classification(1, List.of("up", "down")),
                4000,
                t -> new double[] {u[t + 1]},
                t -> random.nextDouble() < 1 / (1 + Math.exp(-3 * u[t])) ? new double[] {1, 0} : new double[] {0, 1});
        double[][] found = FITDNN.predict(
                FITDNN.train(settings(SMALL + "polish=3"), Data.of(samples)).model(), samples);
        assertThat(IntStream.range(30, 4000)
                        .mapToDouble(t -> Math.abs(found[t][0] - 1 / (1 + Math.exp(-3 * u[t]))))
                        .average()
                        .orElseThrow())
                .isLessThan(0.04);
    }
}
