package org.fitdnn.training.internal.pieces;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.RandomStream;

/**
 * How episodes are cut for training. A piece that starts within a sequence starts from rest too, so its first steps are
 * unscored even if the washout is shorter. No state passes from one piece to another.
 */
public final class Windows {
    /** A small series is gone through until an epoch has so many updates, since setting one up takes time. */
    private static final int LEAST_UPDATES = 100;

    private final Episodes episodes;

    /** The steps that a gradient runs back. */
    private final int window;

    /** The unscored steps of a piece that starts within a sequence, and the scored ones after them. */
    final int lead;

    private final int stride;

    public Windows(Episodes episodes, int window) {
        this.episodes = episodes;
        this.window = window;
        lead = episodes.pools() ? 0 : Math.max(episodes.washout(), 3 * window / 8);
        stride = Math.max(window - lead, (window + 1) / 2);
    }

    /** The most steps in a piece of an epoch. */
    public int longest() {
        return Math.min(episodes.longest(), lead + stride);
    }

    /** The pieces of one epoch: windows at random places in a series, or else the episodes in random order. */
    public List<Piece> ofEpoch(int batchSize, RandomStream random) {
        boolean drawn = episodes.isSeries() && !episodes.pools();
        int perPass = !drawn
                ? episodes.count()
                : episodes.wholes().stream()
                        .mapToInt(whole -> (whole.length() - whole.unscored() + stride - 1) / stride)
                        .sum();
        long least = episodes.carries() ? Math.min(Integer.MAX_VALUE, (long) LEAST_UPDATES * batchSize) : 0;
        Piece[] pieces = new Piece[(int) Math.max(perPass, least)];
        int[] order = new int[0];
        for (int place = 0; place < pieces.length; place++) {
            if (!drawn && place % episodes.count() == 0) {
                order = random.permutation(episodes.count());
            }
            pieces[place] = drawn ? draw(random) : crop(order[place % order.length], random);
        }
        return Arrays.asList(pieces);
    }

    private Piece draw(RandomStream random) {
        while (true) {
            int row = random.nextInt(episodes.data().size());
            Piece whole = episodes.whole(episodes.episodeOf(row));
            int length = Math.min(whole.length(), lead + stride);
            int from = Math.max(0, Math.min(whole.length() - length, row - episodes.row(whole, 0) - lead - stride / 2));
            int unscored = from == 0 ? whole.unscored() : lead;
            if (unscored < length) {
                return new Piece(whole.episode(), from, length, unscored);
            }
        }
    }

    /** Of an episode that is longer than the window, a stretch stands for the whole: its end, if only that is read. */
    Piece crop(int episode, RandomStream random) {
        Piece whole = episodes.whole(episode);
        int spare = Math.max(0, whole.length() - window);
        int from = whole.unscored() == whole.length() - 1 ? spare : random.nextInt(spare + 1);
        return spare == 0 ? whole : episodes.piece(episode, from, window);
    }

    /** Pieces that score every step once, each after a generous lead. Side by side they are quicker than one long run. */
    public List<Piece> tiles() {
        return episodes.wholes().stream()
                .flatMap(whole -> tiles(whole, 3 * lead, stride, stride))
                .toList();
    }

    /** The scored steps of a piece, cut into so many, after a first cut that may be shorter. A pooled read-out cannot be cut. */
    Stream<Piece> tiles(Piece whole, int before, int first, int steps) {
        if (episodes.pools() || !episodes.isSeries()) {
            return Stream.of(whole);
        }
        int begin = whole.from() + whole.unscored();
        int end = whole.from() + whole.length();
        return IntStream.iterate(begin, start -> start < end, start -> start + (start == begin ? first : steps))
                .mapToObj(start -> {
                    int from = Math.max(0, start - before);
                    return new Piece(
                            whole.episode(),
                            from,
                            Math.min(end, start + (start == begin ? first : steps)) - from,
                            start - from);
                });
    }
}
