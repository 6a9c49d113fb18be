package org.fitdnn.datasets.internal.formats;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;

/**
 * Which columns of a table are read as what.
 *
 * @param features the inputs, in the order of the network
 * @param targets the targets; none if the table has none, or they are not wanted
 */
record Columns(List<Integer> features, List<Integer> targets) {
    static Columns choose(TableHead head, DataRequest request) {
        String label = request.options().get(DataOptions.LABEL);
        String wanted = request.options().get(DataOptions.FEATURES);
        Optional<Schema> model = request.schema();
        if (model.isPresent()
                && !model.get().featureNames().isEmpty()
                && !head.names().isEmpty()) {
            return byName(head, label, model.get());
        }
        List<Integer> all = IntStream.range(0, head.width())
                .filter(column -> !head.isIndex(column))
                .boxed()
                .toList();
        if (model.isPresent() && all.size() == model.get().features()) {
            return new Columns(all, List.of());
        }
        List<Integer> targets = label.isEmpty() ? usualLabel(head, all, model) : listed(head, label);
        List<Integer> features = wanted.isEmpty()
                ? all.stream().filter(column -> !targets.contains(column)).toList()
                : listed(head, wanted);
        if (features.isEmpty() || !Collections.disjoint(features, targets)) {
            throw new BadInputException("it needs at least one column of inputs besides the label");
        }
        return new Columns(
                features, model.filter(schema -> schema.goal() == Goal.NONE).isPresent() ? List.of() : targets);
    }

    private static Columns byName(TableHead head, String label, Schema model) {
        List<Integer> features = model.featureNames().stream()
                .map(name -> head.column(name)
                        .orElseThrow(
                                () -> new BadInputException("it has no column '" + name + "', which the model needs")))
                .toList();
        List<String> names = model.goal() == Goal.REGRESSION ? model.outputNames() : List.of(model.labelColumn());
        List<Integer> targets = names.stream()
                .filter(name -> !name.isEmpty())
                .flatMapToInt(name -> head.column(name).stream())
                .boxed()
                .toList();
        if (model.goal() == Goal.NONE) {
            return new Columns(features, List.of());
        }
        boolean otherLabel = !label.isEmpty() && (head.column(label).isPresent() || label.matches("\\d+"));
        return new Columns(features, otherLabel && targets.isEmpty() ? listed(head, label) : targets);
    }

    private static List<Integer> listed(TableHead head, String names) {
        return (head.column(names).isPresent() ? Stream.of(names) : Stream.of(names.split(",")))
                .map(name -> head.columnOrNumber(name.strip()))
                .toList();
    }

    private static List<Integer> usualLabel(TableHead head, List<Integer> all, Optional<Schema> model) {
        if (model.isPresent() && all.size() != model.get().features() + 1) {
            throw new BadInputException(
                    "it has " + all.size() + " columns, where " + model.get().features() + " are needed");
        }
        List<Integer> named = TableHead.LABEL_NAMES.stream()
                .flatMapToInt(name -> head.column(name).stream())
                .boxed()
                .toList();
        // Next to a better name, y is a coordinate.
        if (named.size() == 1 || (named.size() == 2 && head.column("y").isPresent())) {
            return named.subList(0, 1);
        }
        if (named.isEmpty() && (all.size() == 785 || all.size() == 3073)) {
            return all.subList(0, 1);
        }
        if (model.isPresent()) {
            throw new BadInputException("it has " + all.size() + " columns, where "
                    + model.get().features() + " are needed; if one holds labels, name it with --label");
        }
        throw new BadInputException("which column is the label? Say so with --label and "
                + (head.names().isEmpty()
                        ? "its number from 1 to " + head.width()
                        : "one of: " + head.names().stream().limit(20).collect(Collectors.joining(", "))
                                + (head.width() > 20 ? ", ..." : "")));
    }
}
