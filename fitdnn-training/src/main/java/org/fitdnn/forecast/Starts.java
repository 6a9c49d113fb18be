package org.fitdnn.forecast;

import java.util.ArrayList;
import java.util.List;
import org.fitdnn.api.data.Dataset;

/** The places in a series from which a free run can start: after enough known steps, and with its truth in the same sequence. */
final class Starts {
    /** A precise model takes far longer than its washout to forget its start, so it is fed up to so many known steps. */
    private static final int AMPLE_HISTORY = 300;

    /** The known steps of one run are the rows from {@code from} up to, but without, {@code to}. */
    record Start(int from, int to) {}

    private final int[] firstRows;
    private final int size;
    private final int horizon;
    private final int leastHistory;

    Starts(Dataset series, int horizon, int washout) {
        firstRows = series.sequenceStarts().length == 0 ? new int[1] : series.sequenceStarts();
        size = series.size();
        this.horizon = horizon;
        leastHistory = washout + horizon;
    }

    /** The most steps that a run can have; 0 if there is no room for any. */
    int mostSteps() {
        int longest = 0;
        for (int sequence = 0; sequence < firstRows.length; sequence++) {
            longest = Math.max(longest, length(sequence));
        }
        return longest < leastHistory ? 0 : longest - leastHistory + horizon;
    }

    private int length(int sequence) {
        return (sequence + 1 < firstRows.length ? firstRows[sequence + 1] : size) - firstRows[sequence];
    }

    /** At most so many, evenly spaced over all sequences. */
    List<Start> spaced(int steps, int most) {
        int history = Math.max(leastHistory, AMPLE_HISTORY);
        int[] earliest = new int[firstRows.length];
        int[] places = new int[firstRows.length];
        long total = 0;
        for (int sequence = 0; sequence < places.length; sequence++) {
            // The targets reach a horizon beyond the last row. A short sequence gives half of its room to the history.
            int latest = length(sequence) - Math.max(0, steps - horizon);
            earliest[sequence] = Math.max(leastHistory, Math.min(history, (leastHistory + latest) / 2));
            places[sequence] = Math.max(0, latest - earliest[sequence] + 1);
            total += places[sequence];
        }
        long count = Math.min(most, total);
        List<Start> starts = new ArrayList<>();
        int sequence = 0;
        long passed = 0;
        for (long pick = 0; pick < count; pick++) {
            long place = (2 * pick + 1) * total / (2 * count);
            while (place >= passed + places[sequence]) {
                passed += places[sequence++];
            }
            int known = earliest[sequence] + (int) (place - passed);
            starts.add(new Start(firstRows[sequence] + Math.max(0, known - history), firstRows[sequence] + known));
        }
        return starts;
    }
}
