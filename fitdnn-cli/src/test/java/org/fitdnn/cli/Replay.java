package org.fitdnn.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A bench of sine neurons that knows an export only by its files, and uses no class of the product. It takes Heun steps of
 * x′ = −αx + sin a through the whole numbers, and is never reset.
 */
final class Replay {
    private static final int STEPS_PER_SAMPLE = 8;

    private final Path folder;
    private final JsonNode bench;
    private final double stepSeconds;
    private final double[][] x;

    /** Each loop's gain is off by a factor, and its delay by so many slots. Empty arrays mean loops as ordered. */
    Replay(Path folder, double[] gainFactors, double[] delayOffsets) throws IOException {
        this.folder = folder;
        bench = new ObjectMapper().readTree(folder.resolve("bench.json").toFile());
        stepSeconds = 1 / bench.get("sampleRate").asDouble() / STEPS_PER_SAMPLE;
        double step = stepSeconds / bench.get("timeUnit").asDouble();
        double alpha = bench.get("alpha").asDouble();
        List<String> suffixes = bench.get("channels").has("J") ? List.of("") : List.of("_neuron1", "_neuron2");
        List<Map<String, String>> loops = table("delays.csv");
        double[][] fixed = new double[suffixes.size()][];
        for (int k = 0; k < fixed.length; k++) {
            double[] drive = channel("J" + suffixes.get(k));
            double[] bias = channel("b" + suffixes.get(k));
            fixed[k] = IntStream.range(0, drive.length)
                    .mapToDouble(i -> drive[i] + bias[i])
                    .toArray();
        }
        double[][] gains = new double[loops.size()][];
        double[] lags = new double[loops.size()];
        int[] from = new int[loops.size()];
        int[] to = new int[loops.size()];
        for (int d = 0; d < gains.length; d++) {
            double factor = d < gainFactors.length ? gainFactors[d] : 1;
            double late = d < delayOffsets.length ? delayOffsets[d] : 0;
            gains[d] = Arrays.stream(channel("M_" + (d + 1)))
                    .map(gain -> factor * gain)
                    .toArray();
            lags[d] = Double.parseDouble(loops.get(d).get("seconds")) / stepSeconds
                    + late * bench.get("samplesPerSlot").asInt() * STEPS_PER_SAMPLE;
            from[d] = Integer.parseInt(loops.get(d).getOrDefault("from", "1")) - 1;
            to[d] = Integer.parseInt(loops.get(d).getOrDefault("to", "1")) - 1;
        }

        x = new double[fixed.length][fixed[0].length * STEPS_PER_SAMPLE + 1];
        for (int n = 0; n + 1 < x[0].length; n++) {
            int sample = n / STEPS_PER_SAMPLE;
            for (int k = 0; k < x.length; k++) {
                double[] a = {fixed[k][sample], fixed[k][sample]};
                for (int d = 0; d < gains.length; d++) {
                    for (int end = 0; end < 2 && to[d] == k; end++) {
                        a[end] += gains[d][sample] * between(x[from[d]], n + end - lags[d]);
                    }
                }
                double first = Math.sin(a[0]) - alpha * x[k][n];
                double second = Math.sin(a[1]) - alpha * (x[k][n] + step * first);
                x[k][n + 1] = x[k][n] + step * (first + second) / 2;
            }
        }
    }

    private static double between(double[] values, double place) {
        int before = (int) Math.min(values.length - 2, Math.floor(place));
        return place <= 0 ? 0 : values[before] + (place - before) * (values[before + 1] - values[before]);
    }

    double x(int neuron, double seconds) {
        return between(x[neuron], seconds / stepSeconds);
    }

    /** For each rise of the marker, the read-out of that input's last period, or the mean over its periods. */
    double[][] outputs() throws IOException {
        long[] marker = codes("marker");
        List<Map<String, String>> nodes = table("readout.csv");
        int periods = bench.get("slotsPerInput").asInt() / bench.get("period").asInt();
        int first = bench.path("pool").asText().equals("mean")
                ? bench.get("washout").asInt()
                : periods - 1;
        double period =
                bench.get("period").asInt() * bench.at("/budget/slotSeconds").asDouble();
        long outputs = nodes.get(0).keySet().stream()
                .filter(name -> name.startsWith("w_"))
                .count();
        return IntStream.range(0, marker.length)
                .filter(i -> marker[i] == 1 && (i == 0 || marker[i - 1] == 0))
                .mapToObj(i -> IntStream.rangeClosed(1, (int) outputs)
                        .mapToDouble(p -> IntStream.range(first, periods)
                                .mapToDouble(
                                        k -> score(nodes, "w_" + p, i * STEPS_PER_SAMPLE * stepSeconds + k * period))
                                .average()
                                .orElseThrow())
                        .toArray())
                .map(scores -> bench.get("output").asText().equals("softmax") ? softmax(scores) : scores)
                .toArray(double[][]::new);
    }

    private double score(List<Map<String, String>> nodes, String column, double start) {
        return nodes.stream()
                .mapToDouble(node -> Double.parseDouble(node.get(column))
                        * ("bias".equals(node.get("node"))
                                ? 1
                                : x(
                                        Integer.parseInt(node.getOrDefault("neuron", "1")) - 1,
                                        start + Double.parseDouble(node.get("time")))))
                .sum();
    }

    private static double[] softmax(double[] scores) {
        double sum = Arrays.stream(scores).map(Math::exp).sum();
        return Arrays.stream(scores).map(score -> Math.exp(score) / sum).toArray();
    }

    long[] codes(String name) throws IOException {
        return Files.readAllLines(folder.resolve(name + ".csv")).stream()
                .mapToLong(Long::parseLong)
                .toArray();
    }

    double[] channel(String name) throws IOException {
        JsonNode scale = bench.get("channels").get(name);
        return Arrays.stream(codes(name))
                .mapToDouble(code ->
                        scale.get("offset").asDouble() + scale.get("step").asDouble() * (double) code)
                .toArray();
    }

    private List<Map<String, String>> table(String file) throws IOException {
        List<String[]> lines = Files.readAllLines(folder.resolve(file)).stream()
                .map(line -> line.split(",", -1))
                .toList();
        return lines.stream()
                .skip(1)
                .map(cells -> IntStream.range(0, cells.length)
                        .boxed()
                        .collect(Collectors.toMap(i -> lines.get(0)[i], i -> cells[i])))
                .toList();
    }
}
