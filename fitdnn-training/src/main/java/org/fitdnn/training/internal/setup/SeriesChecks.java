package org.fitdnn.training.internal.setup;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What must hold before a series is trained on. */
final class SeriesChecks {
    private static final Logger LOG = LoggerFactory.getLogger(SeriesChecks.class);

    private SeriesChecks() {}

    /** The steps of each sequence. */
    static IntStream lengths(Dataset series) {
        int[] starts = series.sequenceStarts();
        return IntStream.range(0, starts.length)
                .map(i -> (i + 1 < starts.length ? starts[i + 1] : series.size()) - starts[i]);
    }

    /** Whether there are several sequences, in each of which the class stays the same. */
    static boolean hasOneClassPerSequence(Dataset series) {
        return series.sequenceStarts().length > 1
                && series.schema().goal() == Goal.CLASSIFICATION
                && hasConstantTargets(series);
    }

    private static boolean hasConstantTargets(Dataset series) {
        int[] starts = series.sequenceStarts();
        return IntStream.range(1, series.size())
                .allMatch(row -> Arrays.binarySearch(starts, row) >= 0
                        || Arrays.equals(series.target(row), series.target(row - 1)));
    }

    static void require(Settings settings, Split split) {
        boolean pools = !settings.get(Options.POOL).equals("none");
        if (settings.get(Options.SCAN).equals("rows")) {
            if (!pools || split.train().sequenceStarts().length > 0) {
                throw new BadInputException(
                        "--scan rows gives one output for each picture, so it goes with neither --pool none nor --series");
            }
            return;
        }
        if (pools && !hasConstantTargets(split.train())) {
            throw new BadInputException(
                    "--pool gives one output for each sequence, but the target changes within one; use --pool none");
        }
        if (!pools) {
            int washout = settings.get(Options.WASHOUT);
            requireScored("training", split.train(), washout);
            split.validation().ifPresent(part -> requireScored("validation", part, washout));
            split.test().ifPresent(part -> requireScored("test", part, washout));
        }
    }

    private static void requireScored(String name, Dataset part, int washout) {
        int longest = lengths(part).max().orElse(part.size());
        if (longest <= washout) {
            throw new BadInputException("the " + name + " series has " + longest + " steps, and the washout of "
                    + washout + " leaves none to score; lower --washout, or give a longer series");
        }
        long lost = lengths(part).filter(length -> length <= washout).count();
        if (lost > 0) {
            LOG.warn(
                    "{} of the {} sequences end within the washout of {} steps, and are not scored",
                    lost,
                    name,
                    washout);
        }
    }
}
