package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;

/** Windows at random places in a series; or, where each sequence has one target, the sequences in random order. */
public final class DrawnPieces extends EpochSamples {
    private final Windows windows;
    private final Episodes episodes;
    private final Preparation preparation;
    private final Episodes.Piece[] pieces;
    private final int longest;
    private final long firstNumber;

    public DrawnPieces(Windows windows, int count, Preparation preparation, long seed, int epoch) {
        super(seed, epoch);
        this.windows = windows;
        this.preparation = preparation;
        episodes = windows.episodes;
        longest = windows.longest();
        firstNumber = FIRST_NUMBER + (long) epoch * count * longest;
        RandomStream random = new RandomStream(RandomStream.key(epochKey, "order"));
        pieces = new Episodes.Piece[count];
        int[] order = new int[0];
        for (int place = 0; place < count; place++) {
            if (pools() && place % episodes.count() == 0) {
                order = random.permutation(episodes.count());
            }
            pieces[place] = pools() ? windows.crop(order[place % order.length], random) : windows.draw(random);
        }
    }

    @Override
    public int size() {
        return pieces.length;
    }

    @Override
    public int longest() {
        return longest;
    }

    @Override
    int periods(int place, int count) {
        return Arrays.stream(pieces, place, place + count)
                .mapToInt(Episodes.Piece::length)
                .max()
                .orElseThrow();
    }

    @Override
    int window() {
        return windows.window;
    }

    @Override
    int scored(int place, int count) {
        return Arrays.stream(pieces, place, place + count)
                .mapToInt(episodes::scored)
                .sum();
    }

    @Override
    boolean pools() {
        return episodes.stepping.pools();
    }

    @Override
    void load(int place, Signals signals, int first, int streams, int periods) {
        Dataset data = episodes.data;
        Schema schema = data.schema();
        for (int stream = 0; stream < streams; stream++) {
            Episodes.Piece piece = pieces[place + stream];
            long key = RandomStream.key(epochKey, place + stream);
            episodes.load(
                    piece,
                    0,
                    periods,
                    (sample, step, into, at) ->
                            preparation.draw(data, schema, sample, RandomStream.key(key, step), into, at),
                    signals,
                    first + stream,
                    streams);
            for (int step = 0, row = first + stream; step < periods; step++, row += streams) {
                signals.keys[row] = RandomStream.key(key, step);
                signals.numbers[row] = firstNumber + (long) (place + stream) * longest + step;
                preparation.finish(signals.keys[row], signals.inputs, row * signals.inputWidth, episodes.inputs);
                if (pools() ? step == 0 : signals.shares[row] > 0) {
                    int scored = pools() ? episodes.length(piece.episode()) - 1 : piece.from() + step;
                    data.readTarget(episodes.row(piece.episode(), scored), signals.targets, row * signals.outputWidth);
                }
            }
        }
    }
}
