package org.fitdnn.training.internal.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.training.Stepping;

/**
 * How episodes are cut for training. A piece that starts within a sequence starts from rest too, so its first steps are
 * unscored even if the washout is shorter. No state passes from one piece to another.
 */
public final class Windows {
    /** A small data set is gone through until an epoch has so many updates, since setting one up takes time. */
    private static final int LEAST_UPDATES = 100;

    final Episodes episodes;

    /** The steps that a gradient runs back. */
    final int window;

    /** The unscored steps of a piece that starts within a sequence, and the scored ones after them. */
    private final int lead;

    private final int stride;

    public Windows(Episodes episodes, int window) {
        this.episodes = episodes;
        this.window = window;
        lead = Math.max(episodes.stepping.washout(), 3 * window / 8);
        stride = Math.max(window - lead, (window + 1) / 2);
    }

    /** The most steps in a piece. */
    public int longest() {
        return Math.min(episodes.longest(), episodes.stepping.pools() ? window : lead + stride);
    }

    /** The pieces in one epoch. */
    public int perEpoch(int batchSize) {
        int perPass = episodes.stepping.pools()
                ? episodes.count()
                : IntStream.range(0, episodes.count())
                        .map(episode -> (episodes.scored(episodes.whole(episode)) + stride - 1) / stride)
                        .sum();
        return (int) Math.max(perPass, Math.min(Integer.MAX_VALUE, (long) LEAST_UPDATES * batchSize));
    }

    /** A piece at a random place in a series. */
    Episodes.Piece draw(RandomStream random) {
        while (true) {
            int row = random.nextInt(episodes.data.size());
            int episode = episodes.episodeOf(row);
            int length = Math.min(episodes.length(episode), lead + stride);
            int from = Math.max(
                    0, Math.min(episodes.length(episode) - length, row - episodes.row(episode, 0) - lead - stride / 2));
            int unscored = from == 0 ? episodes.stepping.washout() : lead;
            if (unscored < length) {
                return new Episodes.Piece(episode, from, length, unscored);
            }
        }
    }

    /** An episode whose read-out is pooled. Of one that is longer than the window, a stretch stands for the whole. */
    Episodes.Piece crop(int episode, RandomStream random) {
        int spare = Math.max(0, episodes.length(episode) - window);
        return new Episodes.Piece(
                episode,
                episodes.stepping.pool() == Stepping.Pool.LAST ? spare : random.nextInt(spare + 1),
                episodes.length(episode) - spare,
                0);
    }

    /** Pieces that score every step once, each after a generous lead. Side by side they are quicker than one long run. */
    List<Episodes.Piece> tiles() {
        List<Episodes.Piece> tiles = new ArrayList<>();
        for (int episode = 0; episode < episodes.count(); episode++) {
            int length = episodes.length(episode);
            if (episodes.stepping.pools() || !episodes.isSeries()) {
                tiles.add(episodes.whole(episode));
                continue;
            }
            for (int start = episodes.stepping.washout(); start < length; start += stride) {
                int from = Math.max(0, start - 3 * lead);
                tiles.add(new Episodes.Piece(episode, from, Math.min(length, start + stride) - from, start - from));
            }
        }
        return tiles;
    }
}
