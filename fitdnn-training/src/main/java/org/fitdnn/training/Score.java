package org.fitdnn.training;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;

/** How a model did on a data set. */
public final class Score {
    /** The name of {@link #lastValueNmse} in files. */
    public static final String LAST_VALUE_KEY = "lastValueNmse";

    private final Schema schema;
    private final double[] losses;
    private final int[] labels;
    private final int[] predictions;

    /** For a series of numbers, the NMSE of each output, and that of repeating its last value; NaN where there is none. */
    private final double[] nmses;

    private final double[] lastValueNmses;

    /** Whether the samples are the steps of a series, each with a class of its own. */
    private final boolean symbols;

    /**
     * A score from its samples.
     *
     * @param losses each sample's cross-entropy, or its mean squared error in the targets' units
     * @param labels the true classes; ignored unless the goal is classification
     * @param predictions the predicted classes, likewise
     */
    public Score(Schema schema, double[] losses, int[] labels, int[] predictions) {
        this(schema, losses, labels, predictions, new double[0], new double[0], false);
    }

    /**
     * The same for a series.
     *
     * @param variance that of the scored targets, as the mean over the outputs
     */
    public Score(Schema schema, double[] losses, int[] labels, int[] predictions, OptionalDouble variance) {
        this(
                schema,
                losses,
                labels,
                predictions,
                variance.stream()
                        .filter(spread -> spread > 0)
                        .map(spread -> Arrays.stream(losses).sum() / losses.length / spread)
                        .toArray(),
                new double[0],
                false);
    }

    /**
     * The score of a series of numbers.
     *
     * @param nmses for each output, its mean squared error over its own variance; NaN if it does not vary
     * @param lastValueNmses the same for repeating the last value; none unless it is a forecast
     */
    public static Score ofSeries(Schema schema, double[] losses, double[] nmses, double[] lastValueNmses) {
        return new Score(schema, losses, new int[0], new int[0], nmses.clone(), lastValueNmses.clone(), false);
    }

    /** The score of a series with a class in each step. */
    public static Score ofSymbols(Schema schema, double[] losses, int[] labels, int[] predictions) {
        return new Score(schema, losses, labels, predictions, new double[0], new double[0], true);
    }

    private Score(
            Schema schema,
            double[] losses,
            int[] labels,
            int[] predictions,
            double[] nmses,
            double[] lastValueNmses,
            boolean symbols) {
        this.symbols = symbols;
        this.nmses = nmses;
        this.lastValueNmses = lastValueNmses;
        this.schema = schema;
        this.losses = losses.clone();
        this.labels = labels.clone();
        this.predictions = predictions.clone();
    }

    public int samples() {
        return losses.length;
    }

    public boolean isClassification() {
        return schema.goal() == Goal.CLASSIFICATION;
    }

    /** The accuracy, from 0 to 1, for classes; otherwise the mean squared error over all samples and outputs. */
    public double value() {
        return isClassification()
                ? (double) IntStream.range(0, samples())
                                .filter(i -> labels[i] == predictions[i])
                                .count()
                        / samples()
                : Arrays.stream(losses).sum() / samples();
    }

    /** The name of {@link #value} in files, after a part such as {@code test}: {@code testAccuracy} or {@code testMse}. */
    public static String key(String part, Schema schema) {
        return part + (schema.goal() == Goal.CLASSIFICATION ? "Accuracy" : "Mse");
    }

    /** For a series, the mean of {@link #nmseByOutput} over the outputs that vary. So no output's unit has a say. */
    public OptionalDouble nmse() {
        return mean(nmses);
    }

    /** For a series of numbers, each output's mean squared error over its variance, or NaN if it does not vary. Otherwise empty. */
    public double[] nmseByOutput() {
        return nmses.clone();
    }

    /** The same under the names of the outputs, which are y1, y2, … if the data gave them none. */
    public Map<String, Double> nmseByName() {
        Map<String, Double> named = new LinkedHashMap<>();
        for (int p = 0; p < nmses.length; p++) {
            named.put(
                    schema.outputNames().isEmpty()
                            ? "y" + (p + 1)
                            : schema.outputNames().get(p),
                    nmses[p]);
        }
        return named;
    }

    /** For a forecast, the {@link #nmse} of answering with the latest known value. */
    public OptionalDouble lastValueNmse() {
        return mean(lastValueNmses);
    }

    /** What to say if a forecast does worse than {@link #lastValueNmse repeating the last value}. */
    public Optional<String> lastValueWarning() {
        double own = nmse().orElse(Double.NaN);
        double last = lastValueNmse().orElse(Double.NaN);
        return Optional.of(String.format(
                        Locale.ROOT,
                        "repeating the last value beats this forecast, with an NMSE of %.4g against %.4g."
                                + " If the series drifts or has a trend, forecast its differences",
                        last,
                        own))
                .filter(text -> last < own);
    }

    /** For a series with a class in each step. */
    public Optional<SymbolErrors> symbolErrors() {
        return symbols && samples() > 0
                ? Optional.of(SymbolErrors.of(schema.outputNames(), labels, predictions))
                : Optional.empty();
    }

    /** If the outputs recall past inputs, as in the task {@code memory}: the sum of 1 − NMSE over those that beat the mean. */
    public OptionalDouble memoryCapacity() {
        boolean recalls =
                nmses.length > 0 && nmseByName().keySet().stream().allMatch(name -> name.matches("u\\(t-\\d+\\)"));
        return recalls
                ? OptionalDouble.of(Arrays.stream(nmses)
                        .filter(nmse -> nmse < 1)
                        .map(nmse -> 1 - nmse)
                        .sum())
                : OptionalDouble.empty();
    }

    /** What a final score has beside {@link #asMap}: any {@link #symbolErrors}, and any {@link #memoryCapacity}. */
    public Map<String, Double> details(String part) {
        Map<String, Double> details = new LinkedHashMap<>();
        symbolErrors().ifPresent(errors -> details.putAll(errors.asMap(part)));
        memoryCapacity().ifPresent(capacity -> details.put(part + "MemoryCapacity", capacity));
        return details;
    }

    /** What has to be said beside this score. */
    public Optional<String> warning() {
        return lastValueWarning().or(() -> symbolErrors().flatMap(SymbolErrors::warning));
    }

    private static OptionalDouble mean(double[] values) {
        return Arrays.stream(values).filter(value -> !Double.isNaN(value)).average();
    }

    /** {@link #value} under its {@link #key}, and any {@link #nmse} under a key such as {@code testNmse}. */
    public Map<String, Double> asMap(String part) {
        Map<String, Double> values = new LinkedHashMap<>(Map.of(key(part, schema), value()));
        nmse().ifPresent(nmse -> values.put(part + "Nmse", nmse));
        return values;
    }

    /** The counts by true class (rows) and predicted class (columns); empty unless the goal is classification. */
    public int[][] confusion() {
        int classes = isClassification() ? schema.outputs() : 0;
        int[][] counts = new int[classes][classes];
        for (int i = 0; classes > 0 && i < samples(); i++) {
            counts[labels[i]][predictions[i]]++;
        }
        return counts;
    }

    /** The samples with the highest loss, worst first. For classes, only mistakes. */
    public int[] worst(int count) {
        return IntStream.range(0, samples())
                .filter(i -> !isClassification() || labels[i] != predictions[i])
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -losses[i]))
                .limit(count)
                .mapToInt(Integer::intValue)
                .toArray();
    }

    /** The index of the class predicted for a sample. */
    public int prediction(int sample) {
        return predictions[sample];
    }
}
