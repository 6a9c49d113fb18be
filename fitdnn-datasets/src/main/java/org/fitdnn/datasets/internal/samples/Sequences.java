package org.fitdnn.datasets.internal.samples;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.ForwardingDataset;
import org.fitdnn.api.data.Goal;

/** Which rows of a file are the steps of which sequence. */
public final class Sequences {
    public static final String NO_SERIES =
            "--series, --horizon, --lag and --sequence are for tables and arrays; to feed pictures row by row, use --scan rows";

    /** Sequence s has the places from bounds[s] up to bounds[s + 1]. */
    private final int[] bounds;

    /** The row at each place, or nothing if the rows are in order. */
    private final int[] order;

    private final List<String> names;

    private Sequences(int[] bounds, int[] order, List<String> names) {
        this.bounds = bounds;
        this.order = order;
        this.names = names;
    }

    /** Equally long, and one after another. */
    public static Sequences even(int count, int length) {
        return new Sequences(
                IntStream.rangeClosed(0, count).map(s -> s * length).toArray(), new int[0], List.of());
    }

    /** From each row's place in {@code names}. The rows of several sequences may take turns. */
    public static Sequences of(int[] sequenceOfRow, List<String> names) {
        int[] bounds = new int[names.size() + 1];
        Arrays.stream(sequenceOfRow).forEach(sequence -> bounds[sequence + 1]++);
        Arrays.parallelPrefix(bounds, Integer::sum);
        int[] next = bounds.clone();
        int[] order = new int[sequenceOfRow.length];
        for (int row = 0; row < order.length; row++) {
            order[next[sequenceOfRow[row]]++] = row;
        }
        return new Sequences(bounds, order, names);
    }

    /** Each sequence from its last row to its first. */
    public Sequences turnedRound() {
        int[] turned = IntStream.range(0, bounds.length - 1)
                .flatMap(s ->
                        IntStream.range(0, bounds[s + 1] - bounds[s]).map(step -> rowAt(bounds[s + 1] - 1 - step)))
                .toArray();
        return new Sequences(bounds, turned, names);
    }

    private int rowAt(int place) {
        return order.length == 0 ? place : order[place];
    }

    /** A forecast of numbers is a regression even if they are whole, unless the user says otherwise. */
    public static DataRequest withGoal(DataRequest request, Targets targets) {
        boolean numbersAhead = request.options().get(DataOptions.HORIZON) > 0
                && targets instanceof Targets.Numbers
                && request.options().get(DataOptions.GOAL).equals("auto");
        return numbersAhead ? request.with(DataOptions.GOAL, "regression") : request;
    }

    /** Names for unnamed columns, by which a forecast is matched to the input that it continues. */
    public static List<String> inventedNames(String stem, int count) {
        return count == 1
                ? List.of(stem)
                : IntStream.rangeClosed(1, count).mapToObj(i -> stem + i).toList();
    }

    /** For sources that cannot give a series. */
    public static void refuse(DataRequest request) {
        if (request.wantsSeries()) {
            throw new BadInputException(NO_SERIES);
        }
    }

    /** The rows as a series, in which each step has the target of the row that is {@code shift} later, or earlier. */
    public Dataset over(Dataset rows, int shift) {
        boolean predicting = rows.schema().goal() == Goal.NONE;
        int ahead = predicting ? 0 : Math.max(0, shift);
        int[] starts = new int[bounds.length - 1];
        for (int s = 0; s < starts.length; s++) {
            int length = bounds[s + 1] - bounds[s];
            if (length <= ahead) {
                throw new BadInputException((starts.length == 1 ? "the series" : "the sequence " + name(s)) + " has "
                        + length + " steps, so none has a target " + ahead + " steps later; lower --horizon");
            }
            starts[s] = bounds[s] - s * ahead;
        }
        return new Series(rows, starts, ahead).lagged(predicting ? 0 : Math.max(0, -shift));
    }

    private String name(int sequence) {
        return names.isEmpty() ? Integer.toString(sequence + 1) : names.get(sequence);
    }

    private final class Series extends ForwardingDataset {
        private final int[] starts;
        private final int ahead;

        Series(Dataset rows, int[] starts, int ahead) {
            super(rows);
            this.starts = starts;
            this.ahead = ahead;
        }

        @Override
        protected Dataset over(Dataset other) {
            return new Series(other, starts, ahead);
        }

        @Override
        protected int row(int step) {
            return rowAt(place(step));
        }

        @Override
        protected int targetRow(int step) {
            return rowAt(place(step) + ahead);
        }

        /** Each earlier sequence has lost its last rows. */
        private int place(int step) {
            int found = ahead == 0 ? 0 : Arrays.binarySearch(starts, step);
            return step + ahead * (found >= 0 ? found : -found - 2);
        }

        @Override
        public int size() {
            return bounds[starts.length] - starts.length * ahead;
        }

        @Override
        public int[] sequenceStarts() {
            return starts.clone();
        }

        @Override
        public String sequenceName(int sequence) {
            return Sequences.this.name(sequence);
        }
    }
}
