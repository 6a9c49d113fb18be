package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded properties that hold whole kinds of fault off, over every built-in neuron and solver. */
@Tag("slow")
class KindsOfFaultTest {
    private static final Fitdnn FITDNN = Fixtures.FITDNN;
    private static final Set<String> NEED_A_FILE = Set.of("measured", "device", "equations");

    /** Each impairment, so faint that it should cost nothing. */
    private static final Map<String, String> FAINT = Map.ofEntries(
            Map.entry("drive.bits", "32"),
            Map.entry("drive.bandwidth", "1e7"),
            Map.entry("drive.skew", "-1e-7"),
            Map.entry("modulator.max-gain", "1e6"),
            Map.entry("modulator.extinction-db", "90"),
            Map.entry("loops.gain-error", "1e-7"),
            Map.entry("loops.delay-error", "1e-7"),
            Map.entry("loops.delay-offsets", "-1e-7,1e-7,-1e-7"),
            Map.entry("neuron.noise", "1e-7"),
            Map.entry("neuron.bias-drift", "1e-7"),
            Map.entry("readout.jitter", "1e-7"),
            Map.entry("readout.noise", "1e-7"),
            Map.entry("readout.range", "1e6"));

    @TempDir
    Path temp;

    static Stream<String> pairs() {
        Catalog catalog = FITDNN.catalog();
        return catalog.names(Neuron.class).stream()
                .filter(neuron -> !NEED_A_FILE.contains(neuron))
                .flatMap(neuron -> catalog.names(Solver.class).stream()
                        .filter(solver -> catalog.create(Solver.class, solver)
                                .objection(catalog.create(Neuron.class, neuron))
                                .isEmpty())
                        .map(solver -> "neuron=" + neuron + " solver=" + solver));
    }

    private static Model untrained(String pair, String more) {
        return FITDNN.train(
                        Fixtures.settings(pair
                                + " estimator=finite-difference nodes=3 layers=3 delays=2,3,4 loop-gain=0.6 epochs=0 score-test=false seed="
                                + Math.floorMod(pair.hashCode(), 1000) + " " + more),
                        Fixtures.data())
                .model();
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void anImpairmentThatTendsToZeroCostsNothing(String pair) {
        Model model = untrained(
                pair, pair.endsWith("trapezoid") ? "substeps=12" : pair.endsWith("adaptive") ? "tolerance=1e-5" : "");
        Dataset samples = Fixtures.samples(pair.endsWith("adaptive") ? 1 : 3, 5);
        double[] ideal =
                model.solver().solve(model.equation(samples.input(0), 0)).readout();
        double[] batch = FITDNN.predict(model, samples)[samples.size() - 1];
        FAINT.forEach((key, value) -> {
            Hardware hardware = FITDNN.hardware(Settings.defaults()).with(Map.of(key, value));
            boolean beyondIt = pair.endsWith("adaptive") && key.equals("neuron.noise");
            if (!beyondIt && (model.solver().marchesInTime() || !hardware.actsInTime())) {
                Model impaired = FITDNN.configure(model, Settings.defaults(), hardware);
                assertThat(impaired.solver()
                                .solve(model.equation(samples.input(0), 0))
                                .readout())
                        .as(key)
                        .containsExactly(ideal, within(1e-4));
                if (model.solver().hasAdjoint()) {
                    assertThat(FITDNN.predict(impaired, samples)[samples.size() - 1])
                            .as(key)
                            .containsExactly(batch, within(1e-4));
                }
            }
        });
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void aSavedModelPredictsTheSame(String pair) {
        Model model = untrained(
                pair,
                pair.matches(".*(etd2|euler|trapezoid|collocation)")
                        ? "substeps=21"
                        : pair.endsWith("adaptive") ? "tolerance=1e-3" : "");
        double[] input = {0.3, -0.8, 0.5};
        for (String name : List.of("model.safetensors", "model.json")) {
            FITDNN.save(model, temp.resolve(name));
            assertThat(FITDNN.open(temp.resolve(name)).predict(input))
                    .as(name)
                    .containsExactly(model.predict(input), within(1e-10));
        }
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void theRecordedConfigRepeatsTheRun(String pair) throws IOException {
        Data data = Data.of(Fixtures.samples(4, 1), Fixtures.samples(2, 2));
        String exact = pair.endsWith("adaptive") ? " tolerance=1e-2" : pair.endsWith("trapezoid") ? " substeps=6" : "";
        // No estimator but differences serves a general neuron under a solver without an adjoint.
        String estimator =
                pair.matches("neuron=(soa|laser|bandpass-oeo) solver=adaptive") ? " estimator=finite-difference" : "";
        Run first = FITDNN.train(
                Fixtures.settings(
                        pair + exact + estimator + " nodes=2 epochs=1 dropout=0.1 hardware.readout.noise=0.01"),
                data);
        Settings recorded = Settings.read(Files.writeString(
                temp.resolve("config.toml"), first.model().settings().toToml()));
        Run again = FITDNN.train(recorded, data);
        assertThat(Fixtures.weights(again)).isEqualTo(Fixtures.weights(first));
        assertThat(again.model().settings()).isEqualTo(recorded);
    }

    /** Another value for each option that is not about where the data is, or how it is read. */
    private static final String CHANGES =
            "test-share=0.4 validation=0.3 folds=2 fold=1 samples=50 preset=paper baseline=map nodes=5 layers=3 loops=2 delays=equidistant links=all neurons=2 scan=rows washout=3 window=9 pool=last"
                    + " theta=0.7 alpha=1.5 x0=0.3 neuron=tanh operating-point=auto input-map=half-pi-tanh solver=etd2 substeps=5 tolerance=1e-9 estimator=classical hardware=electronic device=2 input-gain=2 loop-gain=0.3"
                    + " epochs=3 batch-size=7 optimizer=momentum rate=0.1 schedule=constant rate-scale=0.001 warmup=0.9 decay=0.5 clip=0.001 sparsity=0.5 augment=noise dropout=0.2 standardise=false centre=true whiten=false"
                    + " whiten-gain=2 patience=1 ridge=0.1 refit=true polish=1 restarts=1 seed=9 score-train=true score-test=false";

    @Test
    void everyOptionHasAChangeToTry() {
        // Threads promise to change nothing. The others have tests of their own.
        Set<String> elsewhere = Stream.concat(
                        DataOptions.all().stream().map(Parameter::name),
                        Stream.of("task", "init", "bench", "threads", "back-to-back", "pause", "splitting", "lab"))
                .collect(Collectors.toSet());
        assertThat(Options.all().stream().map(Parameter::name).filter(name -> !elsewhere.contains(name)))
                .containsExactlyInAnyOrderElementsOf(
                        Fixtures.settings(CHANGES).asMap().keySet());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "neuron=soa", "solver=step", "solver=euler", "solver=map", "init", "series"})
    void eachOptionTakesEffectOrIsRefused(String context) {
        Dataset all = Fixtures.series(80, 1);
        Data data = Data.of(
                context.equals("series")
                        ? all
                        : all.subset(IntStream.range(0, all.size()).toArray()));
        Settings base = Fixtures.settings("nodes=4 loops=3 epochs=2 batch-size=16 threads=1 "
                + (context.equals("series")
                        ? "washout=2 window=4 epochs=1 batch-size=2"
                        : context.contains("=") ? context : ""));
        if (context.equals("init")) {
            FITDNN.save(FITDNN.train(base, data).model(), temp.resolve("parent"));
            base = Fixtures.settings("epochs=2 batch-size=16 threads=1")
                    .with("init", temp.resolve("parent").toString());
        }
        Run before = FITDNN.train(base, data);
        List<String> idle = new ArrayList<>();
        for (Map.Entry<String, String> change :
                Fixtures.settings(CHANGES).asMap().entrySet()) {
            try {
                boolean same = change.getValue()
                        .equals(before.model().settings().asMap().get(change.getKey()));
                if (!same
                        && outcome(FITDNN.train(base.with(change.getKey(), change.getValue()), data))
                                .equals(outcome(before))) {
                    idle.add(change.getKey());
                }
            } catch (BadInputException refusal) {
                assertThat(refusal.getMessage()).as(change.getKey()).isNotBlank();
            }
        }
        // In the map limit, the classical gradient is the exact one, and the baseline is what runs already.
        assertThat(idle).isEqualTo(context.equals("solver=map") ? List.of("baseline", "estimator") : List.of());
    }

    private static List<Object> outcome(Run run) {
        return List.of(
                Arrays.hashCode(run.model().scheduled().parameters().flatten()),
                run.model().schedule().theta(),
                run.model().schedule().neurons(),
                run.scores(),
                run.epochs().stream().map(Epoch::scores).toList());
    }
}
