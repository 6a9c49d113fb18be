package org.fitdnn.training;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;

/** How a model did on a data set. */
public final class Score {
    private final Schema schema;
    private final double[] losses;
    private final int[] labels;
    private final int[] predictions;
    private final OptionalDouble variance;

    /**
     * A score from its samples.
     *
     * @param losses each sample's cross-entropy, or its mean squared error in the targets' units
     * @param labels the true classes; ignored unless the goal is classification
     * @param predictions the predicted classes, likewise
     */
    public Score(Schema schema, double[] losses, int[] labels, int[] predictions) {
        this(schema, losses, labels, predictions, OptionalDouble.empty());
    }

    /**
     * The same for a series.
     *
     * @param variance that of the scored targets, as the mean over the outputs
     */
    public Score(Schema schema, double[] losses, int[] labels, int[] predictions, OptionalDouble variance) {
        this.variance = variance;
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

    /** For a series whose targets vary, the mean squared error over their variance. */
    public OptionalDouble nmse() {
        return variance.stream()
                .filter(spread -> spread > 0)
                .map(spread -> value() / spread)
                .findAny();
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
