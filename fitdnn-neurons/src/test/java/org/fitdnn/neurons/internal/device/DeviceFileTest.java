package org.fitdnn.neurons.internal.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.neurons.internal.formula.FormulaParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeviceFileTest {
    private static final String DETECTOR = """
            drive = "v"  # volts, µ, 100 %
            output = "r * q"
            [parameters]
            r = 50.0
            tau = { value = 2e-9, unit = "s", fit = true, min = 0.0 }
            v_pi = { unit = "V", value = 3.5 }
            [define]
            light = "1e-3 * cos(pi * v / (2 * v_pi))^2"
            [states]
            q = { rate = "(0.8 * light - q) / tau", initial = 0.0, unit = "A" }
            [operating-point]
            bias = -1.75
            drive-scale = 1.1
            output-offset = 0.02
            output-scale = 50.0
            time-unit = 4e-9
            """;

    private static Neuron neuron(String text) {
        return new DeviceNeurons(new DeviceFile(text)).create(Knobs.NONE, true);
    }

    @Test
    void theOperatingPointTurnsADetectorIntoTheSineNeuron() {
        GeneralNeuron neuron = (GeneralNeuron) neuron(DETECTOR);
        assertThat(neuron.output(neuron.initialState(), 0)).isCloseTo(-1, within(1e-14));
        assertThat(neuron.timeUnit()).hasValue(4e-9);
        // x′ = 2 (sin ωa − x)
        double omega = Math.PI * 1.1 / 3.5;
        double[] state = {0.4};
        double[] gradient = new double[2];
        double[] rate = new double[1];
        double[] jacobian = new double[2];
        neuron.outputGradient(state, 0.7, gradient);
        neuron.rate(state, 0.7, rate);
        neuron.rateJacobian(state, 0.7, jacobian);
        assertThat(new double[] {gradient[0] * rate[0], jacobian[0], gradient[0] * jacobian[1], gradient[1]})
                .containsExactly(
                        new double[] {
                            2 * (Math.sin(0.7 * omega) - neuron.output(state, 0.7)),
                            -2,
                            2 * omega * Math.cos(0.7 * omega),
                            0
                        },
                        within(1e-13));
    }

    @Test
    void statesStartAtRestAroundThoseThatAreGiven() {
        Neuron neuron = neuron("""
                drive = "p"
                output = "n * 1e-24 + t"
                operating-point = { bias = 4 }
                [states]
                t = { rate = "(p - t) * 1e6", initial = 9 }
                n = "(1e48 * t - n^2) * 1e-15"
                """);
        assertThat(neuron.calibration().orElseThrow().states().stream().mapToDouble(state -> state.offset()))
                .satisfiesExactly(
                        t -> assertThat(t).isEqualTo(9), n -> assertThat(n).isCloseTo(3e24, within(1e14)));
    }

    @Test
    void aFileWithNoStatesIsACurveWhoseDriveIsClipped() {
        Nonlinearity f = (Nonlinearity)
                new DeviceNeurons(new DeviceFile("drive = { name = 'p', min = 0, max = 4 }\noutput = 'sqrt(p)'"))
                        .create(Knobs.NONE, false);
        assertThat(new double[] {f.value(-1), f.derivative(-1), f.value(1), f.derivative(1), f.value(9), f.derivative(9)
                })
                .containsExactly(0, 0, 1, 0.5, 2, 0);
    }

    @Test
    void newValuesReplaceOnlyTheNumbers() {
        assertThat(new DeviceFile(DETECTOR).fileWith(new double[] {50, 1.25e-9, -4}))
                .isEqualTo(DETECTOR.replace("2e-9", "1.25e-9").replace("3.5", "-4.0"));
        String dense = "drive='v'\noutput='a*b*c*v'\nparameters={a=1_0,b.value=2,\"c\"={value=3,unit='=5'}}";
        assertThat(new DeviceFile(dense).fileWith(new double[] {4, 5, 6}))
                .endsWith("{a=4.0,b.value=5.0,\"c\"={value=6.0,unit='=5'}}");
    }

    @Test
    void aSpecHoldsAnyText() {
        String text = DETECTOR + "# a+b, c=$1 \\ 😀";
        assertThat(Specs.escape(text)).doesNotContain(",", "\n");
        assertThat(Specs.unescape(Specs.escape(text))).isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "/ tau\"|/ taus\"|line 10, states.q.rate: unknown name 'taus'; did you mean tau",
                "r * q|r q|line 2, output: expected an operator such as *, not 'q'",
                "1e-3 * cos|light * cos|line 8, define.light: unknown name 'light'",
                "1e-3 * cos|System.exit(1) * cos|line 8, define.light: unknown name 'System'",
                "r = 50.0|r = \"50\"|line 4, parameters.r: it must be a number",
                "r = 50.0|r = nan|line 4, parameters.r: it must be finite",
                "r = 50.0|q = 50.0|line 10, states.q: the name 'q' is used twice",
                "r = 50.0|sin = 50.0|line 4, parameters.sin: 'sin' cannot be a name",
                "r = 50.0|r = 5 ohm|line 4 is not valid TOML",
                "fit =|fitt =|line 5, parameters.tau.fitt: unknown key 'fitt'; did you mean fit",
                "min = 0.0|min = 1.0|line 5, parameters.tau: its value must lie between",
                "2e-9|0|line 10, states.q: its formula gives",
                "[states]|[state]|line 9, state: unknown key 'state'; did you mean states",
                "drive-scale = 1.1|drive-scale = 0|line 13, operating-point.drive-scale: drive-scale must not be 0",
                "4e-9|-1|line 16, operating-point.time-unit: time-unit must be above 0",
                "output = |# |the key 'output' is missing"
            })
    void aMistakeNamesItsLineAndSymbol(String right, String wrong, String message) {
        assertThatThrownBy(() -> neuron(DETECTOR.replace(right, wrong)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    private static String lines(int count, String pattern) {
        return IntStream.range(0, count)
                .mapToObj(i -> pattern.formatted(i + 1, i))
                .collect(Collectors.joining("\n", "\n", "\n"));
    }

    @Test
    void sizeAndNestingHaveLimits() {
        String head = "drive = 'd0'\noutput = 'd0'\n";
        assertThatThrownBy(() -> neuron(head + "#".repeat(70_000))).hasMessageContaining("64 KiB");
        assertThatThrownBy(() -> neuron(head + "x = " + "[".repeat(5000))).hasMessageContaining("brackets");
        assertThatThrownBy(() -> neuron(head + "x = " + "{x=".repeat(499))).isInstanceOf(BadInputException.class);
        assertThatThrownBy(() -> neuron(head + "x.".repeat(5000) + "x = 1")).hasMessageContaining("dots");
        assertThatThrownBy(() -> neuron(head + "[states]" + lines(13, "s%d = '-%d'")))
                .hasMessageContaining("line 16, states.s13: a device may have at most 12 states");
        assertThatThrownBy(() -> neuron("drive = 'd0'\noutput = 'd900'\n[define]"
                        + lines(900, "d%d = 'sin(d%2$d)/cos(d%2$d)*exp(d%2$d)^d0'")))
                .hasMessageContaining("too long to compile");
    }

    @Test
    void aTermThatIsUsedTwiceIsComputedOnce() {
        // Written out, this would have 2^60 terms.
        GeneralNeuron device = new DeviceFile(
                        "drive = 'd0'\noutput = 'd60'\n[define]" + lines(60, "d%d = 'd%2$d + d%2$d'"))
                .with(new double[0]);
        assertThat(device.output(new double[0], 3)).isEqualTo(3 * 0x1p60);
    }

    private static String mutated(String text, Random random) {
        List<String> pieces = List.of(
                "",
                "\"",
                "'",
                "(",
                ")",
                "[",
                "]",
                "{",
                "}",
                "=",
                ",",
                ".",
                "\n",
                "#",
                "^",
                "-",
                "/0",
                "e308",
                "0",
                "q",
                "v",
                "\\",
                "\0",
                "sqrt(",
                "log(-1)*",
                "true",
                "1979-05-27",
                "\"\"\"");
        StringBuilder changed = new StringBuilder(text);
        for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
            int at = random.nextInt(changed.length());
            changed.replace(at, at + random.nextInt(3), pieces.get(random.nextInt(pieces.size())));
        }
        return changed.toString();
    }

    @Test
    @Timeout(120)
    void mutatedFilesAndFormulasGiveClearErrorsOnly() {
        Random random = new Random(1);
        int accepted = 0;
        int trials = Integer.getInteger("mutations", 500);
        for (int trial = 0; trial < trials; trial++) {
            String file = mutated(trial % 2 == 0 ? DETECTOR : DETECTOR.split("\\[operating")[0], random);
            String formula = mutated("max(0.9*sin(a+0.2)^2, sqrt(abs(a)) / (1 + e^-a))", random);
            Throwable inFile = catchThrowable(() -> neuron(file));
            Throwable inFormula =
                    catchThrowable(() -> FormulaParser.curve(formula).derivative(0.3));
            if (inFile != null) {
                assertThat(inFile).as(file).isInstanceOf(BadInputException.class);
            }
            if (inFormula != null) {
                assertThat(inFormula).as(formula).isInstanceOf(BadInputException.class);
            }
            accepted += inFile == null ? 1 : 0;
        }
        assertThat(accepted).as("mutants that get past the reader").isGreaterThan(trials / 50);
    }
}
