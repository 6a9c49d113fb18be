package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.fitdnn.cli.internal.commands.Commands;

/** Runs a command in this process. */
record Cli(int code, String out, String err) {
    /** Texts are split at spaces; paths are kept whole. */
    static Cli run(Object... parts) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int code = Commands.run(arguments(parts).toArray(String[]::new), new PrintWriter(out), new PrintWriter(err));
        return new Cli(code, out.toString(), err.toString());
    }

    private static Stream<String> arguments(Object... parts) {
        return Stream.of(parts)
                .flatMap(
                        part -> part instanceof String text ? Stream.of(text.split(" +")) : Stream.of(part.toString()));
    }

    static Cli ok(Object... parts) {
        Cli result = run(parts);
        assertThat(result.code).as(result.err).isZero();
        return result;
    }

    static JsonNode json(Object... parts) {
        return parse(ok(Stream.concat(Stream.of(parts), Stream.of("--json")).toArray()).out);
    }

    static JsonNode parse(String text) {
        try {
            return new ObjectMapper()
                    .enable(com.fasterxml.jackson.databind.DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .readTree(text);
        } catch (JsonProcessingException e) {
            throw new AssertionError(text, e);
        }
    }

    static double[] numbers(JsonNode node) {
        return node.isArray()
                ? java.util.stream.StreamSupport.stream(node.spliterator(), false)
                        .flatMapToDouble(each -> Arrays.stream(numbers(each)))
                        .toArray()
                : new double[] {node.asDouble()};
    }

    /** The same in a process of its own. */
    static ProcessBuilder process(String javaOption, Object... parts) {
        return new ProcessBuilder(Stream.concat(
                        Stream.of(
                                Path.of(System.getProperty("java.home"), "bin", "java")
                                        .toString(),
                                javaOption,
                                "-cp",
                                System.getProperty("java.class.path"),
                                Main.class.getName()),
                        arguments(parts))
                .toList());
    }

    /** Two inputs and two classes, whose names need care in pages and tables. */
    static Path table(Path file) throws IOException {
        Random random = new Random(1);
        return Files.write(
                file,
                Stream.concat(
                                Stream.of("u,v,label"),
                                Stream.generate(random::nextGaussian)
                                        .limit(200)
                                        .map(u -> u + "," + (100 + random.nextGaussian()) + ","
                                                + (u + 0.3 * random.nextGaussian() > 0 ? "=1+1" : "</script><b>")))
                        .toList());
    }
}
