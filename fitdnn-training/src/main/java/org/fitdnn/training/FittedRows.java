package org.fitdnn.training;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;

/**
 * The rows that a model and its parents were fitted on, known by their content. It holds hashes of a few thousand of them,
 * and none of their values. It guards against mistakes, not against intent.
 */
public final class FittedRows {
    /** For a model that was built by hand, or stored before models kept this record. */
    public static final FittedRows UNKNOWN = new FittedRows(0, List.of());

    /** A few rows are alike in most real data, and move no score by more than this. */
    private static final double LEAST_SHARE = 0.01;

    /** Of the training part that the model's settings describe. */
    private final long digest;

    private final List<RowSketch> sketches;

    private FittedRows(long digest, List<RowSketch> sketches) {
        this.digest = digest;
        this.sketches = List.copyOf(sketches);
    }

    /** The rows of a training part, in the user's units. */
    public static FittedRows of(Dataset train) {
        RowSketch.Made made = RowSketch.of(train);
        return new FittedRows(made.digest(), List.of(made.sketch()));
    }

    /** These rows, and those of another fit. */
    public FittedRows and(FittedRows others) {
        List<RowSketch> all = new ArrayList<>(sketches);
        for (RowSketch other : others.sketches) {
            Optional<RowSketch> union =
                    all.isEmpty() ? Optional.empty() : all.get(0).union(other);
            if (union.isPresent()) {
                all.set(0, union.get());
            } else if (all.stream().noneMatch(other::hasRowsOf)) {
                all.add(other);
            }
        }
        return new FittedRows(digest, all);
    }

    public boolean isKnown() {
        return !sketches.isEmpty();
    }

    /** Whether this is, row for row, the model's own training part. */
    public boolean isTrainingPart(Dataset train) {
        return isKnown() && RowSketch.digest(train) == digest;
    }

    /**
     * The share of the scored rows that were fitted on. It is 0 if they are under 1 %, or no more than chance explains.
     * Beyond a few thousand training rows it is an estimate.
     */
    public double shareOf(Dataset samples, Stepping stepping) {
        int unscored = stepping.pools() ? 0 : stepping.washout();
        return sketches.stream()
                .mapToDouble(sketch -> sketch.shareOf(samples, unscored))
                .filter(share -> share >= LEAST_SHARE)
                .max()
                .orElse(0);
    }

    /** The name of a {@link #shareOf share} beside the scores of a part, such as {@code testFittedShare}. */
    public static String key(String part) {
        return part + "FittedShare";
    }

    /** What to say beside the score of a part, such as {@code test}, that has this share of fitted rows. */
    public static Optional<String> warning(String part, double share) {
        return Optional.of(String.format(
                        Locale.ROOT,
                        "%.0f %% of the %s rows are training rows: the model, or one that it started from, was fitted on"
                                + " the same values. So the %s score is too good for new data",
                        100 * share,
                        part,
                        part))
                .filter(text -> share > 0);
    }

    /** The text that a model file holds. */
    public String toText() {
        return Stream.concat(
                        Stream.of(Long.toHexString(digest)), sketches.stream().map(RowSketch::toText))
                .collect(Collectors.joining(" "));
    }

    /** The inverse of {@link #toText}. */
    public static FittedRows parse(String text) {
        String[] parts = text.split(" ", -1);
        try {
            return new FittedRows(
                    Long.parseUnsignedLong(parts[0], 16),
                    Stream.of(parts).skip(1).map(RowSketch::parse).toList());
        } catch (IllegalArgumentException e) {
            throw new BadInputException("its fittedRows are damaged; the model also opens without that key", e);
        }
    }
}
