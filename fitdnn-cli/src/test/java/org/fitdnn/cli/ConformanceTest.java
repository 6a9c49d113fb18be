package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Small networks whose states and gradients come from an independent float64 implementation. */
class ConformanceTest {
    private static final List<String> WEIGHTS = List.of("inputWeights", "modulations", "biases", "outputWeights");

    @TempDir
    Path temp;

    private JsonNode known;
    private boolean kinked;

    static Stream<String> cases() {
        return Stream.of("deep-fast", "paper-regime", "one-layer", "relu-clip", "extreme-delays", "slow-dense");
    }

    private void load(String name) throws IOException {
        known = Cli.parse(Files.readString(Path.of("../fitdnn-solvers/src/test/resources/cases", name + ".json")));
        kinked = known.at("/model/neuron").asText().equals("relu");
        Files.writeString(temp.resolve("model.json"), known.get("model").toString());
        for (String row : List.of("input", "target")) {
            Files.writeString(temp.resolve(row), known.get(row).toString().replaceAll("[\\[\\]]", ""));
        }
    }

    private double error(String reference, String options) {
        JsonNode solved = Cli.json("simulate", temp.resolve("model.json"), "--input", temp.resolve("input"), options)
                .get(0);
        return Stream.of("states", "output")
                .flatMapToDouble(key -> {
                    double[] expected =
                            Cli.numbers(known.get("forward").get(reference).get(key));
                    double[] actual = Cli.numbers(solved.get(key));
                    assertThat(actual).hasSameSizeAs(expected);
                    return IntStream.range(0, expected.length).mapToDouble(i -> Math.abs(actual[i] - expected[i]));
                })
                .max()
                .orElseThrow();
    }

    private void assertGradient(String reference, String estimator, double tolerance) {
        JsonNode found = Cli.json(
                "gradient",
                temp.resolve("model.json"),
                "--input",
                temp.resolve("input"),
                "--target",
                temp.resolve("target"),
                "--tolerance 1e-10 --estimator",
                estimator);
        assertThat(found.get("loss").asDouble())
                .isCloseTo(known.at("/forward/dde/loss").asDouble(), within(kinked ? 1e-6 : 1e-8));
        for (String key : WEIGHTS) {
            assertThat(Cli.numbers(found.get(key)))
                    .as(estimator + " " + key)
                    .containsExactly(
                            Cli.numbers(known.get("gradients").get(reference).get(key)), within(tolerance));
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void solversGiveTheKnownStates(String name) throws IOException {
        load(name);
        assertThat(error("dde", "--solver collocation")).isLessThan(kinked ? 1e-3 : 1e-5);
        assertThat(error("dde", "--solver collocation --tolerance 1e-10")).isLessThan(kinked ? 1e-6 : 1e-8);
        assertThat(error("dde", "--solver adaptive --tolerance 1e-10")).isLessThan(kinked ? 1e-6 : 1e-8);
        assertThat(error("dde", "--solver euler --substeps 256") / error("dde", "--solver euler --substeps 512"))
                .isCloseTo(2, within(0.1));
        for (String solver : List.of("step", "map", "etd2")) {
            assertThat(error(solver, "--solver " + solver)).isLessThan(1e-12);
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void estimatorsGiveTheKnownGradients(String name) throws IOException {
        load(name);
        assertGradient("backprop", "backprop", kinked ? 1e-5 : 1e-7);
        assertGradient("classical", "classical", kinked ? 1e-5 : 1e-7);
        if (!kinked) {
            assertGradient("exact", "adjoint", 1e-7);
            assertGradient("exact", "finite-difference", 1e-5);
        }
    }
}
