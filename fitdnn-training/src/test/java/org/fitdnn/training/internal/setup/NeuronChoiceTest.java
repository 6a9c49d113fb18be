package org.fitdnn.training.internal.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.contract.Contracts;
import org.fitdnn.training.Options;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NeuronChoiceTest {
    private static final Fitdnn FITDNN = Fitdnn.create();
    private static final Catalog CATALOG = FITDNN.catalog();
    private static final String STORED_CURVE = "measured:spline=-2.0;2.0;0.0;1.0;3.0;2.0;2.0";

    private static Settings resolved(String neuron, String mode) {
        Settings given = Settings.of(Map.of("neuron", neuron));
        return NeuronChoice.resolve(CATALOG, mode.isEmpty() ? given : given.with(Options.OPERATING_POINT, mode))
                .settings();
    }

    private static Neuron neuron(Settings settings) {
        return CATALOG.create(Neuron.class, settings.get(Options.NEURON));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "device:../devices/memristor.toml|''",
                "device:../devices/memristor.toml|none",
                "laser:bias=25,swing=3|auto",
                "expr:max(a, 0.2 + a/9)|auto",
                STORED_CURVE + "|auto"
            })
    void whatIsResolvedComesThroughUnchanged(String neuron, String mode) {
        Settings once = resolved(neuron, mode);
        assertThat(once.get(Options.NEURON)).contains("drive-scale=").doesNotContain("../");
        assertThat(NeuronChoice.resolve(CATALOG, once).settings()).isEqualTo(once);
        for (String later : List.of("", "auto", "none")) {
            assertThat(resolved(once.get(Options.NEURON), later).get(Options.NEURON))
                    .isEqualTo(once.get(Options.NEURON));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {STORED_CURVE, "laser", "soa:tau-c=3.0"})
    void aConfigOfTheFirstReleaseKeepsItsMeaning(String neuron) {
        Settings stored = Settings.of(Map.of("neuron", neuron, "alpha", 1));
        assertThat(NeuronChoice.resolve(CATALOG, stored).settings()).isEqualTo(stored);
    }

    @Test
    void aRunBuildsItsNeuronOnce() {
        List<Neuron> built = new ArrayList<>();
        Fitdnn counting = Fitdnn.create(new FitdnnModule() {
            @Override
            protected void configure() {
                register(Neuron.class, "counted", "for a test", none -> {
                    built.add(CATALOG.create(Neuron.class, "soa"));
                    return built.get(built.size() - 1);
                });
            }
        });
        Run run = counting.train(Settings.of(
                Map.of("task", "narma10:train=200,test=100", "neuron", "counted", "nodes", 4, "epochs", 0)));
        assertThat(built).hasSize(1).isEqualTo(run.model().scheduled().neurons());
    }

    @Test
    void anyNeuronCanBeGivenAnOperatingPoint() {
        Nonlinearity modulator = (Nonlinearity) neuron(resolved("mach-zehnder:beta=1e-3,phi=-0.5", "auto"));
        // The nearest flank at a positive drive falls.
        assertThat(modulator.value(0.8)).isCloseTo(-Math.sin(0.8), within(0.02));
        Settings laser = resolved("laser:time-unit=1e-8", "auto");
        assertThat(neuron(laser).timeUnit().orElseThrow())
                .isCloseTo(neuron(resolved("laser", "auto")).timeUnit().orElseThrow(), withinPercentage(1));
        assertThat(Contracts.of(FITDNN, laser.get(Options.NEURON)))
                .allMatch(check -> check.run().isEmpty());
    }

    @ParameterizedTest
    @ValueSource(doubles = {2, 500})
    void aResonatorsLoopsStartWeakerByItsPeakGain(double quality) {
        String resonator = "device:text=drive='u'\noutput='y'\nstates.y='w'\nstates.w='u - y - w/" + quality
                + "',operating-point=none";
        Settings series = Settings.of(Map.of("task", "narma10:train=200,test=100", "neuron", resonator))
                .with(Settings.of(Map.of("nodes", 4, "epochs", 0, "substeps", 8)));
        double peak = quality / Math.sqrt(1 - 0.25 / (quality * quality));
        assertThat(FITDNN.train(series).model().settings().get(Options.LOOP_GAIN))
                .isCloseTo(1 / peak, withinPercentage(0.5));
        assertThat(FITDNN.train(series.with(Options.LOOP_GAIN, 1e-3))
                        .model()
                        .settings()
                        .get(Options.LOOP_GAIN))
                .isEqualTo(1e-3);
    }

    @Test
    void theSamePhysicsTrainsAlikeInAnyUnitOfTime() {
        List<Run> runs = List.of(1.0, 1e8).stream()
                .map(rate -> FITDNN.train(Settings.of(Map.of(
                        "neuron", "bandpass-oeo:t-r=" + 1 / rate + ",t-h=" + 100 / rate,
                        "theta", 0.1 / rate,
                        "substeps", 2,
                        "nodes", 10,
                        "samples", 200,
                        "epochs", 2))))
                .toList();
        assertThat(runs.get(1).model().settings().get(Options.ALPHA)).isCloseTo(1.1e8, withinPercentage(1));
        assertThat(runs.get(1).model().network().weights().output().data)
                .containsExactly(runs.get(0).model().network().weights().output().data, within(1e-2));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "sin|theta|50e-12|theta = 5.0E-11 looks like seconds",
                "sin|hardware.drive.bandwidth|10e9|drive.bandwidth = 1.0E10 looks like hertz",
                "sin|hardware.readout.jitter|1e-12|readout.jitter = 1.0E-12 looks like seconds",
                "laser:swing=5,bias=0.02|theta|0.5|bias = 0.02 looks like amperes",
                "soa:2e-10|theta|0.5|tau-c = 2.0E-10 looks like seconds",
                "laser:bias=18|hardware.drive.bandwidth|8|''",
                "sin|theta|0.03125|''"
            })
    void valuesInTheWrongUnitGetAWarning(String neuron, String setting, String value, String warning) {
        List<String> warnings = UnitWarnings.of(CATALOG, neuron, Settings.of(Map.of(setting, value)), 1);
        assertThat(warnings).hasSize(warning.isEmpty() ? 0 : 1).allMatch(text -> text.contains(warning));
    }
}
