package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.function.BiConsumer;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.schedule.Schedule;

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
