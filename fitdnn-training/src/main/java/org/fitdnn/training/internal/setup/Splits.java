package org.fitdnn.training.internal.setup;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Task;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;

/** Divides data into its training, validation and test parts. */
public final class Splits {
    private Splits() {}

    public static Split of(Settings settings, Data data) {
        int folds = settings.get(Options.FOLDS);
        int fold = settings.get(Options.FOLD);
        if (folds == 1 || fold > folds || (folds > 0 && fold == 0)) {
            throw new BadInputException(
                    "cross-validation needs at least 2 folds, and a fold from 1 to folds; here folds = " + folds
                            + " and fold = " + fold);
        }
        long seed = settings.get(Options.SEED);
        int most = settings.get(Options.SAMPLES);
        Dataset train = atMost(most, data.train());
        Optional<Dataset> test = data.test().map(samples -> atMost(most, samples));
        Optional<Dataset> validation = Optional.empty();
        if (test.isEmpty() && folds == 0 && settings.get(Options.TEST_SHARE) > 0) {
            boolean[] held = share(train, settings.get(Options.TEST_SHARE), RandomStream.key(seed, "test"));
            test = Optional.of(select(train, held, true));
            train = select(train, held, false);
        }
        if (folds > 0 || settings.get(Options.VALIDATION) > 0) {
            long key = RandomStream.key(seed, "validation");
            boolean[] held = folds > 0
                    ? fold(train, folds, fold - 1, settings.get(Options.TASK).equals(Task.OWN_DATA), key)
                    : share(train, settings.get(Options.VALIDATION), key);
            validation = Optional.of(select(train, held, true));
            train = select(train, held, false);
        }
        return new Split(train, validation, test);
    }

    private static Dataset atMost(int most, Dataset samples) {
        if (most == 0 || most >= samples.size()) {
            return samples;
        }
        return samples.subset(Arrays.stream(new RandomStream(0).permutation(samples.size()))
                .limit(most)
                .sorted()
                .toArray());
    }

    /** Evenly spaced picks from the stratified order give each class its share, to within one sample. */
    private static boolean[] share(Dataset samples, double share, long key) {
        int[] order = stratified(samples, key);
        long count = Math.max(1, Math.round(share * order.length));
        boolean[] held = new boolean[order.length];
        for (long pick = 0; pick < count; pick++) {
            held[order[(int) ((2 * pick + 1) * order.length / (2 * count))]] = true;
        }
        return held;
    }

    /** A task's folds are consecutive, as in the authors' program. A user's table may be sorted, so its are stratified. */
    private static boolean[] fold(Dataset samples, int folds, int fold, boolean shuffled, long key) {
        int size = samples.size();
        int[] order =
                shuffled ? stratified(samples, key) : IntStream.range(0, size).toArray();
        boolean[] held = new boolean[size];
        for (int i = 0; i < size; i++) {
            held[order[i]] = (shuffled ? i % folds : (long) i * folds / size) == fold;
        }
        return held;
    }

    /** Class by class, and shuffled within each. */
    private static int[] stratified(Dataset samples, long key) {
        int[] shuffled = new RandomStream(key).permutation(samples.size());
        if (samples.schema().goal() != Goal.CLASSIFICATION) {
            return shuffled;
        }
        return IntStream.range(0, shuffled.length)
                .mapToLong(i -> (long) samples.label(shuffled[i]) << 32 | i)
                .sorted()
                .mapToInt(packed -> shuffled[(int) packed])
                .toArray();
    }

    private static Dataset select(Dataset samples, boolean[] held, boolean wanted) {
        int[] chosen =
                IntStream.range(0, held.length).filter(i -> held[i] == wanted).toArray();
        if (chosen.length == 0) {
            throw new BadInputException(held.length
                    + " samples are too few to split as asked; lower --test-share, --validation or --folds");
        }
        return samples.subset(chosen);
    }
}
