package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.ForwardingPropagator;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;
import org.fitdnn.contract.Contracts;
import org.fitdnn.training.Gradient;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Run;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.plugins.Estimators;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Results that were once wrong without a word, each with its right value. */
class FaultsTest {
    private static final Fitdnn FITDNN = Fixtures.FITDNN;
    private static final String SMALL = "nodes=8 loops=5 epochs=2 ";

    @TempDir
    Path temp;

    private static Dataset curve(int count, IntToDoubleFunction scale) {
        Dataset inputs = Fixtures.samples(count, 3);
        return Dataset.of(
                Schema.regression(3, 1),
                IntStream.range(0, count).mapToObj(inputs::input).toArray(double[][]::new),
                IntStream.range(0, count)
                        .mapToObj(i -> new double[] {
                            scale.applyAsDouble(i) * Math.sin(2 * inputs.input(i)[0] + inputs.input(i)[1])
                        })
                        .toArray(double[][]::new));
    }

    private Path saved(String settings) {
        Path file = temp.resolve("parent.safetensors");
        FITDNN.save(
                FITDNN.train(Fixtures.settings(SMALL + settings), Fixtures.data())
                        .model(),
                file);
        return file;
    }

    @ParameterizedTest
    @ValueSource(strings = {"epochs=0 ridge=1e-6", "epochs=1 polish=3", "epochs=3 patience=1"})
    void nothingIsFittedOnTheScoringDeviceUnlessItIsNamed(String fit) {
        Set<Long> devicesMet = ConcurrentHashMap.newKeySet();
        Set<Long> scored = ConcurrentHashMap.newKeySet();
        // This impairment tells each device by its draw, and spoils the scoring one for any fit.
        long scoring = new RandomStream(RandomStream.key(RandomStream.key(1, "device"), "test.mark")).nextLong();
        Function<Double, Run> train = spoil -> Fitdnn.create(module("test.mark", new Impairment() {
                    @Override
                    public boolean actsInTime() {
                        return false;
                    }

                    @Override
                    public Impairment manufacture(Architecture shape, RandomStream random) {
                        long serial = random.nextLong();
                        (serial == scoring ? scored : devicesMet).add(serial);
                        return new Impairment() {
                            @Override
                            public double measure(double x, RandomStream noise) {
                                return serial == scoring ? x * spoil : x;
                            }
                        };
                    }
                }))
                .train(
                        Fixtures.settings(SMALL + "rate=0.02 hardware.test.mark=1 " + fit),
                        Data.of(curve(100, i -> 1), curve(30, i -> 1)));
        Run plain = train.apply(1.0);
        Run spoilt = train.apply(-1.0);
        assertThat(Fixtures.weights(spoilt)).isEqualTo(Fixtures.weights(plain));
        assertThat(spoilt.test().orElseThrow().value())
                .isNotEqualTo(plain.test().orElseThrow().value());
        assertThat(scored).hasSize(1);
        assertThat(devicesMet).hasSizeGreaterThan(2);
    }

    private static FitdnnModule module(String key, Impairment impairment) {
        return new FitdnnModule() {
            @Override
            protected void configure() {
                register(Impairment.class, key, "for a test", given -> impairment, Parameter.real("size", 1, "unused"));
            }
        };
    }

    @Test
    void aRunFromAModelKeepsItsDelaysAndResolutionAndSaysSo() {
        Settings child = Fixtures.settings("epochs=1")
                .with("init", saved("delays=2,7,9 substeps=3").toString());
        Settings resolved = FITDNN.resolve(child, Fixtures.data());
        assertThat(List.of(resolved.get(Options.DELAYS), resolved.get(Options.LOOPS), resolved.get(Options.SUBSTEPS)))
                .containsExactly("2,7,9", 3, 3);
        assertThatThrownBy(() -> FITDNN.resolve(child.with("delays", "3,5").with("loops", 2), Fixtures.data()))
                .hasMessageContainingAll("--delays", "keeps its 3 delays");
        assertThatThrownBy(() -> FITDNN.resolve(child.with("loops", 2), Fixtures.data()))
                .hasMessageContaining("--loops");
        assertThat(FITDNN.train(child.with("delays", "learned").with("loops", 2), Fixtures.data())
                        .model()
                        .network()
                        .architecture()
                        .delays())
                .hasSize(2)
                .isSubsetOf(2, 7, 9);
    }

    @Test
    void aRunIsNotResumedOnDataThatDiffersInOneRow() {
        Settings settings = Fixtures.settings(SMALL + "standardise=false");
        Dataset test = curve(10, i -> 1);
        try (RunFolder folder = RunFolder.create(temp, false)) {
            FITDNN.train(settings, Data.of(curve(600, i -> 1), test), Progress.NONE, folder);
        }
        try (RunFolder folder = RunFolder.resume(temp)) {
            assertThatThrownBy(() -> FITDNN.train(
                            settings, Data.of(curve(600, i -> i == 1 ? 100 : 1), test), Progress.NONE, folder))
                    .hasMessageContaining("other training data");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"model.safetensors", "model.json"})
    void savingKeepsAnotherNeuronOrSolverOrRefuses(String name) {
        Model model = FITDNN.open(saved("substeps=1 theta=4"));
        Network network = model.network();
        double[] input = {0.9, -0.4, 0.2};
        for (Model changed : List.of(
                model,
                model.withNetwork(new Network(
                        network.architecture(),
                        FITDNN.catalog().create(Neuron.class, "mackey-glass:p=4"),
                        network.weights())),
                FITDNN.configure(model, Fixtures.settings("solver=map")))) {
            FITDNN.save(changed, temp.resolve(name));
            assertThat(FITDNN.open(temp.resolve(name)).predict(input))
                    .containsExactly(changed.predict(input), within(1e-12));
        }
        Nonlinearity nameless = Math::tanh;
        assertThatThrownBy(() -> FITDNN.save(
                        model.withNetwork(new Network(network.architecture(), nameless, network.weights())),
                        temp.resolve("no" + name)))
                .hasMessageContaining("cannot be saved");
        assertThat(temp.resolve("no" + name)).doesNotExist();
    }

    private static final class Curved implements Impairment {
        @Override
        public boolean actsInTime() {
            return false;
        }

        @Override
        public void generate(double[] signal) {
            for (int i = signal.length - 1; i >= 0; i--) {
                signal[i] = Math.tanh(signal[i]) * 3 + (i > 0 ? 0.1 * signal[i - 1] : 0);
            }
        }

        @Override
        public double modulate(int loop, double gain) {
            return Math.sin(gain);
        }

        @Override
        public double measure(double x, RandomStream random) {
            return Math.tanh(2 * x) + 0.1 * x * random.nextGaussian();
        }
    }

    @Test
    void theAdjointFollowsAnImpairmentsOwnCurves() {
        Fitdnn fitdnn = Fitdnn.create(module("test.curved", new Curved()));
        Solver device = fitdnn.hardware(Fixtures.settings("hardware.test.curved=1"))
                .device(Fixtures.solver("collocation:points=3"), 1, 1);
        Network network = Fixtures.network("sin", 0.5);
        network.weights().modulations().get(0).set(2, 1, 1.7);
        Gradient adjoint = Gradient.of(network, device, Estimators.adjoint(), Fixtures.samples(2, 1));
        assertThat(adjoint.weights().flatten())
                .containsExactly(
                        Gradient.of(network, device, Estimators.finiteDifference(1e-5), Fixtures.samples(2, 1))
                                .weights()
                                .flatten(),
                        within(1e-6));
        assertThat(Contracts.of(fitdnn, "test.curved"))
                .allMatch(check -> check.run().isEmpty());
    }

    @Test
    void theContractSeesAWrongSlope() {
        Fitdnn fitdnn = Fitdnn.create(module("test.wrong", new Impairment() {
            @Override
            public double modulate(int loop, double gain) {
                return Math.sin(gain);
            }

            @Override
            public double modulationSlope(int loop, double gain) {
                return 0.96;
            }
        }));
        assertThat(Contracts.of(fitdnn, "test.wrong").stream().flatMap(check -> check.run().stream()))
                .singleElement()
                .asString()
                .contains("modulate");
    }

    @Test
    void theContractSeesRowsThatMix() {
        Solver inner = Fixtures.solver("step");
        Solver mixing = new Solver() {
            @Override
            public Solution solve(DelayEquation equation) {
                return inner.solve(equation);
            }

            @Override
            public Propagator propagator(Workload workload) {
                return new ForwardingPropagator(inner.propagator(workload)) {
                    @Override
                    public void forward(Batch batch) {
                        super.forward(batch);
                        System.arraycopy(
                                batch.readout(), 0, batch.readout(), (batch.rows() - 1) * batch.width(), batch.width());
                    }

                    @Override
                    public Propagator fork() {
                        return this;
                    }
                };
            }
        };
        Fitdnn fitdnn = Fitdnn.create(new FitdnnModule() {
            @Override
            protected void configure() {
                register(Solver.class, "mixing", "for a test", given -> mixing);
            }
        });
        assertThat(Contracts.of(fitdnn, "mixing").stream().flatMap(check -> check.run().stream()))
                .singleElement()
                .asString()
                .contains("float32 read-out of row 3");
    }

    @Test
    void polishIsExactWhateverTheEstimatorAndMeetsFreshNoise() {
        Data data = Data.of(curve(60, i -> 1), curve(10, i -> 1));
        Function<String, double[]> polished = more -> Fixtures.weights(FITDNN.train(
                Fixtures.settings("nodes=4 loops=3 epochs=0 polish=8 device=1 hardware.readout.noise=0.3 " + more),
                data));
        double[] exact = polished.apply("estimator=adjoint");
        assertThat(polished.apply("estimator=classical")).isEqualTo(exact);
        // One draw for all samples would be a constant, which a bias absorbs; the read-out would then grow as without
        // noise.
        Function<String, Double> error = noise -> FITDNN.train(
                        Fixtures.settings(
                                "nodes=4 loops=3 epochs=0 polish=30 device=1 hardware.readout.noise=" + noise),
                        Data.of(data.train(), data.train()))
                .test()
                .orElseThrow()
                .value();
        assertThat(error.apply("0.3")).isLessThan(0.15);
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 9})
    void aStiffNeuronSettlesAtItsTrueValue(int substeps) {
        DelayEquation stiff = Fixtures.network("soa:tau-c=1e-7", 1, 1, List.of(1), 0.5, 1, 0, 1)
                .equation(new double[] {0.5, -0.3, 0.8});
        // At rest g₀L − h = P (e^h − 1), and x = P e^h.
        double power = 0.05 * (stiff.drive(0) + Math.hypot(stiff.drive(0), 1));
        double h = 1;
        for (int i = 0; i < 100; i++) {
            h -= (3.04 - h - power * Math.expm1(h)) / (-1 - power * Math.exp(h));
        }
        assertThat(Fixtures.solver("trapezoid:substeps=" + substeps)
                        .solve(stiff)
                        .readout()[0])
                .isCloseTo(power * Math.exp(h), within(1e-9));
        DelayEquation quick =
                Fixtures.network("sin", 1, 1, List.of(1), 0.5, 1e7, 1, 1).equation(new double[] {0.5, -0.3, 0.8});
        assertThat(Fixtures.solver("trapezoid:substeps=" + substeps)
                                .solve(quick)
                                .readout()[0]
                        * 1e7)
                .isCloseTo(Math.sin(quick.drive(0)), within(1e-6));
    }

    @ParameterizedTest
    @CsvSource({
        "sine1, goal=classification",
        "channel, goal=regression",
        "sine1, test-data=other.csv",
        "narma10, missing=mean",
        "fashion-mnist-sample, label=y"
    })
    void aTaskRefusesTheOptionsThatItWouldIgnore(String task, String option) {
        assertThatThrownBy(() -> FITDNN.train(Fixtures.settings("epochs=1 task=" + task + " " + option)))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("--" + option.substring(0, option.indexOf('=')) + " has no effect here");
    }
}
