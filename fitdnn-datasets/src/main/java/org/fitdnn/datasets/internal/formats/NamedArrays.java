package org.fitdnn.datasets.internal.formats;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.datasets.internal.samples.NumberRows;
import org.fitdnn.datasets.internal.samples.Samples;
import org.fitdnn.datasets.internal.samples.Targets;

/** Picks inputs and targets from the named arrays of an .npz or MAT file. */
final class NamedArrays {
    private static final List<String> INPUTS = List.of("x", "images", "data", "features", "inputs");
    private static final List<String> TARGETS = List.of("y", "labels", "label", "targets", "target");

    private final Map<String, NdArray> numbers = new LinkedHashMap<>();
    private final Map<String, List<String>> words = new LinkedHashMap<>();

    /** What each of the others holds. They are refused only if they are needed. */
    private final Map<String, String> unreadable = new LinkedHashMap<>();

    void put(String name, NdArray array) {
        if (numbers.put(name, array) != null) {
            throw new BadInputException("it holds two arrays called " + name + "; rename one");
        }
    }

    void putUnreadable(String name, String contentAndRemedy) {
        unreadable.put(name, contentAndRemedy);
    }

    void put(String name, List<String> texts) {
        words.put(name, texts);
    }

    Data toData(DataRequest request) {
        String features = arrayNamed(request, DataOptions.FEATURES);
        String label = arrayNamed(request, DataOptions.LABEL);
        Optional<String> x =
                features.isEmpty() ? usual(INPUTS, "train", "arr_0").or(this::theOnlyOne) : Optional.of(features);
        Optional<String> y = label.isEmpty() ? usual(TARGETS, "train", "arr_1") : Optional.of(label);
        Stream.of(x, y, x.flatMap(this::testPartner), y.flatMap(this::testPartner))
                .flatMap(Optional::stream)
                .filter(unreadable::containsKey)
                .findFirst()
                .ifPresent(name -> {
                    throw new BadInputException(name + " holds " + unreadable.get(name));
                });
        boolean labelsNeeded = request.schema().isEmpty()
                && request.options().get(DataOptions.HORIZON) == 0
                && label.equals(request.options().get(DataOptions.LABEL))
                && numbers.size() + words.size() > 1;
        if (x.filter(numbers::containsKey).isEmpty()
                || x.equals(y)
                || (y.isEmpty() ? labelsNeeded : names().noneMatch(y.get()::equals))) {
            throw new BadInputException(
                    "it holds " + this + ". Name the inputs with --features and the targets with --label");
        }
        if (request.wantsSeries()) {
            return series(x.get(), y, request);
        }
        Optional<Samples> test = testPartner(x.get())
                .filter(numbers::containsKey)
                .map(name -> samples(name, y.flatMap(this::testPartner)));
        return samples(x.get(), y).toData(test, request);
    }

    /** In a series, the option may list channels instead. */
    static String arrayNamed(DataRequest request, Parameter<String> option) {
        String value = request.options().get(option);
        return request.wantsSeries() && SeriesArrays.listsChannels(value) ? "" : value;
    }

    private Data series(String x, Optional<String> y, DataRequest request) {
        SeriesArrays train = new SeriesArrays(Objects.requireNonNull(numbers.get(x)), request);
        Optional<SeriesArrays> test = testPartner(x).map(numbers::get).map(array -> new SeriesArrays(array, request));
        return SeriesArrays.toData(
                train, steps(train, y), test, test.map(part -> steps(part, y.flatMap(this::testPartner))));
    }

    private Samples steps(SeriesArrays series, Optional<String> y) {
        return y.map(words::get)
                .map(series::samples)
                .or(() -> y.map(numbers::get).map(series::samples))
                .orElseGet(series::samples);
    }

    private Stream<String> names() {
        return Stream.of(numbers, words, unreadable).flatMap(arrays -> arrays.keySet().stream());
    }

    private Optional<String> theOnlyOne() {
        return numbers.size() == 1 ? names().findFirst() : Optional.empty();
    }

    private Optional<String> usual(List<String> stems, String part, String numpyDefault) {
        return Stream.concat(
                        stems.stream()
                                .flatMap(stem -> Stream.of(stem + part, part + stem, stem))
                                .flatMap(wanted ->
                                        names().filter(name -> plain(name).equals(wanted))),
                        names().filter(numpyDefault::equals))
                .findFirst();
    }

    /** x_test for x_train; and with NumPy's default names, the third and fourth array for the first and second. */
    private Optional<String> testPartner(String name) {
        String wanted = names().count() == 4 && name.matches("arr_[01]")
                ? "arr" + (name.charAt(4) - '0' + 2)
                : plain(name).replace("train", "test");
        return names().filter(other -> !other.equals(name) && plain(other).equals(wanted))
                .findFirst();
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replace("_", "");
    }

    private Samples samples(String x, Optional<String> y) {
        NdArray inputs = Objects.requireNonNull(numbers.get(x));
        // SVHN's layout: row, column, channel, sample.
        boolean samplesLast = inputs.rank() == 4 && inputs.size(2) == 3 && inputs.size(0) == 32 && inputs.size(1) == 32;
        if (y.isEmpty()) {
            return (samplesLast ? inputs.lastAxisFirst() : inputs).toSamples(new Targets.None());
        }
        if (words.containsKey(y.get())) {
            return inputs.toSamples(Targets.Classes.ofWords(words.get(y.get())));
        }
        NdArray labels = Objects.requireNonNull(numbers.get(y.get()));
        if (labels.rank() == 0 || inputs.rank() == 0) {
            throw new BadInputException(x + " and " + y.get() + " must be arrays, not single numbers");
        }
        if (labels.rank() == 2
                && labels.size(0) != inputs.size(0)
                && (labels.size(0) == 1 || labels.size(1) == inputs.size(inputs.rank() - 1))
                && labels.size(1) > 1) {
            labels = labels.lastAxisFirst();
        }
        if (samplesLast || (inputs.size(0) != labels.size(0) && inputs.size(inputs.rank() - 1) == labels.size(0))) {
            inputs = inputs.lastAxisFirst();
        }
        Targets.Numbers targets = labels.toTargets();
        return inputs.toSamples(samplesLast ? svhnDigits(targets) : targets);
    }

    /** SVHN writes the digit 0 as 10. */
    private static Targets svhnDigits(Targets.Numbers targets) {
        NumberRows rows = targets.rows();
        if (rows.width() > 1
                || !rows.column(0).allMatch(label -> label >= 1 && label <= 10 && label % 1 == 0)
                || rows.column(0).noneMatch(label -> label == 10)) {
            return targets;
        }
        return new Targets.Classes(
                rows.column(0).mapToObj(label -> (int) label % 10).toList(),
                IntStream.range(0, 10).mapToObj(Integer::toString).toList(),
                true);
    }

    @Override
    public String toString() {
        String all = names().map(name -> name + " " + (numbers.containsKey(name) ? numbers.get(name) : "(not numbers)"))
                .collect(Collectors.joining(", "));
        return all.isEmpty() ? "no numeric array" : all;
    }
}
