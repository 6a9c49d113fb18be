package org.fitdnn.cli.internal.commands;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** The headings of a long help, and of the reference of settings. An option that is not named here comes last. */
final class OptionGroups {
    private static final String REST = "Other options";

    private static final List<Group> GROUPS = List.of(
            new Group(
                    "Most used",
                    "task data out neuron nodes layers loops theta epochs lab hardware seed preset config"),
            new Group(
                    "Data",
                    "test-data label test-label features goal missing header decimal sheet invert samples download mirror timeout cache reading"),
            new Group("Series", "series horizon lag sequence scan washout window pool pool"),
            new Group(
                    "Validation",
                    "test-share validation folds fold splitting patience score-train score-test baseline"),
            new Group("Network", "delays links neurons alpha x0 input-map operating-point"),
            new Group("Solver and hardware", "solver substeps tolerance estimator device bench back-to-back pause"),
            new Group(
                    "Learning",
                    "init input-gain loop-gain batch-size optimizer rate schedule rate-scale warmup decay clip sparsity"
                            + " augment dropout standardise centre whiten whiten-gain ridge refit polish restarts"),
            new Group("Running", "resume overwrite set threads plugins json verbose help version"));

    private record Group(String heading, List<String> names) {
        Group(String heading, String names) {
            this(heading, List.of(names.split(" ", -1)));
        }
    }

    private OptionGroups() {}

    /** Each item once, under the headings that have any. */
    static <T> Map<String, List<T>> of(List<T> items, Function<T, String> name) {
        Map<String, List<T>> grouped = new LinkedHashMap<>();
        List<T> rest = new ArrayList<>(items);
        for (Group group : GROUPS) {
            List<T> own = rest.stream()
                    .filter(item -> group.names.contains(name.apply(item)))
                    .sorted(Comparator.comparing(item -> group.names.indexOf(name.apply(item))))
                    .toList();
            rest.removeAll(own);
            grouped.put(group.heading, own);
        }
        grouped.put(REST, rest);
        grouped.values().removeIf(List::isEmpty);
        return grouped;
    }

    static String render(CommandLine.Help help) {
        List<OptionSpec> shown = help.commandSpec().options().stream()
                .filter(option -> !option.hidden())
                .toList();
        return of(shown, option -> option.longestName().substring("--".length())).entrySet().stream()
                .map(group ->
                        String.format("%n%s:%n", group.getKey()) + help.optionListExcludingGroups(group.getValue()))
                .collect(Collectors.joining());
    }
}
