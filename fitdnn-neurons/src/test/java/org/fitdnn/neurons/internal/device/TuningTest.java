package org.fitdnn.neurons.internal.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.OperatingPoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TuningTest {
    private static Calibration tuned(String file) {
        return new DeviceNeurons(new DeviceFile(file))
                .create(Knobs.NONE, true)
                .calibration()
                .orElseThrow();
    }

    private static Calibration tuned(String output, String rest) {
        return tuned("drive = 'v'\noutput = '" + output + "'\n" + rest);
    }

    /** Each of these is a sine, whose operating point is known. */
    @ParameterizedTest
    @CsvSource({
        "sin(v), 0, 1, 0, 1",
        "1e-3 * cos(pi * v / 7)^2, 1.75, 1.114, 5e-4, 2000",
        "3e24 * sin(v * 1e12), 0, 1e-12, 0, 3.333e-25",
        "300 + sin(v / 1e9 + 0.3), -3e8, 1e9, 300, 1",
        "cos(v + 0.001), 1.57, 1, 0, 1"
    })
    void aSineInAnyUnitsBecomesTheSine(String curve, double bias, double scale, double offset, double gain) {
        OperatingPoint point =
                tuned("y", "states.y = '(" + curve + " - y) / 3e-9'").point();
        assertThat(point.bias()).isCloseTo(bias, within(0.03 * scale));
        assertThat(point.driveScale()).isCloseTo(scale, withinPercentage(1));
        assertThat(point.outputOffset()).isCloseTo(offset, within(0.03 / gain));
        assertThat(point.outputScale()).isCloseTo(gain, withinPercentage(1));
        assertThat(point.timeUnit()).isCloseTo(3e-9, withinPercentage(0.5));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "tanh((v - 0.7) / 0.04)|0.7|0.004",
                "tanh(v + 5)|-5|0.2",
                "1 / (1 + ((v - 1550e-9) / 1e-10)^2)|1550e-9|1.5e-10"
            })
    void aFeatureFarFromZeroIsFound(String curve, double place, double distance) {
        Calibration found = tuned(curve, "");
        assertThat(found.point().bias()).isCloseTo(place, within(distance));
        assertThat(found.warnings()).isEmpty();
    }

    @Test
    void aThresholdLiesInsideTheWindow() {
        OperatingPoint point = tuned("max(0, v - 0.015)", "").point();
        assertThat(point.activation(0.015)).isCloseTo(0, within(1.5));
    }

    @Test
    void theDriveStaysAwayFromPullIn() {
        // x (1 − x)² = v² has a fold at v² = 4/27.
        Calibration found = tuned("x", "[states]\nx = 'w'\nw = 'v^2 / (1 - x)^2 - x - w'");
        assertThat(found.point().drive(4)).isCloseTo(Math.sqrt(4.0 / 27), withinPercentage(1));
        assertThat(found.warnings()).anyMatch(warning -> warning.contains("beyond a drive of 0.3849"));
    }

    @Test
    void aPowerIsKeptPositive() {
        OperatingPoint point = tuned("n", "states.n = 'v * (1 - n) - n'").point();
        assertThat(point.drive(-2.5)).isCloseTo(0, within(0.05));
        assertThat(tuned("drive = { name = 'p', unit = 'mW' }\noutput = 'tanh(p)'")
                        .point()
                        .drive(-2.5))
                .isCloseTo(0, within(0.05));
    }

    @Test
    void aLaserRestsAboveItsThresholdWithPositiveLight() {
        String laser = """
                define.gain = '1.2e4 * (n - 1.5e8)'
                states.s = '(gain - 5e11) * s + 1e-8 * n / 2e-9'
                states.n = 'v / 1.602e-19 - n / 2e-9 - gain * s'
                """;
        double threshold = 1.602e-19 * (1.5e8 + 5e11 / 1.2e4) / 2e-9;
        assertThat(tuned("s", laser + "operating-point.bias = 0.02")
                        .states()
                        .get(0)
                        .offset())
                .isCloseTo((0.02 - threshold) / 1.602e-19 / 5e11, withinPercentage(0.01));
        assertThat(tuned("s", laser).point().bias()).isBetween(threshold, 3 * threshold);
    }

    @Test
    void aHighPassIsTunedOnWhatPassesIt() {
        OperatingPoint point =
                tuned("x", "[states]\nx = 'sin(2 * v) - x - y'\ny = 'x / 100'").point();
        assertThat(point.bias()).isCloseTo(0, within(0.02));
        assertThat(point.driveScale()).isCloseTo(0.5, withinPercentage(1));
    }

    @Test
    void aResonanceIsDrivenMoreGentlyThanItsCurveAllows() {
        String duffing = "[states]\nx = 'w'\nw = 'v - x - x^3 - w * %s'";
        assertThat(tuned("x", duffing.formatted(0.1)).point().driveScale())
                .isLessThan(tuned("x", duffing.formatted(2)).point().driveScale() / 10);
    }

    @Test
    void whatIsGivenIsKept() {
        OperatingPoint point = tuned("sin(v)", "operating-point = { bias = 3.14159, output-scale = 7 }")
                .point();
        assertThat(point.asMap().values()).containsExactly(3.14159, 1.0, 0.0, 7.0, 1.0);
    }

    @Test
    void devicesThatMakeNoNeuronAreToldSo() {
        assertThat(tuned("3 * y", "states.y = 'v - y'").warnings())
                .anyMatch(warning -> warning.contains("nearly linear"));
        assertThatThrownBy(() -> tuned("y", "states.y = '1 - y'")).hasMessageContaining("does not change");
        assertThatThrownBy(() -> tuned("y", "states.y = 'v + y'")).hasMessageContaining("no stable rest");
        String integrator = "states.y = { rate = 'sin(v)', initial = 0 }\n";
        assertThat(tuned("y", integrator).warnings()).anyMatch(warning -> warning.contains("never forgets"));
        assertThat(tuned("y", integrator + "operating-point.time-unit = 2")
                        .point()
                        .driveScale())
                .isCloseTo(1, withinPercentage(1));
    }

    @Test
    void otherUnitsGiveTheSameRing() throws IOException {
        String si = Files.readString(Path.of("../devices/microring.toml"));
        // Power in dozens of microwatts, carriers in cm⁻³, heat in mK, and time in ns.
        OperatingPoint other = tuned(si.replace("coupling * p /", "coupling * 12e-6 * p /")
                        .replace("per_carrier * n + per_kelvin * t", "per_carrier * 1e6 * n + per_kelvin * 1e-3 * t")
                        .replace(
                                "generation * energy^2 - n / tau_c",
                                "1e-9 * (1e-6 * generation * energy^2 - n / tau_c)")
                        .replace("heating * energy - t / tau_th", "1e-9 * (1e3 * heating * energy - t / tau_th)"))
                .point();
        OperatingPoint point = tuned(si).point();
        assertThat(new double[] {
                    other.bias() * 12e-6 / point.bias(),
                    other.driveScale() * 12e-6 / point.driveScale(),
                    other.outputScale() / point.outputScale(),
                    other.timeUnit() * 1e-9 / point.timeUnit()
                })
                .containsExactly(new double[] {1, 1, 1, 1}, within(0.05));
    }
}
