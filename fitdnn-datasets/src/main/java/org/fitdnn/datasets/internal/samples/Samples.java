package org.fitdnn.datasets.internal.samples;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.plugin.Names;
import org.jspecify.annotations.Nullable;

/**
 * What one file holds, as the file has it.
 *
 * @param inputs the inputs
 * @param featureNames their names, or an empty list
 * @param image their shape, if they are pictures
 * @param targets the targets
 * @param labelColumn the table column of the targets, or an empty string
 * @param names where each sample came from, or an empty list
 */
public record Samples(
        NumberRows inputs,
        List<String> featureNames,
        @Nullable ImageShape image,
        Targets targets,
        String labelColumn,
        List<String> names) {
    /** In a table, more different whole numbers than this are taken for a quantity, unless their column says otherwise. */
    private static final int MOST_GUESSED_CLASSES = 30;

    private static final int SHORTEST_SIDE = 8;

    public Samples {
        if (inputs.size() == 0) {
            throw new BadInputException("it holds no samples");
        }
        int count = targets instanceof Targets.Classes classes
                ? classes.codes().size()
                : targets instanceof Targets.Numbers numbers ? numbers.rows().size() : inputs.size();
        if (count != inputs.size()) {
            throw new BadInputException("it has " + inputs.size() + " samples but " + count + " labels");
        }
    }

    public Samples(NumberRows inputs, @Nullable ImageShape image, Targets targets) {
        this(inputs, List.of(), image, targets, "", List.of());
    }

    /** Numbers of a wider type than bytes are pixels if they form a fair square, or a rectangle with values up to 1. */
    public boolean looksLikePictures() {
        return image != null
                && Math.min(image.height(), image.width()) >= SHORTEST_SIDE
                && (image.height() == image.width() || inputs.white().orElse(0) == 1);
    }

    /** The same numbers, as written. */
    public Samples withoutImage() {
        return new Samples(inputs, featureNames, null, targets, labelColumn, names);
    }

    /** These rows, each with the target of the row at the same place in {@code targetRows}. */
    Samples only(int[] rows, int[] targetRows) {
        Targets kept = targets;
        if (targets instanceof Targets.Numbers numbers) {
            kept = new Targets.Numbers(numbers.rows().only(targetRows), numbers.names());
        } else if (targets instanceof Targets.Classes classes) {
            kept = classes.of(targetRows);
        }
        List<String> keptNames = IntStream.of(rows)
                .mapToObj(row -> names.isEmpty() ? Integer.toString(row + 1) : names.get(row))
                .toList();
        return new Samples(inputs.only(rows), featureNames, image, kept, labelColumn, keptNames);
    }

    /** The training part sets the schema, unless the request brings one. Gaps are treated as it says. */
    public Data toData(Optional<Samples> test, DataRequest request) {
        return Gaps.toData(this, test, request);
    }

    /** As {@link #toData}, for a caller that sees to the gaps itself. */
    public Data asTheyAre(Optional<Samples> test, DataRequest request) {
        Schema schema =
                request.schema().orElseGet(() -> schema(request.options().get(DataOptions.GOAL), test));
        boolean invert = request.options().get(DataOptions.INVERT);
        return new Data(conform(schema, invert), test.map(part -> part.conform(schema, invert)));
    }

    private Schema schema(String goal, Optional<Samples> test) {
        ImageShape shape = inputs.white().isPresent() ? image : null;
        if (targets instanceof Targets.None) {
            return new Schema(inputs.width(), featureNames, shape, Goal.NONE, 0, List.of(), "");
        }
        if (targets instanceof Targets.Numbers numbers
                && (goal.equals("regression") || (goal.equals("auto") && !looksLikeClasses(numbers)))) {
            return new Schema(
                    inputs.width(),
                    featureNames,
                    shape,
                    Goal.REGRESSION,
                    numbers.rows().width(),
                    numbers.names(),
                    labelColumn);
        }
        if (goal.equals("regression")) {
            throw new BadInputException("its targets are not all numbers, so --goal regression cannot apply");
        }
        List<String> classNames = Stream.concat(
                        Stream.of(this), test.stream().filter(part -> !(part.targets instanceof Targets.None)))
                .flatMap(part -> part.classes().names().stream())
                .distinct()
                .toList();
        if (classNames.size() > Limits.MOST_CLASSES) {
            throw new BadInputException("it has " + classNames.size() + " different labels, and the limit is "
                    + Limits.MOST_CLASSES + "; check --label, or use --goal regression");
        }
        return new Schema(
                inputs.width(), featureNames, shape, Goal.CLASSIFICATION, classNames.size(), classNames, labelColumn);
    }

    private boolean looksLikeClasses(Targets.Numbers numbers) {
        boolean saysSo = image != null
                || labelColumn.matches("(?i)label|class")
                || numbers.rows().width() > 1;
        int most = Math.min(MOST_GUESSED_CLASSES, Math.max(2, inputs.size() / 2));
        return numbers.labels().allMatch(label -> label == Math.rint(label))
                && (saysSo || numbers.labels().distinct().limit(most + 1L).count() <= most);
    }

    private Targets.Classes classes() {
        return targets instanceof Targets.Numbers numbers ? numbers.asClasses() : (Targets.Classes) targets;
    }

    private Dataset conform(Schema schema, boolean invert) {
        if (inputs.width() != schema.features()
                || (image != null && schema.image() != null && !image.equals(schema.image()))) {
            throw new BadInputException("its samples have " + describe(inputs.width(), image) + ", where "
                    + describe(schema.features(), schema.image()) + " are needed");
        }
        int white = schema.image() == null
                ? 1
                : inputs.white()
                        .orElseThrow(() ->
                                new BadInputException("its values lie outside 0 to 255, so they cannot be pixels"));
        if (targets instanceof Targets.None || schema.goal() == Goal.NONE || schema.goal() == Goal.RECONSTRUCTION) {
            return new StoredDataset(schema.withoutTargets(), inputs, white, invert, new int[0], null, names);
        }
        if (schema.goal() == Goal.CLASSIFICATION) {
            return new StoredDataset(schema, inputs, white, invert, labelsIn(schema.outputNames()), null, names);
        }
        if (!(targets instanceof Targets.Numbers numbers) || numbers.rows().width() != schema.outputs()) {
            throw new BadInputException("its targets must be " + schema.outputs() + " numbers for each sample");
        }
        return new StoredDataset(schema, inputs, white, invert, new int[0], numbers.rows(), names);
    }

    /** By name; or by number, where one side has only numbers and the other only words. */
    private int[] labelsIn(List<String> known) {
        Targets.Classes classes = classes();
        boolean byNumber = Collections.disjoint(known, classes.names())
                && (classes.numbered()
                        ? classes.names().size() == known.size()
                        : known.stream().noneMatch(name -> name.matches("-?\\d+")));
        int[] places = new int[classes.names().size()];
        Arrays.setAll(places, code -> {
            String name = classes.names().get(code);
            return !byNumber
                    ? known.indexOf(name)
                    : classes.numbered() ? code : name.matches("\\d{1,9}") ? Integer.parseInt(name) : -1;
        });
        return classes.codes().stream()
                .mapToInt(code -> {
                    if (places[code] < 0 || places[code] >= known.size()) {
                        throw Names.unknown("class", classes.names().get(code), known);
                    }
                    return places[code];
                })
                .toArray();
    }

    private static String describe(int features, @Nullable ImageShape shape) {
        return shape == null
                ? features + " values"
                : shape.height() + " x " + shape.width() + " x " + shape.channels() + " pixels";
    }
}
