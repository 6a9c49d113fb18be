package org.fitdnn.cli.internal.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.internal.io.AtomicFiles;

/** One offline HTML file: the styles, ECharts, our scripts, and the data as JSON. */
public final class Page {
    private static final String ECHARTS = "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";
    private static final Pattern KIND = Pattern.compile("content=\"fitdnn (\\w+)\"");
    private static final int HEAD_BYTES = 1024;

    private Page() {}

    /** The scripts are named without {@code .js}, and run in order. They put the data into the page as text, never as markup. */
    public static void write(Path file, Map<String, Object> data, String... scripts) {
        // With no "<" left in it, nothing in the data can end its element.
        Map<String, String> parts = Map.of(
                "kind",
                scripts[scripts.length - 1],
                "style",
                resource("page.css"),
                "data",
                Output.json(data).replace("<", "\\u003c"),
                "echarts",
                resource(ECHARTS),
                "scripts",
                resource("page.js")
                        + Stream.of(scripts).map(name -> resource(name + ".js")).collect(Collectors.joining()));
        AtomicFiles.write(
                file,
                Pattern.compile("@(kind|style|data|echarts|scripts)@")
                        .matcher(resource("page.html"))
                        .replaceAll(
                                place -> Matcher.quoteReplacement(Objects.requireNonNull(parts.get(place.group(1))))));
    }

    /** What a page shows, by the name of its last script: a run, a study, a fit or a probe. */
    public static Optional<String> kindOf(Path file) {
        if (!Files.isRegularFile(file)) {
            return Optional.empty();
        }
        try (InputStream in = Files.newInputStream(file)) {
            return KIND.matcher(new String(in.readNBytes(HEAD_BYTES), StandardCharsets.UTF_8))
                    .results()
                    .map(found -> found.group(1))
                    .findFirst();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + file + ": " + AtomicFiles.reason(e), e);
        }
    }

    /** Four digits are all that a chart can show. */
    static float[] rounded(DoubleStream values) {
        double[] exact = values.toArray();
        float[] rounded = new float[exact.length];
        for (int i = 0; i < exact.length; i++) {
            rounded[i] = (float) (Math.rint(exact[i] * 1e4) / 1e4);
        }
        return rounded;
    }

    private static String resource(String name) {
        return Output.resource(Page.class, name);
    }
}
