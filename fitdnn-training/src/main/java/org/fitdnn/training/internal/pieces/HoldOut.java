package org.fitdnn.training.internal.pieces;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.RandomStream;

/**
 * The training part of a series, divided into steps to fit on and steps to choose by: the last tenth, or of many sequences every
 * tenth. Both are cut into short pieces, each from rest. Nothing else would ask a network to forget how it started.
 */
public final class HoldOut {
    private static final int SHARE = 10;

    /** Sooner after a start, much of an error is what no network can know, and that would drown the rest. */
    private static final int LEAST_LEAD = 50;

    /** The scored steps of a piece, unless its lead is longer. */
    private static final int STRIDE = 140;

    /** The held-out steps are gone through from several sets of starts, until about so many have been scored. */
    private static final int HELD_STEPS = 3200;

    private static final int MOST_PASSES = 4;

    private final Episodes episodes;
    private final Windows windows;
    private final int mostSteps;
    private final int lead;
    private final int stride;
    private final List<Piece> fitted = new ArrayList<>();
    private final List<Piece> ends = new ArrayList<>();
    private final List<Piece> held;
    private final int heldOutputs;

    /** Of a series with more steps than {@code mostSteps}, each round takes a sample. */
    public HoldOut(Episodes episodes, int window, int mostSteps) {
        this.mostSteps = mostSteps;
        this.episodes = episodes;
        windows = new Windows(episodes, window);
        lead = Math.max(windows.lead, LEAST_LEAD);
        stride = Math.max(STRIDE, 2 * lead);
        List<Piece> wholes = episodes.wholes().stream()
                .filter(whole -> episodes.outputs(whole) > 0)
                .toList();

        for (int i = 0; i < wholes.size(); i++) {
            Piece whole = wholes.get(i);
            if (wholes.size() >= SHARE || episodes.pools()) {
                ((wholes.size() - 1 - i) % SHARE == 0 ? ends : fitted).add(whole);
            } else {
                int cut = whole.length() - Math.max(1, (whole.length() - whole.unscored()) / SHARE);
                fitted.add(new Piece(whole.episode(), 0, cut, whole.unscored()));
                ends.add(new Piece(whole.episode(), 0, whole.length(), cut));
            }
        }
        heldOutputs = ends.stream().mapToInt(episodes::outputs).sum();
        RandomStream random = new RandomStream(0);
        int passes = episodes.pools() ? 1 : Math.max(1, Math.min(MOST_PASSES, HELD_STEPS / Math.max(1, steps(ends))));
        held = some(
                IntStream.range(0, passes)
                        .boxed()
                        .flatMap(pass -> cut(ends, stride - pass * stride / passes, random).stream())
                        .toList(),
                HELD_STEPS,
                random);
    }

    /** Whether there are enough outputs for one on either side. */
    public static boolean isPossible(Episodes episodes) {
        HoldOut parts = new HoldOut(episodes, 1, 1);
        return !parts.held.isEmpty() && parts.fitted.stream().anyMatch(piece -> episodes.outputs(piece) > 0);
    }

    /** The steps to choose by, from many starts. */
    public List<Piece> held() {
        return held;
    }

    /** How many different outputs those are. */
    public int heldOutputs() {
        return heldOutputs;
    }

    /** The same with no step twice. */
    public List<Piece> heldOnce() {
        RandomStream random = new RandomStream(0);
        return some(cut(ends, stride, random), mostSteps / SHARE, random);
    }

    /** At most so many steps to fit on, cut at other places for each stream of random numbers. */
    public List<Piece> fitted(int most, RandomStream random) {
        return some(
                cut(fitted, stride / 2 + random.nextInt(stride / 2 + 1), random), Math.min(most, mostSteps), random);
    }

    /** The most steps in any piece. */
    public int longest() {
        return episodes.pools() ? windows.longest() : Math.min(episodes.longest(), lead + stride);
    }

    private List<Piece> cut(List<Piece> stretches, int first, RandomStream random) {
        return stretches.stream()
                .flatMap(whole -> episodes.pools()
                        ? Stream.of(windows.crop(whole.episode(), random))
                        : windows.tiles(whole, lead, first, stride))
                .filter(piece -> episodes.outputs(piece) > 0)
                .toList();
    }

    private static List<Piece> some(List<Piece> pieces, int mostSteps, RandomStream random) {
        int steps = steps(pieces);
        return steps <= mostSteps
                ? pieces
                : Arrays.stream(random.permutation(pieces.size()))
                        .limit(1 + (long) pieces.size() * mostSteps / steps)
                        .sorted()
                        .mapToObj(pieces::get)
                        .toList();
    }

    private static int steps(List<Piece> pieces) {
        return pieces.stream()
                .mapToInt(piece -> piece.length() - piece.unscored())
                .sum();
    }
}
