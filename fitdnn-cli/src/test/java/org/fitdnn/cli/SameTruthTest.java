package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded properties across commands, over random reader options, splits, units and offsets. {@code -Dcases=200} tries more. */
class SameTruthTest {
    private static final int ROWS = 90;
    private static final List<String> SPLITS = List.of(
            "",
            "--test-share 0.4",
            "--validation 0.25",
            "--folds 3 --fold 2",
            "--samples 40",
            "--test-share 0 --validation 0.3");

    @TempDir
    Path temp;

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("cases", 5));
    }

    private static <T> T any(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void onRandomLabelsNoRouteBeatsChanceWithoutSayingWhy(int seed) throws IOException {
        Random random = new Random(RandomStream.key(seed, "labels"));
        List<String> lines = TableFile.randomLabels(ROWS, random);
        Path file = TableFile.write(temp.resolve("table.csv"), lines.stream());
        Path model = temp.resolve(random.nextBoolean() ? "model.safetensors" : "model.json");
        TableFile.train(
                file, SPLITS.get(seed % SPLITS.size()) + " --nodes 16 --epochs 40 --rate 0.03 --seed " + seed, model);
        List<String> changed = new ArrayList<>(lines);
        changed.remove(1 + random.nextInt(ROWS));
        if (random.nextBoolean()) {
            Collections.shuffle(changed.subList(1, ROWS), random);
        }
        Path other = TableFile.write(temp.resolve("other.csv"), changed.stream());
        Path copy = Files.copy(file, temp.resolve("copy.csv"));

        JsonNode all = Cli.json("evaluate", model, "--data", other);
        assertThat(all.get("testAccuracy").asDouble()).as("rows were learnt").isGreaterThan(0.6);
        assertThat(all.path("testFittedShare").asDouble()).isPositive();
        for (Path data : List.of(file, copy)) {
            JsonNode held = Cli.json("evaluate", model, "--data", data, "--samples " + any(random, List.of(0, 10, 60)));
            assertThat(held.has("testFittedShare")).isFalse();
            requireChance(
                    held.get("testAccuracy").asDouble(), held.get("samples").asInt(), 0);
        }
        for (String split : List.of("", "--seed 77", any(random, SPLITS), "--folds 2 --fold 1")) {
            Run run = TableFile.FITDNN.train(TableFile.settings(split + " --epochs 0")
                    .with("init", model)
                    .with("data", any(random, List.of(file, copy, other))));
            run.test()
                    .ifPresent(score -> requireChance(
                            score.value(), score.samples(), run.scores().getOrDefault("testFittedShare", 0.0)));
            run.validation()
                    .ifPresent(score -> requireChance(
                            score.value(), score.samples(), run.scores().getOrDefault("validationFittedShare", 0.0)));
        }
    }

    /** Rows that are said to be fitted may all be right. The others may beat a coin by 3.5 deviations. */
    private static void requireChance(double accuracy, int samples, double fitted) {
        assertThat(accuracy).isLessThanOrEqualTo(fitted + (1 - fitted) / 2 + 1.75 * Math.sqrt((1 - fitted) / samples));
    }

    /** The columns u, v, y, one that is not used, and the sequence, in a random layout. */
    private static final class Layout {
        private static final List<String> NAMES = List.of("u", "v", "y", "spare", "take");

        private final List<Integer> order = new ArrayList<>(List.of(0, 1, 2, 3, 4));
        private final double[][] values = new double[ROWS][];
        private final boolean header;
        private final boolean comma;
        private final String options;

        Layout(int seed) {
            Random random = new Random(RandomStream.key(seed, "layout"));
            Collections.shuffle(order, random);
            header = random.nextBoolean();
            comma = random.nextBoolean();
            boolean takeTurns = random.nextBoolean();
            for (int row = 0; row < ROWS; row++) {
                double u = random.nextGaussian();
                double v = random.nextGaussian();
                double y = u - v / 2 + (row > 0 ? values[row - 1][0] / 2 : 0);
                values[row] = new double[] {u, v, y, random.nextGaussian(), takeTurns ? row % 6 : row / 15};
            }
            String series =
                    " --window 8 --batch-size 2 --washout " + any(random, List.of(2, 12)) + " --ridge 1e-3 --polish 0";
            options = "--nodes 5 --epochs 1 --seed " + seed + " --header " + (header ? "yes" : "no")
                    + " --decimal " + (comma ? "comma" : "point")
                    + " --features " + column(1) + "," + column(0) + " --label " + column(2) + " "
                    + any(random, SPLITS)
                    + List.of(
                                    "",
                                    series + " --series true",
                                    series + " --horizon 2",
                                    series + " --washout 2 --sequence " + column(4),
                                    series + " --lag 1")
                            .get(seed % 5);
        }

        private String column(int column) {
            return header ? NAMES.get(column) : Integer.toString(order.indexOf(column) + 1);
        }

        /** With u, v and y in these units, and at so many units from 0. */
        Path write(Path file, double[] units, double[] offsets) {
            return TableFile.write(
                    file,
                    Stream.concat(
                            Stream.of(order.stream().map(NAMES::get).collect(Collectors.joining(";")))
                                    .filter(names -> header),
                            Stream.of(values)
                                    .map(row -> order.stream()
                                            .map(c -> c < units.length ? units[c] * (row[c] + offsets[c]) : row[c])
                                            .map(value -> value.toString().replace('.', comma ? ',' : '.'))
                                            .collect(Collectors.joining(";")))));
        }
    }

    private static double[] units(Random random) {
        return random.ints(3, -9, 10).mapToDouble(power -> Math.pow(10, power)).toArray();
    }

    private static double[] offsets(Random random) {
        return random.ints(3, 0, 7).mapToDouble(power -> Math.pow(-10, power)).toArray();
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void allCommandsAndTheJsonModelAgreeOnTheSameRows(int seed) {
        Random random = new Random(RandomStream.key(seed, "units"));
        Layout layout = new Layout(seed);
        double[] units = units(random);
        Path file = layout.write(temp.resolve("table.csv"), units, offsets(random));
        Path model = temp.resolve("model.safetensors");
        Path json = temp.resolve("model.json");
        Run run = TableFile.train(file, layout.options, model);
        Cli.ok("export", model, "--out", json);
        double trained = run.test().or(run::validation).orElseThrow().value();

        double[] predicted = byRow(Cli.json("predict", model, file));
        assertThat(predicted).as(layout.options).hasSize(ROWS);
        for (Path each : List.of(model, json)) {
            assertThat(Cli.json("evaluate", each, "--data", file).get("testMse").asDouble())
                    .as(layout.options)
                    .isCloseTo(trained, withinPercentage(1e-3));
            assertThat(byRow(Cli.json("simulate", each, "--input", file)))
                    .as(layout.options)
                    .containsExactly(predicted, within(1e-3 * units[2]));
        }
        assertThat(byRow(Cli.json("predict", json, file))).containsExactly(predicted, within(1e-4 * units[2]));

        // The training's own reading of the file, which knows of no model.
        Dataset read = TableFile.FITDNN
                .load(TableFile.settings(layout.options).with("data", file).with("lag", 0))
                .train();
        double[][] outputs = TableFile.FITDNN.predict(run.model(), read);
        for (int sample = 0; sample < read.size(); sample++) {
            assertThat(predicted[Integer.parseInt(read.name(sample)) - 1])
                    .as(layout.options)
                    .isCloseTo(outputs[sample][0], within(1e-4 * units[2]));
        }
    }

    private static double[] byRow(JsonNode lines) {
        return IntStream.range(0, lines.size())
                .mapToObj(lines::get)
                .sorted(Comparator.comparingInt(line -> line.path("row").asInt()))
                .mapToDouble(line -> line.get("output").get(0).asDouble())
                .toArray();
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aUnitOrAnOffsetChangesNoScore(int seed) {
        Random random = new Random(RandomStream.key(seed, "other units"));
        Layout layout = new Layout(seed + 1000);
        double[] units = units(random);
        Settings settings = TableFile.settings(layout.options);
        Run plain = TableFile.FITDNN.train(
                settings.with("data", layout.write(temp.resolve("plain.csv"), new double[0], new double[0])));
        Run other = TableFile.FITDNN.train(
                settings.with("data", layout.write(temp.resolve("other.csv"), units, offsets(random))));
        assertThat(other.scores().keySet())
                .as(layout.options)
                .isEqualTo(plain.scores().keySet());
        plain.scores()
                .forEach((key, score) -> assertThat(other.scores().get(key))
                        .as(key + " " + layout.options)
                        .isCloseTo(score * (key.endsWith("Mse") ? units[2] * units[2] : 1), withinPercentage(0.1)));
    }
}
