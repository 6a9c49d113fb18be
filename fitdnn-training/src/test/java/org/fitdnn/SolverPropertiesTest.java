package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Gradient;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.plugins.Delays;
import org.fitdnn.training.internal.plugins.Estimators;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SolverPropertiesTest {
    private static final Dataset SAMPLE = Fixtures.samples(1, 7);

    static IntStream seeds() {
        return IntStream.range(0, 30);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void layerWiseAndMarchingSolversAgreeOnRandomNetworks(int seed) {
        RandomStream random = new RandomStream(seed);
        int nodes = seed % 6 == 0 ? 1 : 2 + random.nextInt(4);
        int loops = List.of(1, 2 * nodes - 1, nodes).get(seed / 2 % 3);
        double theta = 0.01 * Math.pow(1600, seed / 29.0);
        DelayEquation equation = Fixtures.network(
                        seed % 2 == 0 ? "sin" : "tanh",
                        nodes,
                        1 + seed % 5,
                        Delays.uniform(1).choose(nodes, loops, 0, random),
                        theta,
                        random.nextDouble(0.5, 2),
                        random.nextDouble(-1, 1),
                        seed)
                .equation(SAMPLE.input(0));
        Solution layerWise = Fixtures.solver("collocation:tolerance=1e-10").solve(equation);
        Solution adaptive = Fixtures.solver("adaptive:tolerance=1e-10").solve(equation);
        assertThat(adaptive.states().data).containsExactly(layerWise.states().data, within(1e-8));
        assertThat(Fixtures.solver("trapezoid").solve(equation).states().data)
                .containsExactly(layerWise.states().data, within(1e-5));
        double between = 0.937 * equation.architecture().duration();
        assertThat(adaptive.x(between)).isCloseTo(layerWise.x(between), within(1e-5));
    }

    private static void assertExact(Network network, Solver solver) {
        Gradient differences = Gradient.of(network, solver, Estimators.finiteDifference(1e-5), SAMPLE);
        Gradient adjoint = Gradient.of(network, solver, Estimators.adjoint(), SAMPLE);
        assertThat(adjoint.cosine(differences)).isGreaterThan(0.999999);
        assertThat(adjoint.largestDifference(differences)).isLessThan(1e-6);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.03125, 0.125, 0.5, 1, 2, 4, 16})
    void theAdjointIsExactAtEveryTheta(double theta) {
        assertExact(Fixtures.network("sin", theta), Fixtures.solver("collocation"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"bandpass-oeo", "soa", "laser"})
    void theAdjointIsExactForGeneralNeurons(String neuron) {
        assertExact(Fixtures.network(neuron, 0.5), Fixtures.solver("trapezoid:substeps=5"));
        assertExact(Fixtures.network(neuron, 0.5), Fixtures.solver("euler:substeps=20"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"sin", "soa"})
    void theAdjointIsExactThroughEverySmoothImpairment(String neuron) {
        Hardware smooth = Fixtures.FITDNN
                .hardware(Settings.defaults())
                .with(Map.of(
                        "drive.bandwidth",
                        "3",
                        "modulator.extinction-db",
                        "40",
                        "loops.gain-error",
                        "0.1",
                        "loops.delay-error",
                        "0.2",
                        "neuron.noise",
                        "0.05",
                        "neuron.bias-drift",
                        "0.1",
                        "readout.noise",
                        "0.1",
                        "readout.jitter",
                        "0.1"));
        assertExact(Fixtures.network(neuron, 0.5), smooth.device(Fixtures.solver("trapezoid:substeps=6"), 1, 1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"collocation", "adaptive", "euler", "trapezoid:substeps=8"})
    void aBlowUpNamesItsTimeAndSlotAndWhatToTry(String solver) {
        DelayEquation equation = Fixtures.network("expr:exp(900*a^2)", 0.5).equation(SAMPLE.input(0));
        assertThatThrownBy(() -> Fixtures.solver(solver).solve(equation))
                .isInstanceOf(NumericalException.class)
                .hasMessageMatching(".* t = .*layer \\d, slot \\d.*[Tt]ry .*");
    }

    @Test
    void stiffnessIsNamedWithTheSolverToUse() {
        DelayEquation stiff = Fixtures.network("soa:tau-c=1e-7", 1, 1, List.of(1), 0.5, 1, 0, 1)
                .equation(SAMPLE.input(0));
        assertThatThrownBy(() -> Fixtures.solver("adaptive").solve(stiff))
                .hasMessageContainingAll("slot 1", "stiff", "trapezoid");
    }
}
