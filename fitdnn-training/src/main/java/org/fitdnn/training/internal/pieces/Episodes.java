package org.fitdnn.training.internal.pieces;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.schedule.Schedule;

/**
 * A data set as the runs that a network makes of it, each from rest: an independent sample of one step, a sequence of a
 * series, or the rows of a picture. It alone says which steps give an output that counts, and which row holds its target.
 */
public final class Episodes {
    private final Dataset data;
    private final int inputs;
    private final boolean carries;
    private final boolean pools;
    private final IntUnaryOperator unscored;

    /** For a series, the first row of each sequence and then the end. Otherwise empty. */
    private final int[] starts;

    /**
     * If the schedule carries its state, samples that are no series are taken as one sequence, unless each fills several periods.
     *
     * @param pools whether a piece has one output, from the mean of its scored read-outs
     * @param unscored for a run of some length, the steps at its start that are not scored
     */
    public Episodes(Dataset data, Schedule schedule, boolean scansRows, boolean pools, IntUnaryOperator unscored) {
        this.data = data;
        this.pools = pools;
        this.unscored = unscored;
        inputs = schedule.inputs();
        carries = schedule.carry();
        int[] given = data.sequenceStarts();
        starts = !carries || scansRows
                ? new int[0]
                : IntStream.concat(
                                given.length == 0 ? IntStream.of(0) : Arrays.stream(given), IntStream.of(data.size()))
                        .toArray();
    }

    public Dataset data() {
        return data;
    }

    /** Whether a step leaves its state to the next. */
    public boolean carries() {
        return carries;
    }

    /** Whether each row of the data is one step of a sequence. */
    public boolean isSeries() {
        return starts.length > 0;
    }

    public boolean pools() {
        return pools;
    }

    public int count() {
        return isSeries() ? starts.length - 1 : data.size();
    }

    /** The steps of an episode. */
    public int length(int episode) {
        return isSeries()
                ? starts[episode + 1] - starts[episode]
                : carries ? data.schema().features() / inputs : 1;
    }

    public int longest() {
        return IntStream.range(0, isSeries() ? count() : 1)
                .map(this::length)
                .max()
                .orElse(1);
    }

    /** The unscored steps after the start of a long sequence. */
    public int washout() {
        return unscored.applyAsInt(Integer.MAX_VALUE);
    }

    /** The sequence that a row of a series lies in. */
    int episodeOf(int row) {
        int found = Arrays.binarySearch(starts, row);
        return found >= 0 ? found : -found - 2;
    }

    public Piece whole(int episode) {
        return piece(episode, 0, length(episode));
    }

    /** Each episode as one piece. */
    public List<Piece> wholes() {
        return IntStream.range(0, count()).mapToObj(this::whole).toList();
    }

    /** Some steps, scored as if they were a whole episode. */
    Piece piece(int episode, int from, int length) {
        return new Piece(episode, from, length, unscored.applyAsInt(length));
    }

    /** The row of the data that holds a step of a piece. */
    public int row(Piece piece, int step) {
        return isSeries() ? starts[piece.episode()] + piece.from() + step : piece.episode();
    }

    /** Whether a step gives an output that counts. That of a pooled read-out comes with the piece's last step. */
    public boolean counts(Piece piece, int step) {
        return (pools ? step == piece.length() - 1 : piece.share(step) > 0) && data.hasTarget(targetRow(piece, step));
    }

    /** The steps that {@link #counts count}. */
    public IntStream scored(Piece piece) {
        return IntStream.range(piece.unscored(), piece.length()).filter(step -> counts(piece, step));
    }

    /** How many they are. */
    public int outputs(Piece piece) {
        int count = 0;
        for (int step = piece.unscored(); step < piece.length(); step++) {
            count += counts(piece, step) ? 1 : 0;
        }
        return count;
    }

    /** The row of the data that holds the target of a step's output. */
    public int targetRow(Piece piece, int step) {
        return row(piece, pools ? length(piece.episode()) - 1 - piece.from() : step);
    }

    /** The place of a piece's first step among all steps of the data. Under hardware, that number keys its noise. */
    public long firstNumber(Piece piece) {
        return isSeries() ? row(piece, 0) : (long) piece.episode() * length(0) + piece.from();
    }
}
