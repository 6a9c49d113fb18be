package org.fitdnn.api.data;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;

/** A series whose targets come some steps late. The first steps have none, but carry the inputs that the next ones ask about. */
final class Lagged extends ForwardingDataset {
    private final int lag;
    private final int[] starts;

    Lagged(Dataset series, int lag) {
        super(series);
        this.lag = lag;
        starts = series.sequenceStarts();
        if (lag < 0 || starts.length == 0) {
            throw new BadInputException("a lag is a number of steps from 0, and needs a series");
        }
        if (IntStream.range(0, series.size()).allMatch(step -> step - lag < startOf(step))) {
            throw new BadInputException("no sequence has more steps than the lag of " + lag + "; lower --lag");
        }
    }

    private int startOf(int step) {
        int found = Arrays.binarySearch(starts, step);
        return starts[found >= 0 ? found : -found - 2];
    }

    @Override
    protected Dataset over(Dataset other) {
        return new Lagged(other, lag);
    }

    @Override
    protected int targetRow(int step) {
        return Math.max(step - lag, startOf(step));
    }

    @Override
    public boolean hasTarget(int step) {
        return step - lag >= startOf(step) && super.hasTarget(step);
    }
}
