package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.hardware.Lab.Figure;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleSolver;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.hardware.ExpectedScore;
import org.fitdnn.hardware.Labs;
import org.fitdnn.hardware.Playback;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Spread;
import org.fitdnn.training.internal.setup.Feedback;
import org.fitdnn.training.internal.setup.LabChoice;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A lab, lowered to a run's settings, and kept by its model. */
class LabTest {
    private static final Fitdnn FITDNN = Fixtures.FITDNN;
    private static final Data SERIES = Data.of(Fixtures.series(300, 1), Fixtures.series(100, 2));

    /** The output rests at 1 + sin(phase) / 2. */
    private static final String LAB = """
            device = '''
            drive = "v"
            output = "1 + sin(w + phase) / 2"
            parameters = { phase = 0 }
            states.w = "(v - w) / 1e-9"
            operating-point = { bias = 0, drive-scale = 0.5, output-scale = 3, time-unit = 1e-9 }
            '''
            generator = { sample-rate = 1e9, samples-per-slot = 3 }
            [[loops]]
            seconds = 15.6e-9
            gain = 1.5
            control = { formula = "v^2", min = 0, max = 1 }
            [[loops]]
            seconds = 6e-9
            gain = -1
            control = { formula = "v", min = 0, max = 1 }
            extinction-db = 20
            """;

    @TempDir
    Path temp;

    private static Settings settings(String lab, String words) {
        return Fixtures.settings("nodes=4 epochs=0 substeps=4 threads=1 " + words)
                .with(Options.LAB, lab);
    }

    private static Model trained(String lab) {
        return FITDNN.train(settings(lab, "washout=5"), SERIES).model();
    }

    /** The output after many steps without input or bias, at these settings of the two modulators. */
    private static double settled(Model model, double first, double second) {
        Parameters weights = Parameters.zeros(model.schedule());
        IntStream.range(0, 8).forEach(link -> weights.modulations().set(link, link < 4 ? first : second));
        Model constant = model.withScheduled(model.scheduled().withParameters(weights));
        List<double[]> silence =
                IntStream.range(0, 40).mapToObj(step -> new double[1]).toList();
        return model.solver().run(constant.equationOf(silence, 0)).readout(39)[3] / 3;
    }

    @Test
    void theLoopsCarryTheWholeOutputWithTheirSignsAndLeaks() {
        double gain = 1.5 * 0.2 - (0.01 + 0.99 * 0.5);
        double output = 1;
        for (int round = 0; round < 40; round++) {
            output = 1 + Math.sin(gain * output) / 2;
        }
        assertThat(settled(trained(LAB), 0.2, 0.5)).isCloseTo(output, within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(strings = {"error", "drift"})
    void aParameterOfTheDeviceVariesFromDeviceToDevice(String kind) {
        Model model = trained(LAB.replace("generator =", "parameters.phase." + kind + " = 0.01\ngenerator =")
                .replace("extinction-db = 20", ""));
        Settings errors = Labs.withErrors(model, Settings.defaults());
        Spread phases = Spread.of(IntStream.rangeClosed(1, 40)
                .mapToObj(serial ->
                        2 * (settled(FITDNN.configure(model, errors.with(Options.DEVICE, serial)), 0, 0) - 1))
                .toList());
        assertThat(phases.deviation()).isCloseTo(0.01, withinPercentage(30));
        assertThat(settled(FITDNN.configure(model, errors.with(Options.SEED, 2)), 0, 0)
                        == settled(FITDNN.configure(model, errors), 0, 0))
                .isEqualTo(kind.equals("error"));
        assertThat(settled(model, 0, 0)).as("the twin").isCloseTo(1, within(1e-12));
    }

    @Test
    void eachRandomDeviceIsProbedWithItsOwnNeuron() {
        Model model = trained(LAB.replace("generator =", "parameters.phase.error = 0.1\ngenerator ="));
        Set<Neuron> met = new HashSet<>();
        ScheduleSolver watching = new ScheduleSolver() {
            @Override
            public ScheduleSolution run(ScheduleEquation equation) {
                return Fixtures.solver("trapezoid:substeps=2").run(equation);
            }

            @Override
            public boolean marchesInTime() {
                return true;
            }

            @Override
            public Propagator batches(ScheduleWorkload workload) {
                assertThat(workload.probes().get(0).network().neurons())
                        .isEqualTo(workload.network().neurons());
                met.addAll(workload.network().neurons());
                return ScheduleSolver.super.batches(workload);
            }
        };
        Propagator random = FITDNN.hardware(model.settings())
                .device(watching, 0, 1)
                .batches(ScheduleWorkload.of(
                        model.scheduled(), 1, 1, List.of(model.equationOf(List.of(new double[1]), 0))));
        Batch batch = new Batch(model.schedule(), 1);
        for (int sample = 0; sample < 20; sample++) {
            batch.samples()[0] = sample;
            random.forward(batch);
        }
        assertThat(met.stream()
                        .mapToDouble(neuron -> ((GeneralNeuron) neuron).output(new double[1], 0))
                        .sorted()
                        .toArray())
                .containsExactly(new double[] {3 - 1.5 * Math.sin(0.1), 3 + 1.5 * Math.sin(0.1)}, within(1e-9));
    }

    @Test
    void aModelAndItsConfigNeedNoFileOfTheLab() throws IOException {
        Path curve = Files.write(
                temp.resolve("curve.csv"),
                IntStream.rangeClosed(0, 40)
                        .mapToObj(i -> i / 10.0 + "," + i * i)
                        .toList());
        Path file = Files.writeString(
                temp.resolve("lab.toml"), LAB.replace("{ formula = \"v^2\", min = 0, max = 1 }", "'curve.csv'"));
        Model model = FITDNN.train(settings(file.toString(), "washout=5 polish=1"), SERIES)
                .model();
        Files.delete(file);
        Files.delete(curve);
        Settings config = Settings.read(
                Files.writeString(temp.resolve("config.toml"), model.settings().toToml()));
        assertThat(FITDNN.train(config, SERIES).model().scheduled().parameters().flatten())
                .isEqualTo(model.scheduled().parameters().flatten());
        for (String name : List.of("model.json", "model.safetensors")) {
            FITDNN.save(model, temp.resolve(name));
            Model opened = FITDNN.open(temp.resolve(name));
            assertThat(opened.predict(new double[] {0.3}))
                    .containsExactly(model.predict(new double[] {0.3}), within(1e-6));
            assertThat(Labs.of(FITDNN, opened)
                            .orElseThrow()
                            .loops()
                            .get(0)
                            .control()
                            .volts(0.25))
                    .isCloseTo(2, within(0.01));
        }
    }

    @Test
    void anotherLabReplacesTheParentsAndLeavesTheVolts() {
        Model model = trained(LAB);
        FITDNN.save(model, temp.resolve("parent.safetensors"));
        Lab fitted = Labs.of(FITDNN, model)
                .orElseThrow()
                .with(Map.of(
                        "loops.1.gain",
                        new Figure(1.2, 0),
                        "loops.1.seconds",
                        new Figure(16.5e-9, 0),
                        "parameters.phase",
                        new Figure(0.1, 0)));
        Model child = FITDNN.train(
                        settings(fitted.toToml(), "refit=false")
                                .with(
                                        Options.INIT,
                                        temp.resolve("parent.safetensors").toString()),
                        SERIES)
                .model();
        Dataset rows = Fixtures.series(5, 3);
        assertThat(Playback.of(FITDNN, child, rows).bySlot("M_1"))
                .containsExactly(Playback.of(FITDNN, model, rows).bySlot("M_1"), within(1e-6));
        assertThat(settled(child, 0.3, 0)).isEqualTo(settled(trained(fitted.toToml()), 0.3, 0), within(1e-6));
        assertThat(child.solver()
                        .run(child.equationOf(List.of(new double[1]), 0))
                        .x(0, 3, 1))
                .isCloseTo(
                        Labs.moved(FITDNN, model, fitted)
                                .solver()
                                .run(Labs.moved(FITDNN, model, fitted).equationOf(List.of(new double[1]), 0))
                                .x(0, 3, 1),
                        within(1e-6));
        assertThat(child.settings().asMap().get("hardware.loops.delay-offsets")).startsWith("0.29999");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "theta=2",
                "neuron=sin",
                "delays=5,2",
                "hardware=passive",
                "hardware.modulator.max-gain=2",
                "neurons=2"
            })
    void whatTheLabDecidesCannotBeSetBesideIt(String setting) {
        assertThatThrownBy(() -> FITDNN.resolve(settings(LAB, setting), SERIES))
                .hasMessageStartingWith("--lab decides " + setting.substring(0, setting.indexOf('=')));
    }

    @Test
    void theVoltsOfALayeredNetworkGiveItsOutputsAlsoFromTheSavedFolder() {
        Model model =
                FITDNN.train(settings(LAB, "layers=2 pause=3"), Fixtures.data()).model();
        Dataset samples = Fixtures.samples(6, 5);
        Playback.of(FITDNN, model, samples).save(FITDNN, temp);
        Playback playback = Playback.open(FITDNN, temp);
        ScheduleSolution played = model.solver().run(playback.equation(model, 0, playback.slots()));
        double[][] outputs = FITDNN.predict(
                FITDNN.configure(model, Settings.defaults().with(Options.PAUSE, 3)), playback.rowsAfterLead());
        for (int row = 0; row < samples.size(); row++) {
            int first = playback.firstSlot(row);
            double[] nodes = IntStream.range(4, 8)
                    .mapToDouble(slot -> played.x(0, first + slot, 1))
                    .toArray();
            assertThat(model.scheduled().output(nodes))
                    .containsExactly(outputs[playback.leadRows() + row], within(2e-3));
            assertThat(playback.rows().label(row)).isEqualTo(samples.label(row));
        }
        assertThat(ExpectedScore.inLab(FITDNN, playback, playback, Settings.defaults(), 1)
                        .ideal()
                        .samples())
                .isEqualTo(6);
    }

    @Test
    void trainingTurnsAKnobAwayFromWhereTheScreenShowsNothing() {
        // At the stated phase the output rests above the screen.
        String lab = LAB.replace(
                "generator =",
                "parameters.phase = { value = 1.5, knob = true, min = -1.2, max = 1.5 }\nscope.range = [0, 1.1]\ngenerator =");
        Settings record = FITDNN.resolve(settings(lab, "washout=5"), SERIES);
        assertThat(Labs.read(FITDNN, record.get(Options.LAB))
                        .figure("parameters.phase")
                        .orElseThrow()
                        .value())
                .isLessThan(0.2);
        assertThat(FITDNN.resolve(record, SERIES)).isEqualTo(record);
    }

    @Test
    void theOtherFlankIsFoundAmongTheParameters() {
        Model model = trained(LAB.replace("phase = 0", "phase = 0.3"));
        Feedback feedback = new Feedback(Labs.of(FITDNN, model).orElseThrow(), LabChoice.pointOf(model));
        assertThat(feedback.of(1)).isCloseTo(-Math.cos(0.3) / 2, withinPercentage(5));
        assertThat(feedback.howToInvert()).startsWith("Turn phase from 0.300 to 2.85");
    }
}
