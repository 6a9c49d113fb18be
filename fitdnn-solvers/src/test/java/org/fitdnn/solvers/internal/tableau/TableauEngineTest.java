package org.fitdnn.solvers.internal.tableau;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.solvers.Case;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TableauEngineTest {
    private static final String CASES = "org.fitdnn.solvers.Case#all";

    @ParameterizedTest
    @MethodSource(CASES)
    void fixedSchemesGiveTheKnownStates(Case known) {
        Map.of("step", TableauSolver.step(), "map", TableauSolver.map(), "etd2", TableauSolver.etd2(0))
                .forEach((name, solver) -> assertStates(known, name, solver, 1e-12));
    }

    @ParameterizedTest
    @MethodSource(CASES)
    void collocationMeetsItsTolerance(Case known) {
        assertStates(known, "dde", new Collocation(1e-6), known.isSmooth() ? 1e-5 : 1e-3);
        assertStates(known, "dde", new Collocation(1e-10), known.isSmooth() ? 1e-8 : 1e-6);
    }

    @ParameterizedTest
    @MethodSource(CASES)
    void theTrajectoryObeysTheDelayEquation(Case known) {
        Solution solution = new Collocation(1e-11).solve(known.equation());
        Architecture shape = solution.equation().architecture();
        Nonlinearity f = (Nonlinearity) solution.equation().network().neuron();
        for (double t = 0.37 * shape.theta(); t < shape.duration(); t += shape.theta()) {
            double slope = (solution.x(t + 1e-6) - solution.x(t - 1e-6)) / 2e-6;
            assertThat(slope).isCloseTo(-shape.alpha() * solution.x(t) + f.value(solution.activation(t)), within(1e-4));
        }
    }

    @Test
    void twoGaussPointsConvergeAtFourthOrder() {
        Case known = Case.all()
                .filter(c -> c.name().equals("extreme-delays"))
                .findFirst()
                .orElseThrow();
        assertThat(error(known, TableauSolver.gauss(2, 4)) / error(known, TableauSolver.gauss(2, 8)))
                .isBetween(13.0, 19.0);
    }

    @Test
    void aBlowUpNamesItsSlot() {
        DelayEquation healthy = Case.all().findFirst().orElseThrow().equation();
        Nonlinearity pole = a -> a == healthy.drive(2) ? Double.POSITIVE_INFINITY : a;
        Network network =
                new Network(healthy.architecture(), pole, healthy.network().weights());
        assertThatThrownBy(() -> new Collocation(1e-6).solve(new DelayEquation(network, healthy.drive(), 0)))
                .isInstanceOf(NumericalException.class)
                .hasMessageContaining("t = 0.375000 (layer 1, slot 3)");
    }

    private static void assertStates(Case known, String key, Solver solver, double tolerance) {
        Solution solution = solver.solve(known.equation());
        assertThat(solution.states().data)
                .as(key)
                .containsExactly(known.numbers("/forward/" + key + "/states"), within(tolerance));
    }

    private static double error(Case known, Solver solver) {
        double[] exact = known.numbers("/forward/dde/states");
        double[] states = solver.solve(known.equation()).states().data;
        return IntStream.range(0, exact.length)
                .mapToDouble(i -> Math.abs(states[i] - exact[i]))
                .max()
                .orElseThrow();
    }
}
