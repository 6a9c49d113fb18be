package org.fitdnn.cli.internal.output;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fitdnn.training.Run;
import org.fitdnn.training.Score;

/**
 * The NMSE of each output of a series, in JSON and in words.
 *
 * @param byPart for a part such as {@code test}, one score, or those of several folds or devices, whose mean is taken
 */
public record OutputScores(Map<String, List<Score>> byPart) {
    public static OutputScores of(List<Run> runs) {
        return new OutputScores(runs.stream()
                .flatMap(run -> run.parts().entrySet().stream())
                .collect(Collectors.groupingBy(
                        Map.Entry::getKey,
                        LinkedHashMap::new,
                        Collectors.mapping(Map.Entry::getValue, Collectors.toList()))));
    }

    private List<String> names() {
        return byPart.values().stream()
                .flatMap(scores -> scores.get(0).nmseByName().keySet().stream())
                .distinct()
                .toList();
    }

    private static double[] means(List<Score> scores) {
        List<double[]> all = scores.stream().map(Score::nmseByOutput).toList();
        return IntStream.range(0, all.get(0).length)
                .mapToDouble(p -> all.stream()
                        .mapToDouble(nmses -> nmses[p])
                        .filter(Double::isFinite)
                        .average()
                        .orElse(Double.NaN))
                .toArray();
    }

    /** A list under a key such as {@code testNmseByOutput}, and the names under {@code outputs}. Empty for other data. */
    public Map<String, Object> json() {
        Map<String, Object> json = new LinkedHashMap<>();
        if (!names().isEmpty()) {
            byPart.forEach((part, scores) -> json.put(part + "NmseByOutput", Output.numbers(means(scores))));
            json.put("outputs", names());
        }
        return json;
    }

    /** One line for each of several outputs. */
    public String lines() {
        List<String> names = names();
        StringBuilder text = new StringBuilder();
        byPart.forEach((part, scores) -> {
            double[] means = means(scores);
            for (int p = 0; names.size() > 1 && p < names.size(); p++) {
                text.append(part + " NMSE of " + names.get(p) + ": ")
                        .append(Double.isNaN(means[p]) ? "none, since it never changes" : Output.value("", means[p]))
                        .append('\n');
            }
        });
        return text.toString();
    }
}
