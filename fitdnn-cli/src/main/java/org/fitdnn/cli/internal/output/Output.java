package org.fitdnn.cli.internal.output;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.training.Spread;
import org.jspecify.annotations.Nullable;

/** Results in words and in JSON. */
public final class Output {
    private Output() {}

    /** Jackson takes a quarter of a second to start, so it waits until JSON is asked for. */
    private static final class Mapper {
        static final ObjectMapper JSON = new ObjectMapper();
    }

    public static String json(Object value) {
        try {
            return Mapper.JSON.writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new IllegalStateException(e);
        }
    }

    /** A JSON object from names and values in turn. */
    public static Map<String, Object> record(@Nullable Object... namesAndValues) {
        Map<String, Object> record = new LinkedHashMap<>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            record.put((String) namesAndValues[i], namesAndValues[i + 1]);
        }
        return record;
    }

    /** Numbers for JSON, which has null in place of NaN. */
    public static List<@Nullable Double> numbers(double[] values) {
        return Arrays.stream(values)
                .<@Nullable Double>mapToObj(value -> Double.isNaN(value) ? null : value)
                .toList();
    }

    public static double[][] rows(DMatrixRMaj matrix) {
        return IntStream.range(0, matrix.numRows)
                .mapToObj(row -> Arrays.copyOfRange(matrix.data, row * matrix.numCols, (row + 1) * matrix.numCols))
                .toArray(double[][]::new);
    }

    /** A key such as testAccuracy, for reading. */
    public static String words(String key) {
        return key.replaceAll("([A-Z])", " $1")
                .toLowerCase(Locale.ROOT)
                .replace("nmse", "NMSE")
                .replace("mse", "MSE");
    }

    public static String value(String key, double value) {
        if (key.endsWith("Errors") && value == Math.rint(value)) {
            return Long.toString((long) value);
        }
        return key.endsWith("Accuracy")
                ? String.format(Locale.ROOT, "%.2f %%", 100 * value).replace("-0.00", "0.00")
                : String.format(Locale.ROOT, key.endsWith("Cosine") ? "%.6f" : "%.4g", value);
    }

    public static String spread(String key, Spread spread) {
        return value(key, spread.mean()) + (spread.count() > 1 ? " +- " + value(key, spread.deviation()) : "");
    }

    /** One line for each score, but for a study's scores of single outputs, such as testNmse[x], which may be many. */
    public static String lines(Map<String, Double> scores) {
        return scores.entrySet().stream()
                .filter(score -> !score.getKey().endsWith("]"))
                .filter(score -> !isBound(score.getKey()))
                .map(score -> words(score.getKey()) + ": " + value(score.getKey(), score.getValue())
                        + interval(scores, score.getKey()) + "\n")
                .collect(Collectors.joining());
    }

    /** Whether a key names an end of another one's interval. */
    public static boolean isBound(String key) {
        return key.matches(".*Rate(Low|High)");
    }

    private static String interval(Map<String, Double> scores, String key) {
        return scores.containsKey(key + "Low")
                ? String.format(
                        Locale.ROOT,
                        " (95 %% interval: %.3g to %.3g)",
                        scores.get(key + "Low"),
                        scores.get(key + "High"))
                : "";
    }

    public static String benchCalls(long calls) {
        return String.format(
                Locale.ROOT,
                "This will make about %d calls to the bench. With a lab file, tune needs about 20.",
                calls);
    }

    /** A path as it can be pasted into a shell. */
    public static String quoted(Path path) {
        return path.toString().matches("[\\w./-]+")
                ? path.toString()
                : "'" + path.toString().replace("'", "'\\''") + "'";
    }

    /** The first of runs/NAME-1, runs/NAME-2, … that does not exist. */
    public static Path newFolder(String name) {
        return IntStream.iterate(1, number -> number + 1)
                .mapToObj(number -> Path.of("runs", name + "-" + number))
                .filter(path -> !Files.exists(path))
                .findFirst()
                .orElseThrow();
    }

    public static String resource(Class<?> beside, String name) {
        try (InputStream in = Objects.requireNonNull(beside.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
