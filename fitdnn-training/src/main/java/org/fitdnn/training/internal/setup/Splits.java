package org.fitdnn.training.internal.setup;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Encoding;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;

/**
 * Divides data into its training, validation and test parts. Of one sequence the end is set aside, and of many, whole
 * sequences. A table's words and fill values are then taken from the training part alone.
 */
public final class Splits {
    /** With the data's own settings, these decide the parts. */
    static final List<Parameter<?>> OPTIONS = List.of(
            Options.TEST_SHARE,
            Options.VALIDATION,
            Options.FOLDS,
            Options.FOLD,
            Options.SAMPLES,
            Options.SPLITTING,
            Options.SEED);

    private record Halves(Dataset kept, Dataset held) {}

    private Splits() {}

    /** A run that was stored before there was a choice has the early rules. */
    static Settings withRules(Settings settings) {
        return !settings.isGiven(Options.SPLITTING) && IdleSettings.isRecord(settings)
                ? settings.with(Options.SPLITTING, "early")
                : settings;
    }

    /** Whether {@code samples} acts before the split, and a series' part gets a lead only if it could not be scored without. */
    static boolean hasEarlyRules(Settings settings) {
        return withRules(settings).get(Options.SPLITTING).equals("early");
    }

    /** What the settings of a run say about how its data is split. */
    static Settings settingsOf(Settings run) {
        return withRules(run).only(OPTIONS);
    }

    public static Split of(Settings settings, Data data) {
        int folds = settings.get(Options.FOLDS);
        int fold = settings.get(Options.FOLD);
        if (folds == 1 || fold > folds || (folds > 0 && fold == 0)) {
            throw new BadInputException(
                    "cross-validation needs at least 2 folds, and a fold from 1 to folds; here folds = " + folds
                            + " and fold = " + fold);
        }
        long seed = settings.get(Options.SEED);
        int before = hasEarlyRules(settings) ? settings.get(Options.SAMPLES) : 0;
        int after = settings.get(Options.SAMPLES) - before;
        Dataset train = atMost(before, data.train());
        Optional<Dataset> test = data.test().map(samples -> atMost(before, samples));
        Optional<Dataset> validation = Optional.empty();
        if (test.isEmpty() && folds == 0 && settings.get(Options.TEST_SHARE) > 0) {
            Halves halves = setAside(train, settings.get(Options.TEST_SHARE), settings, RandomStream.key(seed, "test"));
            test = Optional.of(halves.held);
            train = halves.kept;
        }
        if (folds > 0 || settings.get(Options.VALIDATION) > 0) {
            long key = RandomStream.key(seed, "validation");
            boolean shuffled = settings.get(Options.TASK).equals(Task.OWN_DATA);
            Halves halves;
            if (folds == 0) {
                halves = setAside(train, settings.get(Options.VALIDATION), settings, key);
            } else if (isOneSequence(train)) {
                // An expanding window: of folds + 1 blocks, fold k trains on the first k and is scored on the next.
                long size = train.size();
                halves = cut(
                        train, (int) (size * fold / (folds + 1L)), (int) (size * (fold + 1L) / (folds + 1L)), settings);
            } else {
                halves = divide(train, units -> fold(units, folds, fold - 1, shuffled, key));
            }
            validation = Optional.of(halves.held);
            train = halves.kept;
        }
        train = atMost(after, train);
        Encoding encoding = train.encodingOf(IntStream.range(0, train.size()));
        return new Split(
                train.encoded(encoding),
                validation.map(part -> atMost(after, part).encoded(encoding)),
                test.map(part -> atMost(after, part).encoded(encoding)));
    }

    /** Of a series the first steps, unless each of its sequences is one sample of a class. */
    static Dataset atMost(int most, Dataset samples) {
        if (most == 0 || most >= samples.size()) {
            return samples;
        }
        if (samples.sequenceStarts().length > 0 && !hasOneClassPerSequence(samples)) {
            return samples.steps(IntStream.range(0, most));
        }
        boolean[] chosen = new boolean[units(samples).size()];
        Arrays.stream(new RandomStream(0).permutation(chosen.length))
                .limit(most)
                .forEach(unit -> chosen[unit] = true);
        return select(samples, chosen, true);
    }

    private static boolean isOneSequence(Dataset samples) {
        return samples.sequenceStarts().length == 1;
    }

    private static boolean hasOneClassPerSequence(Dataset series) {
        int[] starts = series.sequenceStarts();
        return starts.length > 1
                && series.schema().goal() == Goal.CLASSIFICATION
                && IntStream.range(1, series.size())
                        .allMatch(row ->
                                series.label(row) == series.label(row - 1) || Arrays.binarySearch(starts, row) >= 0);
    }

    /** What is set aside as a whole: a sample, or a sequence, for which its first step stands. */
    private static Dataset units(Dataset samples) {
        int[] starts = samples.sequenceStarts();
        return starts.length == 0 ? samples : samples.subset(starts);
    }

    private static Halves setAside(Dataset samples, double share, Settings settings, long key) {
        int size = samples.size();
        return isOneSequence(samples)
                ? cut(samples, size - (int) Math.max(1, Math.round(share * size)), size, settings)
                : divide(samples, units -> share(units, share, key));
    }

    private static Halves cut(Dataset series, int from, int to, Settings settings) {
        // A forecast's last targets lie beyond the cut, so the steps that have them are not trained on.
        int gap = Math.max(0, settings.get(DataOptions.HORIZON) - 1);
        if (from <= gap || to <= from) {
            throw tooFew(series.size() + " steps");
        }
        // A part that would lose over half of its steps to the washout has the steps before it fill the loops.
        int washout = settings.get(Options.WASHOUT);
        boolean isShort = hasEarlyRules(settings) ? to - from <= washout : to - from < 2 * washout;
        int lead = isShort && settings.get(Options.POOL).equals("none") ? Math.min(from, washout) : 0;
        return new Halves(series.steps(IntStream.range(0, from - gap)), series.steps(IntStream.range(from - lead, to)));
    }

    private static Halves divide(Dataset samples, Function<Dataset, boolean[]> choice) {
        boolean[] held = choice.apply(units(samples));
        return new Halves(select(samples, held, false), select(samples, held, true));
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
        int[] starts = samples.sequenceStarts();
        if (chosen.length == 0) {
            throw tooFew(held.length + (starts.length == 0 ? " samples" : " sequences"));
        }
        return starts.length == 0
                ? samples.subset(chosen)
                : samples.steps(Arrays.stream(chosen)
                        .flatMap(s ->
                                IntStream.range(starts[s], s + 1 < starts.length ? starts[s + 1] : samples.size())));
    }

    private static BadInputException tooFew(String count) {
        return new BadInputException(
                count + " are too few to split as asked; lower --test-share, --validation or --folds");
    }
}
