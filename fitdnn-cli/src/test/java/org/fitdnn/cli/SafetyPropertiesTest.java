package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No command changes a file that it reads, and one that fails leaves the old result whole. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "links need special rights there")
class SafetyPropertiesTest {
    private static final String SMALL = " --epochs 1 --threads 1 ";
    /** In a command, a file that it reads. */
    private static final Pattern SOURCE = Pattern.compile("<([\\w.]+)>");

    @TempDir
    static Path sources;

    @TempDir
    Path out;

    /** Each command that writes, and some of the files that it puts into the folder OUT. */
    enum Writer {
        TRAIN(
                "train --config <small.toml> --data <table.csv> --test-data <test.csv> --hardware <profile.toml> "
                        + "--delays file:<delays.txt> --neuron measured:file=<curve.csv> --overwrite --out OUT" + SMALL,
                "model.safetensors config.toml metrics.json report.html snapshots/epoch-0001.safetensors"),
        TRAIN_ON(
                "train --init <model.safetensors> --data <test.csv> --overwrite --out OUT" + SMALL,
                "model.safetensors checkpoint.safetensors snapshots/epoch-0000.safetensors"),
        FOLDS(
                "train --folds 2 --init <model.safetensors> --data <test.csv> --overwrite --out OUT" + SMALL,
                "metrics.json fold-1/model.safetensors fold-2/report.html"),
        SIMULATE("simulate <model.safetensors> --input <inputs.csv> --trace OUT/trace.csv", "trace.csv"),
        JSON("export <model.safetensors> --overwrite --out OUT/model.json", "model.json"),
        CHANNELS(
                "export <model.safetensors> --format awg --input <inputs.csv> --hardware <profile.toml> --data <test.csv> "
                        + "--devices 1 --overwrite --out OUT",
                "J.csv M_2.csv bench.json readout.csv build.html"),
        CALIBRATE(
                "calibrate <model.safetensors> --input <inputs.csv> --trace <trace.csv> --hardware <profile.toml> --overwrite "
                        + "--out OUT/profile.toml",
                "profile.toml"),
        FIT(
                "fit <device.toml> --data <step.csv> --drive u --response y --sample-rate 1 --interpolation hold "
                        + "--overwrite --out OUT",
                "device.toml report.html"),
        PROBE("probe measured:<curve.csv> --out OUT", "report.html"),
        SWEEP(
                "sweep <study.toml> --config <small.toml> --data <table.csv> --out OUT" + SMALL,
                "results.csv report.html");

        final String command;
        final List<String> results;

        Writer(String command, String results) {
            this.command = command.strip();
            this.results = List.of(results.split(" "));
        }
    }

    @BeforeAll
    static void writeSources() throws IOException {
        Files.copy(Cli.table(sources.resolve("table.csv")), sources.resolve("test.csv"));
        Map<String, String> texts = Map.of(
                "small.toml", "nodes = 4",
                "study.toml", "[grid]\nseed = [1]",
                "profile.toml", "[drive]\nbits = 12",
                "delays.txt", "3,5",
                "inputs.csv", "u,v\n0.5,101\n-1,99\n1.5,100",
                "curve.csv", table("a,f", -12, row -> row / 4.0 + "," + Math.tanh(row / 4.0)),
                "step.csv", table("u,y", 0, row -> "1," + (1 - Math.exp(-row / 5.0))),
                "device.toml", """
                        drive = "u"
                        output = "y"
                        parameters = { tau = { value = 4.0, fit = true } }
                        states = { y = { rate = "(u - y) / tau", initial = 0.0 } }
                        """);
        for (Map.Entry<String, String> text : texts.entrySet()) {
            Files.writeString(sources.resolve(text.getKey()), text.getValue() + "\n");
        }
        Cli.ok(arguments("train --config <small.toml> --delays 3,5 --data <table.csv> --out OUT" + SMALL, sources));
        Cli.ok(arguments(Writer.SIMULATE.command, sources));
    }

    private static String table(String header, int first, IntFunction<String> row) {
        return IntStream.range(first, first + 25).mapToObj(row).collect(Collectors.joining("\n", header + "\n", ""));
    }

    /** As builders, which are not split at the spaces that a path may hold. */
    private static Object[] arguments(String command, Path folder) {
        return Stream.of(command.strip().split(" +"))
                .map(word -> SOURCE.matcher(word.replace("OUT", folder.toString()))
                        .replaceAll(name -> Matcher.quoteReplacement(
                                sources.resolve(name.group(1)).toString())))
                .map(StringBuilder::new)
                .toArray();
    }

    private static <T> T any(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }

    @ParameterizedTest
    @EnumSource(Writer.class)
    void aCommandDoesNotWriteOverWhatItReadsUnderAnyName(Writer writer) throws IOException {
        Random random = new Random(writer.command.hashCode());
        Map<String, String> before = Contents.of(sources);
        for (MatchResult source : SOURCE.matcher(writer.command).results().toList()) {
            Path folder = Files.createDirectories(out.resolve("with-" + source.group(1)));
            Path result = folder.resolve(any(writer.results, random));
            Files.createDirectories(result.getParent());
            Path original = sources.resolve(source.group(1));
            String command = writer.command;
            switch (random.nextInt(3)) {
                case 0 -> Files.createLink(result, original);
                case 1 -> Files.createSymbolicLink(result, original);
                default -> {
                    Files.createSymbolicLink(folder.resolve("read-" + source.group(1)), Files.copy(original, result));
                    command = command.replace(source.group(), "OUT/read-" + source.group(1));
                }
            }
            Path named = any(
                    List.of(
                            folder,
                            folder.resolve("..").resolve(folder.getFileName()),
                            Files.createSymbolicLink(out.resolve("to-" + source.group(1)), folder)),
                    random);
            Map<String, String> there = Contents.of(folder);

            Cli refused = Cli.run(arguments(command, named));
            assertThat(refused.err()).as("%s as %s", original, result).contains("is needed as an input");
            assertThat(refused.code()).isEqualTo(2);
            assertThat(Contents.of(folder)).isEqualTo(there);
        }
        Cli.ok(arguments(writer.command, out.resolve("elsewhere")));
        assertThat(Contents.of(sources)).isEqualTo(before);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "simulate <model.safetensors> --input <inputs.csv> --trace",
                "export <model.safetensors> --overwrite --out"
            })
    void theDataOfAModelCountsAsRead(String command) {
        assertThat(Cli.run(arguments(command + " <table.csv>", out)).err()).contains("is needed as an input");
    }

    /** Puts other content into the place of each file that the command writes. */
    private Map<String, String> leaveOldResult(Writer writer) throws IOException {
        for (String name : writer.results) {
            Files.createDirectories(out.resolve(name).getParent());
            Files.writeString(out.resolve(name), "# the old " + name);
        }
        return Contents.of(out);
    }

    @ParameterizedTest
    @EnumSource(names = {"TRAIN_ON", "FOLDS"})
    void aTrainingThatDivergesLeavesTheOldResultWhole(Writer writer) throws IOException {
        Map<String, String> before = leaveOldResult(writer);
        assertThat(Cli.run(arguments(writer.command + " --neuron expr:a^3 --rate 1e30", out))
                        .err())
                .contains("diverged");
        assertThat(Contents.of(out)).isEqualTo(before);
    }

    @ParameterizedTest
    @EnumSource(names = {"TRAIN_ON", "FOLDS", "CHANNELS", "FIT", "SWEEP"})
    void aFileThatCannotBeReplacedLeavesTheOthersAsTheyWere(Writer writer) throws IOException {
        leaveOldResult(writer);
        Path blocked = out.resolve(any(writer.results, new Random(writer.command.hashCode())));
        Files.delete(blocked);
        Files.createDirectory(blocked);
        Map<String, String> before = Contents.of(out);
        assertThat(Cli.run(arguments(writer.command, out)).err()).contains("error: ", blocked.toString());
        assertThat(withoutWorkInProgress(Contents.of(out))).isEqualTo(before);
    }

    @Tag("tools")
    @ParameterizedTest
    @EnumSource(Writer.class)
    void aDiskThatFillsUpLeavesTheOldResultWhole(Writer writer) throws Exception {
        Cli.ok(arguments(writer.command, out));
        long largest = writer.results.stream()
                .mapToLong(name -> out.resolve(name).toFile().length())
                .max()
                .orElseThrow();
        Map<String, String> before = withoutWorkInProgress(leaveOldResult(writer));
        // The shell counts blocks of 512 bytes.
        long blocks = new Random(writer.command.hashCode()).nextLong(1 + (largest - 1) / 512);
        List<String> java =
                Cli.process("-XX:-UsePerfData", arguments(writer.command, out)).command();
        Process process = new ProcessBuilder(Stream.concat(
                                Stream.of("sh", "-c", "ulimit -f " + blocks + "; exec \"$@\"", "sh"), java.stream())
                        .toList())
                .start();
        assertThat(process.errorReader().lines()).anyMatch(line -> line.startsWith("error: cannot write"));
        assertThat(process.waitFor()).isEqualTo(1);
        assertThat(withoutWorkInProgress(Contents.of(out))).isEqualTo(before);
    }

    /** Epochs and trials that were done before a failure are kept, to go on from. */
    private static Map<String, String> withoutWorkInProgress(Map<String, String> contents) {
        contents.keySet().removeIf(name -> name.startsWith(".unfinished") || name.startsWith("trials"));
        return contents;
    }
}
