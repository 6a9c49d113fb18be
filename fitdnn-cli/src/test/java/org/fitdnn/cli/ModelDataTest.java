package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.training.Model;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a model remembers of its data: the rows that it has seen, and how to read more. */
class ModelDataTest {
    private static final String SMALL = " --nodes 5 --epochs 1";
    private static final String SERIES = SMALL + " --window 8 --batch-size 2 --polish 0";
    private static final List<String> LINES = TableFile.randomLabels(100, new Random(1));

    @TempDir
    Path temp;

    private Path table;
    private Path model;

    @BeforeEach
    void writeTable() {
        table = write("table.csv", LINES.stream());
        model = temp.resolve("model.safetensors");
    }

    private Path write(String name, Stream<String> lines) {
        return TableFile.write(temp.resolve(name), lines);
    }

    private Run child(String options) {
        return TableFile.FITDNN.train(TableFile.settings(options).with("init", model));
    }

    /** As models were stored before they knew their rows. */
    private void saveAsReleased(Model trained) {
        Settings settings = Settings.of(trained.settings().asMap().entrySet().stream()
                .filter(entry -> !entry.getKey().equals("splitting"))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
        TableFile.FITDNN.save(
                new Model(
                        trained.scheduled(),
                        trained.schema(),
                        trained.inputScaling(),
                        trained.targetScaling(),
                        trained.brightness(),
                        trained.solver(),
                        settings),
                model);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theTrainingFileIsKnownByItsContent(boolean released) throws IOException {
        Run run = TableFile.train(table, SMALL, model);
        if (released) {
            saveAsReleased(run.model());
        }
        JsonNode own = Cli.json("evaluate", model);
        assertThat(own.get("samples").asInt()).isEqualTo(20);
        assertThat(Cli.json("evaluate", model, "--samples 50")).isEqualTo(own);
        assertThat(Cli.json("evaluate", model, "--samples 5").get("samples").asInt())
                .isEqualTo(5);

        List<String> reversed = new ArrayList<>(LINES);
        Collections.reverse(reversed.subList(1, reversed.size()));
        JsonNode all = Cli.json("evaluate", model, "--data", write("reversed.csv", reversed.stream()));
        assertThat(List.of(
                        all.get("samples").asDouble(),
                        all.path("testFittedShare").asDouble()))
                .containsExactly(100.0, 0.8);
        assertThat(child("--epochs 0 --test-share 0.5").scores().get("testFittedShare"))
                .isBetween(0.6, 1.0);

        Path moved = Files.move(table, temp.resolve("moved.csv"));
        assertThat(Cli.json("evaluate", model, "--data", moved)).isEqualTo(own);
    }

    @Test
    void aReleasedModelFindsTheRowsOfItsParent() throws IOException {
        saveAsReleased(TableFile.train(table, SMALL, model).model());
        Path parent = Files.move(model, temp.resolve("parent.safetensors"));
        saveAsReleased(TableFile.train(table, "--epochs 1 --seed 2 --init " + parent, model)
                .model());
        double recorded = TableFile.FITDNN
                .train(TableFile.settings("--epochs 0 --seed 2").with("init", parent))
                .scores()
                .get("testFittedShare");
        assertThat(Cli.json("evaluate", model).get("testFittedShare").asDouble())
                .isEqualTo(recorded);
        Files.delete(parent);
        assertThat(logOf(() -> Cli.ok("evaluate", model))).contains("too old to know its training rows");
    }

    @Test
    void aModelKnowsTheRowsOfAllItsParents() {
        TableFile.train(write("first.csv", LINES.stream().limit(31)), SMALL + " --test-share 0", model);
        Path second = write(
                "second.csv",
                Stream.concat(LINES.stream().limit(1), LINES.stream().skip(61)));
        TableFile.train(second, "--epochs 1 --init " + model, temp.resolve("child.json"));
        assertThat(Cli.ok("evaluate", temp.resolve("child.json"), "--data", table)
                        .out())
                .contains("test fitted share: 0.7");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--folds 4 --fold 2", "--validation 0.25"})
    void whatAModelHeldOutStaysHeldOut(String split) {
        Run run = TableFile.train(table, SMALL + " " + split, model);
        assertThat(child("--epochs 0").scores()).isEqualTo(run.scores());
        int held = run.test().or(run::validation).orElseThrow().samples();
        assertThat(Cli.json("evaluate", model).get("samples").asInt()).isEqualTo(held);
        assertThat(Cli.json("export", model, "--format awg --devices 1 --out", temp.resolve("awg"))
                        .at("/expected/samples")
                        .asInt())
                .isEqualTo(held);
    }

    @Test
    void theReportTheMetricsAndTheExportSayThatTestRowsWereFittedOn() throws IOException {
        Path run = temp.resolve("run");
        Cli.ok("train --data", table, "--test-data", table, SMALL.strip(), "--out", run);
        assertThat(Files.readString(run.resolve("report.html"))).contains("100 % of the test rows are training rows");
        assertThat(Cli.parse(Files.readString(run.resolve("metrics.json")))
                        .get("testFittedShare")
                        .asDouble())
                .isEqualTo(1);
        assertThat(Cli.json("export", run, "--format awg --devices 1 --out", temp.resolve("awg"))
                        .get("testFittedShare")
                        .asDouble())
                .isEqualTo(1);
    }

    @Test
    void numbersAreReadWithTheDecimalMarkOfTheTraining() {
        Path file = write(
                "thousands.csv",
                Stream.concat(
                        Stream.of("u;y"), IntStream.range(0, 30).mapToObj(i -> "2," + (400 + 3 * i) + ";" + i / 7.0)));
        Run run = TableFile.train(file, SMALL + " --decimal point", model);
        Path one = write("one.csv", Stream.of("u;y", "2,424;0"));
        assertThat(Cli.json("predict", model, one).at("/0/output/0").asDouble())
                .isEqualTo(run.model().predict(new double[] {2424})[0]);

        Path otherUnit = write("kilo.csv", Stream.of("u;y", "2.424;0"));
        assertThat(List.of(
                        Cli.ok("predict", model, otherUnit).err(),
                        Cli.ok("evaluate", model, "--data", otherUnit).err(),
                        Cli.ok("simulate", model, "--input", otherUnit).err()))
                .allMatch(text -> text.contains("is it in another unit?"));
    }

    @Test
    void aFileOfTheInputsAloneNeedsNoneOfTheTrainingsLayout() {
        Random random = new Random(2);
        Path file = write(
                "plain.csv",
                Stream.generate(() -> random.nextFloat() + "," + random.nextFloat() + "," + random.nextFloat())
                        .limit(30));
        Run run = TableFile.train(file, SMALL + " --features 3,2 --label 1", model);
        double expected = run.model().predict(new double[] {0.75, 0.25})[0];
        for (String row : List.of("0.5,0.25,0.75", "0.75,0.25")) {
            assertThat(Cli.json("predict", model, write("row.csv", Stream.of(row)))
                            .at("/0/output/0")
                            .asDouble())
                    .isEqualTo(expected);
        }
    }

    @Test
    void everyCommandStartsEachSequenceFromRest() {
        Random random = new Random(3);
        List<String> rows = IntStream.range(0, 24)
                .mapToObj(i -> "abcd".charAt(i % 4) + "," + random.nextFloat() + "," + (i % 2 == 0 ? "even" : "odd"))
                .toList();
        Path file = write("takes.csv", Stream.concat(Stream.of("take,u,label"), rows.stream()));
        TableFile.train(file, SERIES + " --sequence take --test-share 0", model);
        JsonNode predicted = Cli.json("predict", model, file);
        JsonNode simulated = Cli.json("simulate", model, "--input", file);
        double loss = 0;
        for (int take = 0; take < 4; take++) {
            double[] output = Cli.numbers(predicted.get(take).get("output"));
            assertThat(Cli.numbers(simulated.get(6 * take + 5).get("pooled"))).containsExactly(output, within(1e-4));
            loss -= Math.log(output[take % 2]) / 4;
        }
        Path targets = write("targets.csv", rows.stream().map(row -> row.endsWith("even") ? "1,0" : "0,1"));
        assertThat(Cli.json("gradient", model, "--input", file, "--target", targets)
                        .get("loss")
                        .asDouble())
                .isCloseTo(loss, within(1e-4));

        Path trace = temp.resolve("trace.csv");
        Cli.ok("simulate", model, "--input", file, "--trace-points 4 --trace", trace);
        assertThat(Cli.json("calibrate", model, "--input", file, "--trace", trace, "--out", temp.resolve("p.toml"))
                        .get("misfitBefore")
                        .asDouble())
                .isLessThan(0.01);
    }

    @ParameterizedTest
    @ValueSource(strings = {SMALL, SERIES + " --series true --washout 2 --ridge 1e-3"})
    void aJsonModelThatDoesNotNameItsScalingStillLosesNoOffset(String options) throws IOException {
        Random random = new Random(4);
        Path file = write(
                "offset.csv",
                Stream.concat(
                        Stream.of("u,v,y"),
                        random.doubles(60, -1, 1)
                                .mapToObj(u -> (1550 + u / 1000) + "," + random.nextFloat() + "," + (800 + u / 1000))));
        TableFile.train(file, options, model);
        Path json = temp.resolve("model.json");
        Cli.ok("export", model, "--out", json);
        Files.writeString(
                json,
                ((ObjectNode) Cli.parse(Files.readString(json)))
                        .without("folded")
                        .toString());
        assertThat(outputs(Cli.json("predict", json, file)))
                .containsExactly(outputs(Cli.json("predict", model, file)), within(2e-7));
    }

    private static double[] outputs(JsonNode lines) {
        return lines.findValues("output").stream()
                .flatMapToDouble(output -> Arrays.stream(Cli.numbers(output)))
                .toArray();
    }

    @Test
    void aLongPauseLeavesANewModelWhereItStarts() {
        Run run = TableFile.train(table, SMALL + " --neuron mach-zehnder --alpha 2", model);
        // f(0) = β / 2.
        assertThat(run.model().schedule().neurons().get(0).x0()).isCloseTo(0.25, within(1e-12));
        assertThat(child("--epochs 0 --alpha 4")
                        .model()
                        .schedule()
                        .neurons()
                        .get(0)
                        .x0())
                .isCloseTo(0.125, within(1e-12));
        Dataset rows = TableFile.FITDNN.testData(run.model(), Settings.defaults());
        Model paused = TableFile.FITDNN.configure(run.model(), TableFile.settings("--pause 40"));
        assertThat(TableFile.FITDNN.predict(paused, rows)[19])
                .containsExactly(TableFile.FITDNN.predict(run.model(), rows)[19], within(1e-4));
    }

    private static String logOf(Runnable work) {
        PrintStream original = System.err;
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        System.setErr(new PrintStream(log, true, StandardCharsets.UTF_8));
        try {
            work.run();
        } finally {
            System.setErr(original);
        }
        return log.toString(StandardCharsets.UTF_8);
    }

    @Test
    void aReleasedModelIsWarnedOfItsStartAndOfDataThatHasChanged() {
        saveAsReleased(TableFile.train(table, SMALL + " --neuron mach-zehnder --x0 0", model)
                .model());
        assertThat(logOf(() -> Cli.ok("evaluate", model)))
                .contains("comes to rest at 0.5")
                .doesNotContain("training rows");
        write("table.csv", LINES.stream().limit(100));
        assertThat(logOf(() -> Cli.ok("evaluate", model))).contains("too old to know its training rows");
    }

    @Test
    void aSeriesWhoseTestPartIsShorterThanTheWashoutIsScoredInFull() {
        Path file = write(
                "monthly.csv",
                Stream.concat(Stream.of("level"), IntStream.range(0, 144).mapToObj(t -> "" + Math.sin(t / 2.0))));
        Run run = TableFile.train(file, SERIES + " --horizon 1", model);
        JsonNode score = Cli.json("evaluate", model);
        assertThat(score.get("samples").asInt()).isEqualTo(29);
        assertThat(score.has("testFittedShare")).isFalse();
        assertThat(score.get("testNmse").asDouble()).isCloseTo(run.scores().get("testNmse"), withinPercentage(1e-6));
    }
}
