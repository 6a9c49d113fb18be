package org.fitdnn.neurons.internal.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Map;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.hardware.Lab.Figure;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LabFileTest {
    private static final String LAB = """
            device = '''
            drive = "v"
            output = "y"
            parameters = { tau = 1e-9, phase = { value = 0.5, error = 0.01 } }
            states.y = "(sin(v + phase)^2 - y) / tau"
            '''
            parameters.phase = { drift = 0.02, knob = true, min = -1, max = 1 }
            [generator]
            sample-rate = 1.2e9
            samples-per-slot = 3
            bandwidth = 600e6
            skew = { value = 0, error = 2e-10 }
            [scope]
            range = [-0.02, 0.42]
            noise = 1.2e-3
            [[loops]]
            metres = { value = 10, error = 0.1 }
            latency = { value = 4e-9, error = 3e-10 }
            gain = -0.7
            control = { formula = "cos(pi * v / 7.2)^2", min = -1, max = 9 }
            extinction-db = 20
            [[loops]]
            name = 'the "grey" spool'
            seconds = 1e-7
            gain = 0.5
            control = { volts = [0, 1, 3], transmission = [0.1, 0.3, 2] }
            """;

    @Test
    void aLoopsDelayIsItsFibreAndItsLatency() {
        Lab.Loop loop = LabReader.read(LAB).loops().get(0);
        assertThat(loop.name()).isEqualTo("10 m");
        assertThat(loop.seconds().value()).isCloseTo(48.9739e-9 + 4e-9, withinPercentage(1e-3));
        assertThat(loop.seconds().error()).isCloseTo(Math.hypot(0.489739e-9, 0.3e-9), withinPercentage(1e-3));
        assertThat(loop.leak().value()).isCloseTo(0.01, within(1e-12));
    }

    @Test
    void aControlCurveIsUndoneOnOneFlank() {
        Lab lab = LabReader.read(LAB);
        assertThat(lab.loops().get(0).control().volts(0.25)).isCloseTo(2.4, within(1e-4));
        assertThat(lab.loops().get(0).control().volts(0)).isCloseTo(3.6, within(0.005));
        // The table's lowest point is the leak, and halfway from there to its highest lies 1.05.
        assertThat(lab.loops().get(1).leak().value()).isCloseTo(0.05, within(1e-12));
        assertThat(lab.loops().get(1).control().volts(0.5)).isCloseTo(1 + 2 * 0.75 / 1.7, within(1e-9));
    }

    @Test
    void theUncertainNumbersAreListedChangedAndWrittenBack() {
        Lab lab = LabReader.read(LAB);
        assertThat(lab.uncertain())
                .containsOnlyKeys("parameters.phase", "generator.skew", "loops.1.metres", "loops.1.latency");
        Map<String, Figure> fitted = Map.of(
                "loops.1.metres", new Figure(10.04, 0.002),
                "parameters.phase", new Figure(0.52, 0.001, 0.02),
                "parameters.tau", new Figure(9e-10, 1e-11));
        Lab again = LabReader.read(lab.with(fitted).toToml());
        assertThat(again.figures()).containsAllEntriesOf(fitted).hasSameSizeAs(lab.figures());
        assertThat(again.device().parameters().get(0).value()).isEqualTo(9e-10);
        assertThat(again.loops()).extracting(Lab.Loop::name).containsExactly("10 m", "the \"grey\" spool");
        assertThat(again.knobs()).containsExactly(new Lab.Knob("phase", -1, 1));
        assertThat(again.toToml()).isEqualTo(lab.with(fitted).toToml());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[parameters.tau]\nvalue = 1 # s\nfit = true",
                "[parameters]\n tau.value = 1",
                "[parameters]\ntau = 1"
            })
    void anErrorIsAddedToAParameterHoweverThatIsWritten(String parameter) {
        DeviceFile file = new DeviceFile("drive = 'v'\noutput = 'tau * v'\n" + parameter);
        DeviceFile written = new DeviceFile(file.fileWith(new double[] {2}, new double[] {0.5}));
        assertThat(written.parameters().get(0).value()).isEqualTo(2);
        assertThat(written.errors()).containsExactly(0.5);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "bandwidth =|bandwith =|line 11, generator.bandwith: unknown key 'bandwith'; did you mean bandwidth?",
                "slot = 3|slot = 2.5|line 10, generator.samples-per-slot: it must be a whole number",
                "gain = 0.5|gain = \"high\"|line 25, loops.2.gain: it must be a number",
                "gain = 0.5|# none|line 22, loops.2: the key 'gain' is missing",
                "error = 0.1 }|error = -1 }|line 17, loops.1.metres.error: it must not be negative",
                "value = 4e-9|value = 4|line 18, loops.1.latency: it makes the loop 4.00 s long",
                "error = 3e-10|error = 0.3|line 18, loops.1.latency: it leaves the loop",
                "pi * v|pi * u|line 20, loops.1.control.formula: unknown name 'u'",
                "[-0.02, 0.42]|[0.42, -0.02]|line 14, scope.range: it must be [lowest, highest]",
                "parameters.phase|parameters.phaze|line 7, parameters.phaze: unknown key",
                "rate = 1.2e9|rate = 1.2|line 9, generator.sample-rate: it makes a slot of 2.50 s",
                "{ volts = [0, 1, 3], transmission = [0.1, 0.3, 2] }|\"curve.csv\"|line 26, loops.2.control: a lab that is given as text"
            })
    void aMistakeNamesItsLineAndItsKey(String right, String wrong, String message) {
        assertThatThrownBy(() -> LabReader.read(LAB.replace(right, wrong)))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith(message);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "600e6|10|line 11, generator.bandwidth: 10 is unlikely",
                "1.2e-3|1.2|line 15, scope.noise: 1.2 is unlikely",
                "db = 20|db = 0.01|line 21, loops.1.extinction-db: 0.01 is unlikely",
                "[0, 1, 3]|[0, 1000, 3000]|line 26, loops.2.control: it takes over 500 V"
            })
    void aValueInAnotherUnitGetsAWarning(String right, String wrong, String warning) {
        assertThat(LabReader.read(LAB).warnings()).isEmpty();
        assertThat(LabReader.read(LAB.replace(right, wrong)).warnings())
                .singleElement()
                .asString()
                .startsWith(warning);
    }
}
