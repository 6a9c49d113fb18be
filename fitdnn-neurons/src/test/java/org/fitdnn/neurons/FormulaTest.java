package org.fitdnn.neurons;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.Nonlinearity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormulaTest {
    @Test
    void precedenceAndDerivativesFollowTheRules() {
        Nonlinearity f = Nonlinearities.formula(" 0.9*sin(a+0.2)^2 ");
        assertThat(f.value(-1)).isCloseTo(0.9 * Math.pow(Math.sin(-0.8), 2), within(1e-15));
        assertThat(f.derivative(-1)).isCloseTo(0.9 * Math.sin(-1.6), within(1e-15));
        assertThat(Nonlinearities.formula("-a^2 + 2**3^2 - 8/4/2 - 1e-1").value(3))
                .isCloseTo(-9 + 512 - 1 - 0.1, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "tan(a)",
                "atan(a)*cos(a)",
                "sinh(a)/cosh(2*a)",
                "tanh(a)",
                "exp(-a^2)",
                "log(2+a)",
                "sqrt(1+a)",
                "abs(a)^1.5",
                "max(a,0.1)",
                "min(a,pi)",
                "pow(2+a,a)",
                "e^a"
            })
    void everyFunctionHasItsDerivative(String formula) {
        Nonlinearity f = Nonlinearities.formula(formula);
        for (double a : new double[] {-0.7, 0.4}) {
            assertThat(f.derivative(a)).isCloseTo((f.value(a + 1e-6) - f.value(a - 1e-6)) / 2e-6, within(1e-8));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "sin(a|expected ) at the end",
                "2a|character 2",
                "sine(a)|sin",
                "System.exit(1)|unknown name",
                "a * sign(a)|tanh(v / small)",
                "a+|at the end"
            })
    void anythingButArithmeticIsRefused(String formula, String message) {
        assertThatThrownBy(() -> Nonlinearities.formula(formula))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void hugeAndRandomTextsGiveClearErrorsOnly() {
        assertThatThrownBy(() -> Nonlinearities.formula("(".repeat(1500))).hasMessageContaining("nested");
        assertThatThrownBy(() -> Nonlinearities.formula("a+".repeat(5000) + "a"))
                .hasMessageContaining("characters");
        Random random = new Random(1);
        List<String> tokens =
                List.of("a", "sin(", "max(", "(", ")", ",", "^", "*", "-", "/", "1.", "e", ".5", " ", "\0");
        for (int trial = 0; trial < 5000; trial++) {
            String text = random.ints(random.nextInt(8), 0, tokens.size())
                    .mapToObj(tokens::get)
                    .collect(Collectors.joining());
            Throwable failure =
                    catchThrowable(() -> Nonlinearities.formula(text).derivative(0.3));
            assertThat(failure == null || failure instanceof BadInputException)
                    .as(text)
                    .isTrue();
        }
    }
}
