package org.fitdnn.datasets.internal.formats;

import java.util.ArrayList;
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
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.datasets.internal.samples.Noted;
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

    private boolean inputsFirst;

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
        inputsFirst = label.equals("arr_2") || hasInputsFirst(label.isEmpty() && !request.hasReleasedRules());
        Optional<String> x =
                features.isEmpty() ? usual(INPUTS, "train", "arr_0").or(this::theOnlyOne) : Optional.of(features);
        Optional<String> y =
                label.isEmpty() ? usual(TARGETS, "train", inputsFirst ? "arr_2" : "arr_1") : Optional.of(label);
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
        List<String> notes = new ArrayList<>();
        notes.add("the inputs are " + x.get()
                + y.map(name -> ", and the targets " + name).orElse(""));
        Stream.of(x, y)
                .flatMap(Optional::stream)
                .filter(name -> numbers.containsKey(name) && numbers.get(name).isComplex())
                .forEach(name -> notes.add(
                        name + " is complex, so each of its columns gives two: the real and the imaginary part"));
        if (areRowVectors(x.get(), y, request)) {
            notes.add(x.get() + " is one row, and is read as a column");
            numbers.replaceAll((name, array) -> isRowVector(array) ? array.lastAxisFirst() : array);
        }
        Optional<String> testX = testPartner(x.get()).filter(numbers::containsKey);
        Optional<String> testY = y.flatMap(this::testPartner);
        boolean predicting =
                request.schema().filter(model -> model.goal() == Goal.NONE).isPresent();
        if (testX.isPresent() && y.isPresent() && testY.isEmpty() && !predicting) {
            notes.add(testX.get() + " has no labels, so it is no test part");
            testX = Optional.empty();
        }
        testX.ifPresent(name -> notes.add("the test part is " + name
                + testY.map(other -> " with " + other).orElse("")));
        if (request.wantsSeries()) {
            SeriesArrays train = new SeriesArrays(Objects.requireNonNull(numbers.get(x.get())), request);
            Optional<SeriesArrays> test = testX.map(numbers::get).map(array -> new SeriesArrays(array, request));
            return Noted.of(
                    SeriesArrays.toData(train, steps(train, y), test, test.map(part -> steps(part, testY))), notes);
        }
        Samples train = samples(x.get(), y);
        NdArray inputs = Objects.requireNonNull(numbers.get(x.get()));
        if (inputs.rank() == 3
                && !inputs.holdsBytes()
                && request.schema().isEmpty()
                && !request.hasReleasedRules()
                && !train.looksLikePictures()) {
            notes.add(
                    x.get() + " " + inputs
                            + " is not taken for pictures, and stays as written; --series reads it as sequences x time x channels");
            train = train.withoutImage();
        }
        Data data = train.toData(testX.map(name -> samples(name, testY)), request);
        if (data.train().schema().image() != null && !inputs.holdsBytes()) {
            notes.add(x.get() + " is taken for pictures, and divided by 255 if any value is above 1");
        }
        return Noted.of(data, notes);
    }

    /** MATLAB keeps a signal as 1 x n. That is n samples if there are n targets, or if it is a series. */
    private boolean areRowVectors(String x, Optional<String> y, DataRequest request) {
        NdArray inputs = Objects.requireNonNull(numbers.get(x));
        return isRowVector(inputs)
                && request.schema()
                        .map(model -> model.features() == 1)
                        .orElseGet(() -> y.map(numbers::get)
                                .map(labels -> isRowVector(labels) && labels.size(1) == inputs.size(1))
                                .orElse(request.wantsSeries()));
    }

    private static boolean isRowVector(NdArray array) {
        return array.rank() == 2 && array.size(0) == 1 && array.size(1) > 1;
    }

    /**
     * Whether four unnamed arrays are in scikit-learn's order, X_train, X_test, y_train, y_test, and not in that of
     * Keras, x_train, y_train, x_test, y_test.
     */
    private boolean hasInputsFirst(boolean refusesDoubt) {
        if (!names().sorted().toList().equals(List.of("arr_0", "arr_1", "arr_2", "arr_3"))) {
            return false;
        }
        boolean scikit = fits("arr_0", "arr_2", "arr_1", "arr_3");
        boolean keras = fits("arr_0", "arr_1", "arr_2", "arr_3");
        if (scikit && keras && refusesDoubt) {
            throw new BadInputException("it holds " + this
                    + ", whose shapes do not tell their order; name the training targets with --label arr_1 or arr_2");
        }
        return scikit && !keras;
    }

    private boolean fits(String x, String y, String testX, String testY) {
        NdArray train = numbers.get(x);
        NdArray test = numbers.get(testX);
        return train != null
                && test != null
                && train.hasSamplesLike(test)
                && count(y) == train.size(0)
                && count(testY) == test.size(0);
    }

    private int count(String name) {
        NdArray array = numbers.get(name);
        return array == null || array.rank() == 0
                ? words.getOrDefault(name, List.of()).size()
                : array.size(0);
    }

    /** In a series, the option may list channels instead. */
    static String arrayNamed(DataRequest request, Parameter<String> option) {
        String value = request.options().get(option);
        return request.wantsSeries() && SeriesArrays.listsChannels(value) ? "" : value;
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

    /** x_test for x_train; and with NumPy's default names, by their order. */
    private Optional<String> testPartner(String name) {
        String wanted = names().count() == 4 && name.matches(inputsFirst ? "arr_[02]" : "arr_[01]")
                ? "arr" + (name.charAt(4) - '0' + (inputsFirst ? 1 : 2))
                : plain(name).replace("train", "test");
        return names().filter(other -> !other.equals(name) && plain(other).equals(wanted))
                .findFirst();
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[_/]", "");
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
