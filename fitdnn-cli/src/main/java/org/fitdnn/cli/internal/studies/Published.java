package org.fitdnn.cli.internal.studies;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.fitdnn.cli.internal.output.Output;

/** The paper's figures for one result, from {@code published.txt} beside this class. */
public final class Published {
    public static final Published NONE = new Published(Map.of(), "");

    private final Map<Map<String, String>, Double> figures;
    private final String remark;

    private Published(Map<Map<String, String>, Double> figures, String remark) {
        this.figures = figures;
        this.remark = remark;
    }

    public static Published of(String result) {
        Map<Map<String, String>, Double> figures = new LinkedHashMap<>();
        StringJoiner remark = new StringJoiner(" ");
        for (String line : Output.resource(Published.class, "published.txt")
                .lines()
                .filter(each -> each.startsWith(result + " "))
                .toList()) {
            String rest = line.substring(result.length()).strip();
            if (rest.startsWith(">")) {
                remark.add(rest.substring(1).strip());
                continue;
            }
            List<String> conditions =
                    List.of(rest.substring(0, rest.indexOf(':')).strip().split(" +"));
            List<String> values =
                    List.of(rest.substring(rest.indexOf(':') + 1).strip().split(" +"));
            for (int i = 0; i < values.size(); i++) {
                Map<String, String> point = new HashMap<>();
                for (String condition : conditions) {
                    List<String> choices = List.of(
                            condition.substring(condition.indexOf('=') + 1).split(","));
                    point.put(condition.substring(0, condition.indexOf('=')), choices.get(choices.size() == 1 ? 0 : i));
                }
                figures.put(
                        point,
                        new BigDecimal(values.get(i))
                                .movePointLeft("denoise".equals(point.get("task")) ? 0 : 2)
                                .doubleValue());
            }
        }
        return new Published(figures, remark.toString());
    }

    /** The accuracy, from 0 to 1, or the mean squared error. */
    Optional<Double> at(Map<String, String> point) {
        return figures.entrySet().stream()
                .filter(figure -> point.entrySet().containsAll(figure.getKey().entrySet()))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    /** What the paper says where it gives a plot and no numbers. */
    String remark() {
        return remark;
    }
}
