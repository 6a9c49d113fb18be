package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.Stepping;

/**
 * A data set as the runs that a network makes of it, each from rest: an independent sample of one step, a sequence of a
 * series, or the rows of a picture.
 */
public final class Episodes {
    /**
     * Some steps of an episode, run from rest.
     *
     * @param episode counted from 0
     * @param from its first step, counted in the episode
     * @param length its steps
     * @param unscored the steps at its start that only warm the network up
     */
    record Piece(int episode, int from, int length, int unscored) {}

    final Dataset data;
    final Stepping stepping;
    final int inputs;

    /** For a series, the first row of each sequence and then the end. Otherwise empty. */
    private final int[] starts;

    /** If the schedule carries its state, samples that are no series are taken as one sequence. */
    public Episodes(Dataset data, Schedule schedule, Stepping stepping) {
        this.data = data;
        this.stepping = stepping;
        inputs = schedule.inputs();
        int[] given = data.sequenceStarts();
        starts = !schedule.carry() || stepping.scansRows()
                ? new int[0]
                : IntStream.concat(
                                given.length == 0 ? IntStream.of(0) : Arrays.stream(given), IntStream.of(data.size()))
                        .toArray();
    }

    public int count() {
        return isSeries() ? starts.length - 1 : data.size();
    }

    /** The steps of an episode. */
    public int length(int episode) {
        return isSeries()
                ? starts[episode + 1] - starts[episode]
                : data.schema().features() / inputs;
    }

    public int longest() {
        return IntStream.range(0, isSeries() ? count() : 1)
                .map(this::length)
                .max()
                .orElse(1);
    }

    boolean isSeries() {
        return starts.length > 0;
    }

    /** The row of the data that holds a step. */
    int row(int episode, int step) {
        return isSeries() ? starts[episode] + step : episode;
    }

    /** The sequence that a row of a series lies in. */
    int episodeOf(int row) {
        int found = Arrays.binarySearch(starts, row);
        return found >= 0 ? found : -found - 2;
    }

    Piece whole(int episode) {
        return new Piece(episode, 0, length(episode), Math.min(length(episode), stepping.washout()));
    }

    /** How many of a piece's outputs are scored. */
    int scored(Piece piece) {
        return stepping.pools() ? 1 : piece.length - piece.unscored;
    }

    /** For {@link Signals#shares}. */
    float share(Piece piece, int step) {
        if (stepping.pools()) {
            return (float) stepping.share(step, piece.length);
        }
        return step >= piece.unscored && step < piece.length ? 1 : 0;
    }

    /** Writes a sample of the data in float32. */
    interface Reader {
        void read(int row, int step, float[] into, int offset);
    }

    /**
     * Puts the inputs and shares of some steps of a piece into the rows of one stream. Beyond its end, the last input stays.
     *
     * @param first the row of the first step; those of the next are {@code streams} apart
     */
    void load(Piece piece, int fromStep, int steps, Reader reader, Signals signals, int first, int streams) {
        float[] picture = new float[stepping.scansRows() ? data.schema().features() : 0];
        if (stepping.scansRows()) {
            reader.read(piece.episode, 0, picture, 0);
        }
        for (int i = 0, row = first; i < steps; i++, row += streams) {
            int step = piece.from + Math.min(fromStep + i, piece.length - 1);
            if (stepping.scansRows()) {
                System.arraycopy(picture, step * inputs, signals.inputs, row * signals.inputWidth, inputs);
            } else {
                reader.read(row(piece.episode, step), fromStep + i, signals.inputs, row * signals.inputWidth);
            }
            signals.shares[row] = share(piece, fromStep + i);
        }
    }
}
