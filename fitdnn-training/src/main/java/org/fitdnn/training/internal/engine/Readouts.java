package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.internal.pieces.Piece;

/** The read-outs of all outputs that count in a feed, in its order, with their targets in the network's units. */
public final class Readouts {
    final Feed feed;

    /** For each piece the number of its first output, and then their count. */
    final int[] firsts;

    private final int nodes;
    private final float[] values;
    private final double[][] targets;

    /** Runs the feed with the runner's weights as they are now. */
    public Readouts(Runner runner, Feed feed, Schedule schedule) {
        this.feed = feed;
        firsts = feed.firstOutputs();
        nodes = schedule.readoutNodes();
        values = new float[Math.multiplyExact(size(), nodes)];
        targets = new double[size()][];
        int[] next = firsts.clone();
        runner.run(feed, (place, step, rows, row) -> {
            if (rows.counts[row]) {
                targets[next[place]] =
                        feed.episodes.data().target(feed.episodes.targetRow(feed.pieces.get(place), step));
                System.arraycopy(rows.features, row * rows.readoutWidth, values, next[place]++ * nodes, nodes);
            }
        });
    }

    private Readouts(Readouts like, float[] values) {
        feed = like.feed;
        firsts = like.firsts;
        nodes = like.nodes;
        targets = like.targets;
        this.values = values;
    }

    /** By how much each x falls short of another, which is given for the row that holds its target. */
    public Readouts shortOf(IntFunction<double[]> others) {
        float[] gaps = new float[values.length];
        int at = 0;
        for (Piece piece : feed.pieces) {
            for (int step : feed.episodes.scored(piece).toArray()) {
                for (double other : others.apply(feed.episodes.targetRow(piece, step))) {
                    gaps[at] = (float) (other - values[at]);
                    at++;
                }
            }
        }
        return new Readouts(this, gaps);
    }

    /** With the x of others from the same feed added. */
    public Readouts plus(Readouts others) {
        float[] sums = values.clone();
        for (int i = 0; i < sums.length; i++) {
            sums[i] += others.values[i];
        }
        return new Readouts(this, sums);
    }

    public int size() {
        return firsts[firsts.length - 1];
    }

    /** [x; 1]. */
    void copy(int output, double[] into, int at) {
        for (int node = 0; node < nodes; node++) {
            into[at + node] = values[output * nodes + node];
        }
        into[at + nodes] = 1;
    }

    /** Hands over each x with its y. */
    public void forEach(BiConsumer<double[], double[]> use) {
        double[] extended = new double[nodes + 1];
        for (int output = 0; output < size(); output++) {
            copy(output, extended, 0);
            use.accept(Arrays.copyOf(extended, nodes), targets[output]);
        }
    }

    /** y − W [x; 1] for one row of W, in float64. */
    double residual(int output, DMatrixRMaj weights, int row) {
        double sum = targets[output][row] - weights.get(row, nodes);
        for (int node = 0; node < nodes; node++) {
            sum -= weights.data[row * (nodes + 1) + node] * values[output * nodes + node];
        }
        return sum;
    }

    /** The sum of their squares over all outputs, and over the rows that W has. */
    public double squares(DMatrixRMaj weights) {
        double sum = 0;
        for (int output = 0; output < size(); output++) {
            for (int row = 0; row < weights.numRows; row++) {
                double residual = residual(output, weights, row);
                sum += residual * residual;
            }
        }
        return sum;
    }
}
