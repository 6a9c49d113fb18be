package org.fitdnn.training.internal.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Tangents;
import org.fitdnn.internal.kernels.Gram;
import org.fitdnn.internal.kernels.RowSums;
import org.fitdnn.internal.math.NormalEquations;
import org.fitdnn.training.internal.pieces.Piece;

/**
 * The normal equations of a series in all its weights. The outputs' derivatives in the {@link InnerWeights} are forward {@link
 * Tangents}, in float32. They are squared and summed in float64.
 */
public final class SeriesJacobian {
    private static final class Tape extends RowSums implements Tangents {
        Tape(int width) {
            super(width);
        }
    }

    private final Schedule schedule;
    private final InnerWeights unknowns;
    private final Readouts readouts;
    private final Feed feed;
    private final DMatrixRMaj output;

    /** A row holds an output's derivatives in the inner weights and in its row of W_out. */
    private final int length;

    /** For each piece, the derivatives of its outputs in the inner weights. */
    private final float[][] derivatives;

    private final List<Gram> sums;
    private final Queue<Tape> idleTapes = new ConcurrentLinkedQueue<>();

    /** The sums of groups that ended before an earlier one, by their first place. */
    private final Map<Integer, List<Gram>> early = new HashMap<>();

    private int nextPlace;

    /**
     * @param runner takes a whole piece in one block, through a solver with tangents
     * @param readouts give the feed and the nodes. They may come from a finer solver, or from a bench
     */
    public SeriesJacobian(Runner runner, InnerWeights unknowns, Readouts readouts, DMatrixRMaj output) {
        schedule = unknowns.schedule;
        this.readouts = readouts;
        this.output = output;
        this.unknowns = unknowns;
        feed = readouts.feed;
        length = unknowns.size() + output.numCols;
        sums = newSums();
        derivatives = new float[feed.size()][];
        runner.forEachGroup(
                feed, (pass, rows, place, streams) -> addGroup(pass, rows, place, streams, runner.streams()));
        idleTapes.clear();
    }

    /** With the residuals that a read-out leaves on these nodes of the same feed. There is a block for each row of W_out. */
    public NormalEquations equations(Readouts moved, DMatrixRMaj movedOutput) {
        List<DMatrixRMaj> blocks = new ArrayList<>();
        int size = unknowns.size();
        double[] nodes = new double[output.numCols];
        for (int p = 0; p < output.numRows; p++) {
            double[] slope = new double[length];
            for (int place = 0; place < feed.size(); place++) {
                float[] own = derivatives[place];
                for (int i = readouts.firsts[place], at = p * size;
                        i < readouts.firsts[place + 1];
                        i++, at += output.numRows * size) {
                    double residual = moved.residual(i, movedOutput, p);
                    readouts.copy(i, nodes, 0);
                    for (int k = 0; k < size; k++) {
                        slope[k] += residual * own[at + k];
                    }
                    for (int k = 0; k < nodes.length; k++) {
                        slope[size + k] += residual * nodes[k];
                    }
                }
            }
            DMatrixRMaj block = new DMatrixRMaj(length, length + 1);
            for (int row = 0; row < length; row++) {
                for (int column = 0; column < length; column++) {
                    block.unsafe_set(row, column, sums.get(p).get(row, column));
                }
                block.set(row, length, slope[row]);
            }
            blocks.add(block);
        }
        return new NormalEquations(size, blocks);
    }

    private List<Gram> newSums() {
        return Stream.generate(() -> new Gram(length)).limit(output.numRows).toList();
    }

    private void addGroup(NetworkPass pass, PassRows rows, int place, int streams, int groupSize) {
        pass.run(feed, place, streams, feed.longest(place, streams), false, rows, 0, null);
        Tape tape = Objects.requireNonNullElseGet(idleTapes.poll(), () -> new Tape(unknowns.size()));
        List<Gram> own = newSums();
        double[] row = new double[length];
        for (int stream = 0; stream < streams; stream++) {
            int first = readouts.firsts[place + stream];
            int count = readouts.firsts[place + stream + 1] - first;
            tape.clear();
            int results = tape.rows(count * output.numRows);
            pass.tangents(stream, tape, ends(tape, rows, stream, streams, feed.pieces.get(place + stream), results));
            float[] found = new float[count * output.numRows * unknowns.size()];
            derivatives[place + stream] = found;
            for (int i = 0; i < count * output.numRows; i++) {
                tape.read(results + i, found, i * unknowns.size());
                for (int k = 0; k < unknowns.size(); k++) {
                    row[k] = found[i * unknowns.size() + k];
                }
                readouts.copy(first + i / output.numRows, row, unknowns.size());
                own.get(i % output.numRows).add(row);
            }
        }
        idleTapes.add(tape);
        addInOrder(place, own, groupSize);
    }

    /** So the threads change no digit. */
    private synchronized void addInOrder(int place, List<Gram> own, int groupSize) {
        early.put(place, own);
        for (List<Gram> next = early.remove(nextPlace); next != null; next = early.remove(nextPlace)) {
            for (int p = 0; p < sums.size(); p++) {
                sums.get(p).add(next.get(p));
            }
            nextPlace += groupSize;
        }
    }

    /** J = g(W_in [u; 1]) on the way in, and W_out x on the way out, into rows from {@code results} on. */
    private Tangents.Ends ends(Tape tape, PassRows rows, int stream, int streams, Piece piece, int results) {
        int first = tape.rows(schedule.inputNodes());
        int[] drives = IntStream.range(first, first + schedule.inputNodes()).toArray();
        int columns = unknowns.columns;
        boolean plain = schedule.inputMap() == InputMap.IDENTITY;
        boolean pools = feed.episodes.pools();
        int[] next = {results};
        return new Tangents.Ends(
                Arrays.stream(unknowns.modulations).map(RowSums::unit).toArray(),
                Arrays.stream(unknowns.biases).map(RowSums::unit).toArray(),
                step -> {
                    int row = step * streams + stream;
                    for (int node = 0; node < drives.length; node++) {
                        double slope = plain
                                ? 1
                                : schedule.inputMap().derivative(rows.projected[row * rows.driveWidth + node]);
                        for (int m = 0; m < columns; m++) {
                            tape.add(slope * rows.inputs[row * rows.inputWidth + m], RowSums.unit(node * columns + m));
                        }
                        tape.store(drives[node]);
                    }
                    return drives;
                },
                (nodes, step) -> {
                    double share = pools ? piece.share(step) : feed.episodes.counts(piece, step) ? 1 : 0;
                    for (int p = 0; share > 0 && p < output.numRows; p++) {
                        int result = pools ? results + p : next[0]++;
                        tape.add(1, result);
                        for (int node = 0; node < nodes.length; node++) {
                            tape.add(share * output.get(p, node), nodes[node]);
                        }
                        tape.store(result);
                    }
                });
    }
}
