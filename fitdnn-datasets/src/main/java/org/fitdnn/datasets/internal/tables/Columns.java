package org.fitdnn.datasets.internal.tables;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Encoding;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;

/**
 * Which columns of a table are read as what, as far as its head and the request tell.
 *
 * @param features the inputs, in the order of the network
 * @param targets the targets; none if the table has none, or they are not wanted
 * @param sequence the column that tells the sequences of a series apart
 * @param time the time of a series
 */
record Columns(List<Integer> features, List<Integer> targets, OptionalInt sequence, OptionalInt time) {
    static Columns choose(TableHead head, Table.Rows samples, DataRequest request, List<String> notes) {
        return new Choice(head, new TimeFinder(head, samples, request), request, notes).columns();
    }

    private static final class Choice {
        private static final String INDEX_LEFT_OUT = "column 1 is left out: it has no name, and numbers the rows";

        private final TableHead head;
        private final Optional<Schema> model;
        private final String label;
        private final String wanted;
        private final boolean series;
        private final boolean forecast;
        private final boolean predicting;
        private final List<String> notes;
        private final OptionalInt sequence;
        private final TimeFinder finder;
        private final boolean currentRules;
        private OptionalInt time;

        /** The columns that can be inputs or targets. */
        private final List<Integer> all;

        Choice(TableHead head, TimeFinder finder, DataRequest request, List<String> notes) {
            this.finder = finder;
            currentRules = request.hasCurrentRules();
            this.head = head;
            this.notes = notes;
            model = request.schema();
            label = request.options().get(DataOptions.LABEL);
            wanted = request.options().get(DataOptions.FEATURES);
            forecast = request.options().get(DataOptions.HORIZON) > 0;
            predicting = model.filter(schema -> schema.goal() == Goal.NONE).isPresent();
            all = new ArrayList<>(head.dataColumns());
            sequence = sequence(request.options().get(DataOptions.SEQUENCE));
            sequence.ifPresent(column -> all.remove((Integer) column));
            series = request.wantsSeries();
            time = (series || head.timing().instrument()) && all.size() > 1
                    ? TimeFinder.byHead(
                            head,
                            all.stream()
                                    .filter(column -> !head.column(label).equals(OptionalInt.of(column)))
                                    .toList())
                    : OptionalInt.empty();
            time.ifPresent(this::leaveOutTime);
        }

        /** With its time of day, and with the copies that some programs write beside each channel. */
        private void leaveOutTime(int column) {
            all.removeAll(currentRules ? Clock.columns(head, column) : List.of(column));
            all.removeIf(other -> currentRules
                    && !head.writtenName(column).isEmpty()
                    && head.writtenName(other).equals(head.writtenName(column)));
        }

        /** Looks among the columns that nobody has asked for. */
        private void findTimeByValues(List<Integer> taken) {
            if (series && time.isEmpty()) {
                time = finder.byValues(
                        all.stream().filter(column -> !taken.contains(column)).toList(), sequence);
            }
        }

        private void findTimeForTraining() {
            List<Integer> taken = new ArrayList<>(label.isEmpty() ? namedLabels() : listed(label));
            taken.addAll(wanted.isEmpty() ? List.of() : listed(wanted));
            List<Integer> free =
                    all.stream().filter(column -> !taken.contains(column)).toList();
            // The only input may well be a ramp.
            if (all.size() == 1
                    || (!forecast && wanted.isEmpty() && free.size() == 1 && !TimeFinder.isHinted(head, free.get(0)))) {
                return;
            }
            findTimeByValues(taken);
            // Without names, it stays among the candidates, so that the model learns which place to leave out.
            if (currentRules && !head.names().isEmpty()) {
                time.ifPresent(this::leaveOutTime);
            }
        }

        private OptionalInt sequence(String name) {
            if (name.isEmpty()) {
                return OptionalInt.empty();
            }
            if (predicting && head.column(name).isEmpty() && !name.matches("\\d+|first|last")) {
                notes.add("there is no column " + name + ", so all rows are one sequence");
                return OptionalInt.empty();
            }
            return OptionalInt.of(head.columnOrNumber(name));
        }

        Columns columns() {
            if (model.isEmpty()) {
                return fresh();
            }
            return model.get().featureNames().isEmpty() || head.names().isEmpty()
                    ? byPlace(model.get())
                    : byName(model.get());
        }

        private Columns of(List<Integer> features, List<Integer> targets) {
            if (model.isPresent()) {
                findTimeByValues(
                        Stream.concat(features.stream(), targets.stream()).toList());
            }
            if (sequence.stream().anyMatch(features::contains)) {
                throw new BadInputException("the column of --sequence cannot be an input too");
            }
            return new Columns(features, predicting ? List.of() : targets, sequence, time);
        }

        private Columns fresh() {
            if (series && time.isEmpty()) {
                findTimeForTraining();
            }
            if (head.startsWithIndex() && wanted.isEmpty() && (all.size() > 1 || forecast)) {
                notes.add(INDEX_LEFT_OUT);
            } else if (head.startsWithIndex() && wanted.isEmpty()) {
                all.add(0, 0);
            }
            // A trace has no label of its own, and can still be looked at.
            boolean unlabelled =
                    head.timing().instrument() && !forecast && namedLabels().isEmpty();
            List<Integer> targets = !label.isEmpty() ? listed(label) : unlabelled ? List.of() : usualLabel();
            if (!series && targets.containsAll(all)) {
                time.ifPresent(column -> all.add(0, column));
            }
            return of(features(targets), targets);
        }

        private List<Integer> features(List<Integer> targets) {
            List<Integer> features = wanted.isEmpty()
                    ? all.stream()
                            .filter(column -> forecast || !targets.contains(column))
                            .toList()
                    : listed(wanted);
            if (forecast) {
                return Stream.concat(features.stream(), targets.stream())
                        .distinct()
                        .toList();
            }
            if (features.isEmpty() || !Collections.disjoint(features, targets)) {
                throw new BadInputException("it needs at least one column of inputs besides the label;"
                        + " to forecast a column from its own past, use --horizon");
            }
            return features;
        }

        /** For a table or a model without names. The table may still have the columns that training left out. */
        private Columns byPlace(Schema schema) {
            Encoding encoding = schema.encoding();
            int needed = encoding.columns().isEmpty()
                    ? schema.features()
                    : encoding.columns().size();
            int asInTraining = needed + encoding.leftOut().size();
            if (head.startsWithIndex() && (all.isEmpty() || (needed == 1 && all.equals(namedLabels())))) {
                all.add(0, 0);
            } else if (head.startsWithIndex() && wanted.isEmpty()) {
                notes.add(INDEX_LEFT_OUT);
            }
            if (all.size() < needed) {
                time.ifPresent(column -> all.add(0, column));
            }
            if (wanted.isEmpty() && label.isEmpty() && encoding.columns().isEmpty() && predicting) {
                leaveOutText(needed);
            }
            boolean onlyInputs =
                    wanted.isEmpty() ? all.size() == needed || all.size() == asInTraining : predicting && !forecast;
            List<Integer> targets = onlyInputs || (!wanted.isEmpty() && all.size() == needed)
                    ? List.of()
                    : label.isEmpty() ? labelBeside(asInTraining) : listed(label);
            List<Integer> features = features(targets);
            if (features.size() == asInTraining) {
                features = IntStream.range(0, asInTraining)
                        .filter(place -> !encoding.leftOut().contains(place))
                        .mapToObj(features::get)
                        .toList();
            }
            if (features.size() != needed) {
                throw new BadInputException(
                        "its samples have " + features.size() + " values, where " + needed + " values are needed");
            }
            if (forecast && targets.isEmpty()) {
                List<String> names = columnNames(schema);
                targets = targetNames(schema).stream()
                        .filter(names::contains)
                        .map(names::indexOf)
                        .map(features::get)
                        .toList();
            }
            return of(features, targets);
        }

        /** Remarks beside just as many columns of numbers as are needed. */
        private void leaveOutText(int needed) {
            List<Integer> text = all.stream()
                    .filter(column -> !Cells.isNumber(head.firstRow().cell(column))
                            && !ColumnText.isMissing(head.firstRow().cell(column)))
                    .toList();
            if (all.size() - text.size() == needed && guessedLabel().isEmpty()) {
                text.forEach(column -> notes.add(head.describe(column) + " is left out: it is text"));
                all.removeAll(text);
            }
        }

        private Columns byName(Schema schema) {
            List<Integer> features = columnNames(schema).stream()
                    .map(name -> head.column(name)
                            .orElseThrow(() -> new BadInputException("it has no column '" + name
                                    + "', which the model needs; its columns are " + TableHead.few(head.names()))))
                    .toList();
            List<Integer> targets = targetNames(schema).stream()
                    .filter(name -> !name.isEmpty())
                    .flatMapToInt(name -> head.column(name).stream())
                    .boxed()
                    .toList();
            boolean otherLabel = !label.isEmpty() && (head.column(label).isPresent() || label.matches("\\d+"));
            return of(features, !predicting && otherLabel && targets.isEmpty() ? listed(label) : targets);
        }

        private static List<String> columnNames(Schema schema) {
            return schema.encoding().columns().isEmpty()
                    ? schema.featureNames()
                    : schema.encoding().columns().stream()
                            .map(Encoding.Column::name)
                            .toList();
        }

        private static List<String> targetNames(Schema schema) {
            return schema.goal() == Goal.REGRESSION ? schema.outputNames() : List.of(schema.labelColumn());
        }

        private List<Integer> listed(String names) {
            return (head.column(names).isPresent() ? Stream.of(names) : Stream.of(names.split(",")))
                    .map(name -> head.columnOrNumber(name.strip()))
                    .toList();
        }

        private List<Integer> labelBeside(int inputs) {
            String counts = "it has " + all.size() + " columns, where " + inputs + " are needed";
            if (all.size() != inputs + 1 && wanted.isEmpty()) {
                throw new BadInputException(counts);
            }
            return guessedLabel()
                    .orElseThrow(() -> new BadInputException(counts + "; if one holds labels, name it with --label"));
        }

        private List<Integer> usualLabel() {
            return guessedLabel()
                    .orElseThrow(() -> new BadInputException("which column is the label? Say so with --label and "
                            + (head.names().isEmpty()
                                    ? "its number from 1 to " + head.width()
                                    : "one of: " + TableHead.few(head.namesOf(all)))));
        }

        private List<Integer> namedLabels() {
            return TableHead.LABEL_NAMES.stream()
                    .flatMapToInt(name -> head.column(name).stream())
                    .boxed()
                    .toList();
        }

        private Optional<List<Integer>> guessedLabel() {
            List<Integer> named = namedLabels();
            // Next to a better name, y is a coordinate.
            if (named.size() == 1 || (named.size() == 2 && head.column("y").isPresent())) {
                return Optional.of(named.subList(0, 1));
            }
            List<Integer> signals = new ArrayList<>(all);
            time.ifPresent(column -> signals.removeAll(Clock.columns(head, column)));
            if (named.isEmpty() && forecast && signals.size() == 1) {
                return Optional.of(signals);
            }
            if (named.isEmpty() && (all.size() == 785 || all.size() == 3073)) {
                return Optional.of(List.of(all.get(0)));
            }
            return head.lastIsLabel().map(classes -> List.of(head.width() - 1));
        }
    }
}
