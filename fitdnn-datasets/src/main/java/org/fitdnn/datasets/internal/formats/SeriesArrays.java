package org.fitdnn.datasets.internal.formats;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.datasets.internal.samples.NumberRows;
import org.fitdnn.datasets.internal.samples.Samples;
import org.fitdnn.datasets.internal.samples.Sequences;
import org.fitdnn.datasets.internal.samples.Targets;

/** An array as a series: time, or time x channels, is one sequence; sequences x time x channels are many. */
final class SeriesArrays {
    private final NdArray steps;
    private final DataRequest request;
    private final int horizon;

    SeriesArrays(NdArray array, DataRequest request) {
        if (array.rank() < 1 || array.rank() > 3) {
            throw new BadInputException("an array of shape " + array
                    + " is no series; it needs the axes time, time x channels, or sequences x time x channels");
        }
        if (!request.options().get(DataOptions.SEQUENCE).isEmpty()) {
            throw new BadInputException(
                    "--sequence names a column of a table; an array of sequences x time x channels needs only --series");
        }
        steps = array.asSequences().asReal();
        this.request = request;
        horizon = request.options().get(DataOptions.HORIZON);
    }

    /** Whether an option lists channels by their numbers, in place of naming an array. */
    static boolean listsChannels(String option) {
        return option.matches("\\d{1,8}( *, *\\d{1,8})*");
    }

    static Data toData(
            SeriesArrays train, Samples samples, Optional<SeriesArrays> test, Optional<Samples> testSamples) {
        Data rows = samples.toData(testSamples, Sequences.withGoal(train.request, samples.targets()));
        int shift = train.request.targetShift();
        return new Data(
                train.sequences().over(rows.train(), shift),
                test.flatMap(part -> rows.test().map(each -> part.sequences().over(each, shift))));
    }

    private Sequences sequences() {
        return Sequences.even(steps.size(0), steps.size(1));
    }

    /** With the targets among the array's own channels, if it has any. */
    Samples samples() {
        List<Integer> all = IntStream.range(0, steps.size(2)).boxed().toList();
        List<Integer> listed = channels(request.options().get(DataOptions.LABEL));
        boolean onlyInputs = horizon == 0
                && request.schema()
                        .filter(model -> model.features() == all.size())
                        .isPresent();
        List<Integer> targets = onlyInputs ? List.of() : listed.isEmpty() && horizon > 0 ? all : listed;
        List<Integer> wanted = channels(request.options().get(DataOptions.FEATURES));
        List<Integer> features = Stream.concat(
                        (wanted.isEmpty() ? all : wanted).stream().filter(c -> horizon > 0 || !targets.contains(c)),
                        horizon > 0 ? targets.stream() : Stream.empty())
                .distinct()
                .toList();
        List<String> names = Sequences.inventedNames("x", all.size());
        List<String> outputs = targets.stream().map(names::get).toList();
        return new Samples(
                rows(features),
                horizon > 0 ? features.stream().map(names::get).toList() : List.of(),
                null,
                targets.isEmpty() ? new Targets.None() : new Targets.Numbers(rows(targets), outputs),
                String.join(",", outputs),
                List.of());
    }

    /** With one class for each step, or for each sequence. */
    Samples samples(List<String> words) {
        if (horizon > 0) {
            throw new BadInputException("--horizon needs targets that are numbers, or a table");
        }
        List<String> each = words.size() == steps.size(0) && steps.size(0) > 1
                ? words.stream()
                        .flatMap(word -> Stream.generate(() -> word).limit(steps.size(1)))
                        .toList()
                : words;
        return new Samples(rows(inputChannels()), null, Targets.Classes.ofWords(each));
    }

    /** With targets for each step, or for each sequence. In a forecast they are inputs too. */
    Samples samples(NdArray labels) {
        NumberRows targets = targets(labels);
        NumberRows inputs = rows(inputChannels());
        if (horizon == 0) {
            return new Samples(inputs, null, new Targets.Numbers(targets, List.of()));
        }
        List<String> outputs = Sequences.inventedNames("y", targets.width());
        List<String> names = new ArrayList<>(Sequences.inventedNames("x", inputs.width()));
        names.addAll(outputs);
        NumberRows both = new NumberRows(names.size());
        for (int row = 0; row < inputs.size(); row++) {
            double[] values = Arrays.copyOf(inputs.row(row), names.size());
            System.arraycopy(targets.row(row), 0, values, inputs.width(), targets.width());
            both.addWithGaps(values);
        }
        return new Samples(both, names, null, new Targets.Numbers(targets, outputs), "", List.of());
    }

    private NumberRows targets(NdArray labels) {
        int count = steps.size(0);
        int length = steps.size(1);
        boolean stepsAsRows = count > 1 && labels.rank() == 2 && labels.size(0) == count && labels.size(1) == length;
        NdArray each =
                (stepsAsRows ? labels.withAxisAt(2) : labels.rank() == 0 ? labels : labels.asSequences()).asReal();
        boolean perStep = each.rank() == 3 && each.size(0) == count && each.size(1) == length;
        if (!perStep && !(each.rank() == 3 && each.size(0) == 1 && each.size(1) == count)) {
            throw new BadInputException("targets of shape " + labels + " fit neither the " + count
                    + " sequences nor their " + length + " steps");
        }
        NumberRows targets = new NumberRows(each.size(2));
        double[] values = new double[each.size(2)];
        for (int row = 0; row < count * length; row++) {
            for (int p = 0; p < values.length; p++) {
                values[p] = perStep ? each.get(row / length, row % length, p) : each.get(0, row / length, p);
            }
            targets.addWithGaps(values);
        }
        return targets;
    }

    private List<Integer> inputChannels() {
        List<Integer> wanted = channels(request.options().get(DataOptions.FEATURES));
        return wanted.isEmpty() ? IntStream.range(0, steps.size(2)).boxed().toList() : wanted;
    }

    private List<Integer> channels(String option) {
        if (!listsChannels(option)) {
            return List.of();
        }
        List<Integer> channels = Stream.of(option.split(","))
                .map(number -> Integer.parseInt(number.strip()) - 1)
                .toList();
        if (channels.stream().anyMatch(channel -> channel < 0 || channel >= steps.size(2))) {
            throw new BadInputException("its channels are numbered from 1 to " + steps.size(2) + ", not " + option);
        }
        return channels;
    }

    private NumberRows rows(List<Integer> channels) {
        NumberRows rows = new NumberRows(channels.size());
        double[] values = new double[channels.size()];
        for (int sequence = 0; sequence < steps.size(0); sequence++) {
            for (int step = 0; step < steps.size(1); step++) {
                for (int c = 0; c < values.length; c++) {
                    values[c] = steps.get(sequence, step, channels.get(c));
                }
                rows.addWithGaps(values);
            }
        }
        return rows;
    }
}
