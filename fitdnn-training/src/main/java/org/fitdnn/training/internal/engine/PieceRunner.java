package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import org.fitdnn.api.schedule.Schedule;

/** Runs pieces of episodes side by side, in blocks of steps, so that memory does not grow with their length. */
final class PieceRunner {
    /** Takes one output. Its features and ŷ are in a row of the signals. */
    interface Visitor {
        /** For a pooled read-out, the step is the piece's last. */
        void visit(Episodes.Piece piece, int step, Signals signals, int row);
    }

    private final Episodes episodes;
    private final NetworkPass pass;
    private final int blockSteps;
    private final long firstNumber;
    private final Signals signals;
    private final float[] pooled;

    /** The pass needs room for so many streams of so many steps. Hardware numbers the steps from {@code firstNumber}. */
    PieceRunner(Episodes episodes, Schedule schedule, NetworkPass pass, int streams, int blockSteps, long firstNumber) {
        this.episodes = episodes;
        this.pass = pass;
        this.blockSteps = blockSteps;
        this.firstNumber = firstNumber;
        signals = new Signals(schedule, streams * blockSteps);
        pooled = new float[streams * signals.readoutWidth];
    }

    void run(List<Episodes.Piece> pieces, Visitor visitor) {
        int streams = pieces.size();
        int longest = pieces.stream().mapToInt(Episodes.Piece::length).max().orElse(0);
        boolean pools = episodes.stepping.pools();
        Arrays.fill(pooled, 0);
        for (int done = 0; done < longest; done += blockSteps) {
            int steps = Math.min(blockSteps, longest - done);
            load(pieces, done, steps);
            pass.input.project(signals, 0, streams * steps);
            pass.forward(signals, 0, streams, steps, done > 0);
            if (pools) {
                pass.pool(signals, 0, pooled);
                continue;
            }
            pass.output.forward(signals, 0, streams * steps);
            for (int row = 0; row < streams * steps; row++) {
                if (done + row / streams < pieces.get(row % streams).length()) {
                    visitor.visit(pieces.get(row % streams), done + row / streams, signals, row);
                }
            }
        }
        if (pools) {
            System.arraycopy(pooled, 0, signals.features, 0, streams * signals.readoutWidth);
            pass.output.forward(signals, 0, streams);
            for (int stream = 0; stream < streams; stream++) {
                visitor.visit(pieces.get(stream), pieces.get(stream).length() - 1, signals, stream);
            }
        }
    }

    private void load(List<Episodes.Piece> pieces, int done, int steps) {
        for (int stream = 0; stream < pieces.size(); stream++) {
            Episodes.Piece piece = pieces.get(stream);
            episodes.load(
                    piece,
                    done,
                    steps,
                    (row, step, into, at) -> episodes.data.readInput(row, into, at),
                    signals,
                    stream,
                    pieces.size());
            long start = episodes.isSeries()
                    ? episodes.row(piece.episode(), piece.from())
                    : (long) piece.episode() * piece.length();
            for (int step = 0; step < steps; step++) {
                signals.numbers[step * pieces.size() + stream] = firstNumber + start + done + step;
            }
        }
    }
}
