package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What only a process of its own can show. */
@Timeout(200)
@Tag("tools")
class ProcessTest {
    private static final String VECTORS = "--add-modules=jdk.incubator.vector";

    @TempDir
    Path temp;

    private static void awaitEpochs(Process process, int count) throws IOException {
        BufferedReader log = process.errorReader();
        for (int seen = 0; seen < count; ) {
            seen += Objects.requireNonNull(log.readLine(), "the run ended early")
                            .startsWith("epoch")
                    ? 1
                    : 0;
        }
    }

    @Test
    void aRunThatIsInterruptedAndKilledEndsWithTheSameFile() throws Exception {
        String options = "train --samples 2000 --nodes 32 --epochs 60 --out";
        Path run = temp.resolve("broken");
        Process first = Cli.process(VECTORS, options, run).start();
        awaitEpochs(first, 2);
        assertThat(Cli.run("train --resume", run).err()).contains("in use");
        first.toHandle().destroy();
        assertThat(first.errorReader().lines()).anyMatch(line -> line.contains("train --resume"));
        first.waitFor();

        Process second = Cli.process(VECTORS, "train --resume", run).start();
        awaitEpochs(second, 5);
        second.destroyForcibly().waitFor();
        assertThat(run.resolve("model.safetensors")).doesNotExist();

        Cli.ok("train --resume", run);
        Cli.ok(options, temp.resolve("whole"));
        assertThat(run.resolve("model.safetensors")).hasSameBinaryContentAs(temp.resolve("whole/model.safetensors"));
    }

    @Test
    void theScalarKernelsSaySoAndTrainAlikeInAnyLocale() throws Exception {
        String options = "train --samples 500 --nodes 20 --epochs 2 --json --out";
        Process scalar = Cli.process("-Duser.language=de", options, temp.resolve("scalar"))
                .start();
        assertThat(scalar.errorReader().lines().toList())
                .anyMatch(line -> line.contains("--add-modules"))
                .noneMatch(line -> line.matches(".*loss \\d,\\d.*"));
        JsonNode result = Cli.parse(new String(scalar.getInputStream().readAllBytes(), StandardCharsets.UTF_8));
        assertThat(Files.readString(temp.resolve("scalar/metrics.json"))).contains("\"scalar\"");
        assertThat(result.at("/epochs/1/trainLoss").asDouble())
                .isCloseTo(
                        Cli.json(options, temp.resolve("vector"))
                                .at("/epochs/1/trainLoss")
                                .asDouble(),
                        within(1e-3));
        assertThat(Files.readString(temp.resolve("vector/metrics.json"))).contains("\"vector\"");
    }

    /** Runs a command to its end, with its output going to a file. */
    private Cli finish(ProcessBuilder command, File output) throws Exception {
        Process process = command.redirectOutput(output).start();
        String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
        return new Cli(process.waitFor(), "", err);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void outputThatIsLostIsAFailure() throws Exception {
        Path table = Cli.table(temp.resolve("table.csv"));
        Cli.ok("train --nodes 4 --epochs 1 --data", table, "--out", temp);
        for (Object[] command : new Object[][] {{"predict", temp, table}, {"list --json"}, {"--version"}}) {
            Cli result = finish(Cli.process(VECTORS, command), new File("/dev/full"));
            assertThat(result.code()).isEqualTo(1);
            assertThat(result.err()).contains("error: cannot write the output");
        }
    }

    @Test
    void anEndlessForecastIsPrintedAsItIsMadeAndEndsWithItsReader() throws Exception {
        Path wave = Files.write(
                temp.resolve("wave.csv"),
                IntStream.range(0, 300)
                        .mapToObj(step -> String.valueOf(Math.sin(0.3 * step)))
                        .toList());
        Cli.ok(
                "train --horizon 1 --nodes 8 --epochs 1 --window 40 --augment noise:sigma=0.1 --data",
                wave,
                "--out",
                temp);
        List<String> expected =
                Cli.ok("predict", temp, wave, "--forecast 4000").out().lines().toList();

        ProcessBuilder command = Cli.process("-Xmx64m", "predict", temp, wave, "--forecast", Integer.MAX_VALUE);
        command.environment().put("JDK_JAVA_OPTIONS", VECTORS);
        Process process = command.start();
        try (BufferedReader out = process.inputReader()) {
            List<String> lines = out.lines().limit(10_001).toList();
            assertThat(lines).startsWith(expected.toArray(String[]::new));
            assertThat(lines.get(10_000)).startsWith(wave + ",10000,");
        }
        assertThat(process.waitFor()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"'--series --delays 9,20000000', --delays", "--pause 1000000, --pause"})
    void aRunOutOfMemoryNamesItsOptionAndLeavesTheOldRunWhole(String options, String culprit) throws Exception {
        Path run = temp.resolve("run");
        String train = "train --nodes 8 --epochs 1 --label v --features u --data";
        Path table = Cli.table(temp.resolve("table.csv"));
        Cli.ok(train, table, "--out", run);
        Map<String, String> before = Contents.of(run);
        ProcessBuilder command = Cli.process("-Xmx128m", train, table, options, "--overwrite --out", run);
        assertThat(finish(command, temp.resolve("out.txt").toFile()).err()).containsIgnoringCase("lower " + culprit);
        assertThat(Contents.of(run)).isEqualTo(before);
    }

    @Test
    @Tag("tools")
    void pythonReadsTheModelByThePublishedFormatAndNumpyTheWaveforms() throws Exception {
        Cli.ok("train --nodes 4 --layers 3 --epochs 1 --samples 50 --out", temp);
        Cli.ok("export", temp, "--out", temp.resolve("model.json"));
        Cli.ok("export", temp, "--format waveforms --out", temp);
        Process python = new ProcessBuilder(System.getProperty("python", "python3"), "-c", """
                import json, struct, numpy
                raw = open('model.safetensors', 'rb').read()
                length, = struct.unpack('<Q', raw[:8])
                header, body = json.loads(raw[8:8 + length]), raw[8 + length:]
                assert all(isinstance(value, str) for value in header.pop('__metadata__').values())
                expected, end = json.load(open('model.json')), 0
                for name, tensor in header.items():
                    start, stop = tensor['data_offsets']
                    assert start == end and tensor['dtype'] == 'F64'
                    assert numpy.frombuffer(body[start:stop], '<f8').reshape(tensor['shape']).tolist() == expected[name]
                    end = stop
                assert end == len(body)
                assert (numpy.load('waveforms.npy') == numpy.loadtxt('waveforms.csv', delimiter=',', skiprows=1)).all()
                print(*header)
                """)
                .directory(temp.toFile())
                .redirectErrorStream(true)
                .start();
        assertThat(python.inputReader().lines()).containsExactly("inputWeights modulations biases outputWeights");
    }
}
