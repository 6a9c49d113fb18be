package org.fitdnn.cli.internal.studies;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.fitdnn.cli.internal.output.Csv;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.study.Outcome;
import org.fitdnn.study.Study;
import org.fitdnn.study.StudyFolder;
import org.fitdnn.study.Trial;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Spread;
import org.jspecify.annotations.Nullable;

/** The recorded trials of a study: one row each, and means and spreads over seeds and folds. */
public final class Results {
    private static final Set<String> REPEATS = Set.of("seed", "fold");

    private final String title;
    private final Study study;
    private final StudyFolder folder;
    private final Published published;
    private final Map<Trial, Outcome> outcomes = new LinkedHashMap<>();
    private final List<String> metrics;

    private record Group(
            Map<String, String> point,
            Map<String, Spread> metrics,
            @Nullable Double published) {}

    public Results(String title, Study study, StudyFolder folder, Published published) {
        this.title = title;
        this.study = study;
        this.folder = folder;
        this.published = published;
        study.trials().forEach(trial -> folder.outcome(trial).ifPresent(outcome -> outcomes.put(trial, outcome)));
        metrics = outcomes.values().stream()
                .flatMap(outcome -> outcome.metrics().keySet().stream())
                .distinct()
                .sorted(Comparator.comparing((String key) -> !key.startsWith("test"))
                        .thenComparing(key -> !key.startsWith("validation")))
                .toList();
    }

    /**
     * Writes, and writes again if other shards have finished the study meanwhile: our write may have replaced their
     * whole one. While trials are missing, a later shard will write. Returns what was written last.
     */
    public Results publish(Consumer<Results> write) {
        write.accept(this);
        Results current = new Results(title, study, folder, published);
        boolean whole = current.outcomes.size() == study.trials().size();
        return whole && !current.outcomes.equals(outcomes) ? current.publish(write) : this;
    }

    public long failures() {
        return outcomes.values().stream().filter(Outcome::failed).count();
    }

    public List<Map<String, Object>> rows() {
        List<Map<String, Object>> rows = new ArrayList<>();
        outcomes.forEach((trial, outcome) -> {
            Map<String, Object> row = new LinkedHashMap<>(trial.point());
            row.putAll(outcome.metrics());
            published.at(trial.point()).ifPresent(figure -> row.put("published", figure));
            row.putAll(Output.record(
                    "status",
                    outcome.failed() ? "failed" : "done",
                    "seconds",
                    Math.round(100 * outcome.seconds()) / 100.0,
                    "trial",
                    trial.id(),
                    "error",
                    outcome.error()));
            rows.add(row);
        });
        return rows;
    }

    public void writeCsv(Path file) {
        List<Map<String, Object>> rows = rows();
        List<String> header = Stream.of(
                        study.grid().keySet(),
                        metrics,
                        rows.stream().anyMatch(row -> row.containsKey("published"))
                                ? List.of("published")
                                : List.<String>of(),
                        List.of("status", "seconds", "trial", "error"))
                .flatMap(Collection::stream)
                .toList();
        Csv.write(
                file,
                header,
                rows.stream()
                        .map(row -> header.stream()
                                .map(column -> row.getOrDefault(column, ""))
                                .toList()));
    }

    private List<Group> groups() {
        Map<Map<String, String>, List<Outcome>> grouped = new LinkedHashMap<>();
        outcomes.forEach((trial, outcome) -> {
            Map<String, String> point = new LinkedHashMap<>(trial.point());
            point.keySet().removeAll(REPEATS);
            grouped.computeIfAbsent(point, none -> new ArrayList<>()).add(outcome);
        });
        return grouped.entrySet().stream()
                .map(group -> {
                    Map<String, Spread> spreads = new LinkedHashMap<>();
                    for (String metric : metrics) {
                        List<Double> values = group.getValue().stream()
                                .filter(outcome -> !outcome.failed())
                                // A trial has no fitted share where that is 0.
                                .map(outcome -> metric.endsWith(FittedRows.key(""))
                                        ? outcome.metrics().getOrDefault(metric, 0.0)
                                        : outcome.metrics().get(metric))
                                .filter(Objects::nonNull)
                                .toList();
                        if (!values.isEmpty()) {
                            spreads.put(metric, Spread.of(values));
                        }
                    }
                    return new Group(
                            group.getKey(),
                            spreads,
                            published.at(group.getKey()).orElse(null));
                })
                .toList();
    }

    /** One line for each setting of the grid. The scores of single outputs are left to the table and the page. */
    public String summary() {
        StringBuilder text = new StringBuilder();
        for (Group group : groups()) {
            group.point.forEach(
                    (name, value) -> text.append(name).append('=').append(value).append("  "));
            group.metrics.forEach((key, spread) -> text.append(
                    key.endsWith("Loss") || Output.isBound(key) || key.endsWith("]")
                            ? ""
                            : Output.words(key) + " " + Output.spread(key, spread) + "  "));
            if (group.published != null && !group.metrics.isEmpty()) {
                text.append("paper ")
                        .append(Output.value(group.metrics.keySet().iterator().next(), group.published));
            }
            text.append(group.metrics.isEmpty() ? "failed\n" : "\n");
        }
        return text.toString().replaceAll(" +\n", "\n")
                + (published.remark().isEmpty() ? "" : published.remark() + "\n");
    }

    public Map<String, Object> forPage() {
        return Output.record(
                "title",
                title,
                "remark",
                published.remark(),
                "axes",
                study.grid().keySet().stream()
                        .filter(name -> !REPEATS.contains(name))
                        .toList(),
                "metrics",
                metrics,
                "groups",
                groups(),
                "settings",
                study.base().asMap(),
                "planned",
                study.trials().size(),
                "trials",
                rows());
    }
}
