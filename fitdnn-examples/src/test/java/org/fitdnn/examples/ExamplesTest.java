package org.fitdnn.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ExamplesTest {
    @TempDir
    Path temp;

    private interface Program {
        void run() throws Exception;
    }

    private static String printedBy(Program program) throws Exception {
        PrintStream original = System.out;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed, true, StandardCharsets.UTF_8));
        try {
            program.run();
        } finally {
            System.setOut(original);
        }
        return printed.toString(StandardCharsets.UTF_8);
    }

    private static double numberAfter(String words, String text) {
        Matcher matcher = Pattern.compile(words + " *([-\\d.e]+)").matcher(text);
        assertThat(matcher.find()).as(text).isTrue();
        return Double.parseDouble(matcher.group(1));
    }

    @Test
    void classify() throws Exception {
        String text = printedBy(() ->
                Classify.main(new String[] {temp.resolve("model.safetensors").toString()}));
        assertThat(numberAfter("accuracy", text)).isGreaterThan(0.8);
        assertThat(text).contains("Trouser");
    }

    @Test
    void ownModule() throws Exception {
        assertThat(printedBy(() -> OwnModule.main(new String[0]))).contains("delays [70, 80, 90, 100]");
    }

    @Test
    void ownSchedule() throws Exception {
        // A linear model gets about 0.16.
        assertThat(numberAfter("NMSE", printedBy(() -> OwnSchedule.main(new String[0]))))
                .isLessThan(0.1);
    }

    @Test
    void compareSolvers() throws Exception {
        String text = printedBy(() -> CompareSolvers.main(new String[] {"1"}));
        assertThat(numberAfter("adaptive +error", text)).isLessThan(1e-6);
        assertThat(numberAfter("step +error", text)).isGreaterThan(1e-3);
    }

    @Test
    void newNeuron() throws Exception {
        String text = printedBy(() -> NewNeuron.main(new String[0]));
        assertThat(text.lines().filter(line -> line.startsWith("neuron resonator")))
                .hasSize(3)
                .allMatch(line -> line.endsWith(": ok"));
        assertThat(numberAfter("accuracy", text)).isGreaterThan(0.7);
    }

    @Test
    void trainingInTheLoopAdaptsToAnUnknownBench() throws Exception {
        String text = printedBy(() -> BenchInTheLoop.main(new String[0]));
        assertThat(numberAfter("in the loop:", text))
                .isGreaterThan(0.78)
                .isGreaterThan(numberAfter("alone:", text) + 0.03);
    }

    @Test
    void hiddenDelaysAreFound() throws Exception {
        assertThat(numberAfter("right ends:", printedBy(() -> FindDelays.main(new String[] {"1"}))))
                .isGreaterThanOrEqualTo(4);
    }

    @Test
    void theJavaGuidesFirstProgramCompilesAndRuns() throws Exception {
        Matcher block = Pattern.compile("(?s)```java\n(.*?)```").matcher(Files.readString(Path.of("../docs/java.md")));
        assertThat(block.find()).isTrue();
        String lines = block.group(1).replace("\"model.safetensors\"", "System.getProperty(\"guide.model\")");
        System.setProperty("guide.model", temp.resolve("model.safetensors").toString());
        Path source = Files.writeString(
                temp.resolve("Guide.java"),
                "import java.nio.file.*; import org.fitdnn.*; import org.fitdnn.api.data.*; import org.fitdnn.training.*;"
                        + "public class Guide { public static void run() {" + lines + "} }");
        assertThat(javax.tools.ToolProvider.getSystemJavaCompiler().run(null, null, null, source.toString()))
                .isZero();
        try (URLClassLoader loader = new URLClassLoader(new URL[] {temp.toUri().toURL()})) {
            assertThat(printedBy(
                            () -> loader.loadClass("Guide").getMethod("run").invoke(null)))
                    .contains("Trouser");
        }
    }
}
