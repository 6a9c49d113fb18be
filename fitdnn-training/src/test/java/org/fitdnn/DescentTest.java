package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.api.training.Optimizer;
import org.fitdnn.training.Gradient;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.plugins.Optimizers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The float32 training path, held against a plain float64 loop. */
class DescentTest {
    private static final Dataset SAMPLES = Fixtures.samples(70, 3);
    private static final String PLAIN =
            "preset=paper nodes=20 layers=3 loops=9 standardise=false rate=0.05 rate-scale=2 epochs=1 ";

    private static double[] plainDescent(Settings settings, Data data) {
        Model start = Fixtures.FITDNN.train(settings.with("epochs", 0), data).model();
        Network network = start.network();
        GradientEstimator estimator =
                Fixtures.FITDNN.catalog().create(GradientEstimator.class, settings.get(Options.ESTIMATOR));
        Solver solver = Fixtures.FITDNN.configure(start, settings).solver();
        int[] order = new RandomStream(RandomStream.key(RandomStream.key(RandomStream.key(1, "samples"), 0), "order"))
                .permutation(SAMPLES.size());
        int batch = start.settings().get(Options.BATCH_SIZE);
        for (int first = 0, k = 1; first < order.length; first += batch, k++) {
            Gradient gradient = Gradient.of(
                    network,
                    solver,
                    estimator,
                    SAMPLES.subset(Arrays.copyOfRange(order, first, Math.min(order.length, first + batch))));
            for (int i = 0; i < network.weights().matrices().size(); i++) {
                CommonOps_DDRM.addEquals(
                        network.weights().matrices().get(i),
                        -Math.min(0.05, 2.0 / k),
                        gradient.weights().matrices().get(i));
            }
        }
        return network.weights().flatten();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "estimator=backprop",
                "estimator=classical input-map=half-pi-tanh",
                "estimator=adjoint input-map=identity",
                "estimator=adjoint batch-size=50",
                "estimator=backprop batch-size=7 neuron=tanh",
                "estimator=adjoint batch-size=40 solver=trapezoid",
                "estimator=adjoint batch-size=40 solver=trapezoid neuron=soa",
                "estimator=adjoint batch-size=40 solver=trapezoid device=2 hardware.drive.bandwidth=4 hardware.loops.delay-error=0.1 hardware.loops.gain-error=0.2"
            })
    void blockedAndBatchedUpdatesEqualPlainDescent(String variant) {
        Settings settings = Fixtures.settings(PLAIN + "substeps=4 " + variant);
        Data data = Data.of(SAMPLES, SAMPLES);
        double[] expected = plainDescent(settings, data);
        assertThat(Fixtures.weights(Fixtures.FITDNN.train(settings, data))).containsExactly(expected, within(2e-5));
        double[] start = Fixtures.weights(Fixtures.FITDNN.train(settings.with("epochs", 0), data));
        assertThat(IntStream.range(0, start.length)
                        .mapToDouble(i -> Math.abs(start[i] - expected[i]))
                        .max()
                        .orElseThrow())
                .isGreaterThan(2e-3);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "preset=paper dropout=0.1",
                "preset=tuned",
                "optimizer=momentum delays=learned loops=5",
                "hardware=optoelectronic samples=150 nodes=16"
            })
    void theThreadCountChangesNoBit(String variant) {
        Settings settings = Fixtures.settings("samples=500 epochs=2 nodes=70 " + variant);
        Data data = Fixtures.FITDNN.load(settings);
        Run alone = Fixtures.FITDNN.train(settings.with("threads", 1), data);
        for (int threads : new int[] {2, 3}) {
            Run shared = Fixtures.FITDNN.train(settings.with("threads", threads), data);
            assertThat(Fixtures.weights(shared)).isEqualTo(Fixtures.weights(alone));
            assertThat(shared.scores()).isEqualTo(alone.scores());
        }
        assertThat(Fixtures.weights(Fixtures.FITDNN.train(settings.with("seed", 2), data)))
                .isNotEqualTo(Fixtures.weights(alone));
    }

    @Test
    void centringAndWhiteningFoldIntoTheNetworkThatWasTrained() {
        // With a rate this small, the loss met in training is that of the final network.
        Run run = Fixtures.FITDNN.train(
                Fixtures.settings("nodes=20 theta=0.03 centre=true whiten=true standardise=false epochs=1 rate=1e-12"),
                Data.of(SAMPLES, SAMPLES));
        assertThat(Fixtures.FITDNN
                        .gradient(run.model(), SAMPLES, Settings.defaults())
                        .loss())
                .isCloseTo(run.epochs().get(0).trainLoss(), within(1e-4));
    }

    @Test
    void adamWFollowsItsDefinition() {
        Optimizer adam = Optimizers.adamW(0.9, 0.99, 1e-3);
        float[] weights = new float[16];
        float[] gradient = new float[16];
        float[][] state = new float[2][16];
        double w = 1;
        double m = 0;
        double v = 0;
        weights[0] = 1;
        for (int k = 1; k <= 20; k++) {
            gradient[0] = (float) Math.sin(k);
            m = 0.9 * m + 0.1 * gradient[0];
            v = 0.99 * v + 0.01 * gradient[0] * gradient[0];
            w -= 0.1 * (0.2 * w + m / (1 - Math.pow(0.9, k)) / (Math.sqrt(v / (1 - Math.pow(0.99, k))) + 1e-3));
            adam.update(new Optimizer.Step(k, 0.1f, 0.2f), weights, gradient, state, 0, 16);
        }
        assertThat((double) weights[0]).isCloseTo(w, within(1e-5));
    }
}
