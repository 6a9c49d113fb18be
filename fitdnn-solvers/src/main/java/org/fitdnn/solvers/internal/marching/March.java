package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.internal.kernels.Kernels;

/** Takes one or more inputs of one network through time together, in fixed steps, and their errors back. */
final class March {
    /** No network means a state this large: it is running away. */
    private static final double RUNAWAY = 1e12;

    private final Grid grid;
    private final Architecture shape;
    private final int lanes;
    private final Stepper stepper;
    private final Channels channels;
    private final DelayLines lines;
    private final double[] a;
    private final double[] x;
    /** The noise of the present slot, by point and lane. */
    private final double[][] kicks;

    private final double[] drifts;
    private final double[][] readPositions;
    private float[][] noise = new float[0][];
    private double[] xError = new double[0];
    private int rows;

    /** Unless it is to be exact, the loops may carry float32. */
    March(Grid grid, Stepper stepper, boolean exact) {
        this.grid = grid;
        this.stepper = stepper;
        shape = grid.shape();
        lanes = grid.lanes();
        channels = new Channels(grid);
        lines = new DelayLines(grid, channels, exact);
        a = new double[lanes];
        x = new double[lanes];
        kicks = new double[grid.substeps() + 1][lanes];
        drifts = new double[lanes];
        readPositions = new double[lanes][];
    }

    /** Without {@code noisy}, any process noise is left out. */
    void forward(List<DelayEquation> equations, boolean noisy) {
        DelayEquation first = equations.get(0);
        rows = equations.size();
        channels.load(equations, grid.step());
        lines.load(first);
        Arrays.fill(x, stepper.reset(rows));
        IntStream.range(0, grid.point(0, 0)).forEach(point -> lines.write(point, x));
        Arrays.stream(kicks).forEach(point -> Arrays.fill(point, 0));
        drawNoise(equations, noisy ? first.circuit().processNoise() : 0);
        for (int lane = 0; lane < rows; lane++) {
            drifts[lane] = first.circuit().drift(equations.get(lane).sample());
            readPositions[lane] = Arrays.stream(equations.get(lane).readTimes())
                    .map(grid::position)
                    .toArray();
        }
        for (int slot = 0; slot < shape.slots(); slot++) {
            lines.enter(slot);
            gatherKicks(slot);
            boolean sound = true;
            for (int q = 0; sound && q <= grid.substeps(); q++) {
                sound = advance(slot, q);
            }
            for (int lane = 0; lane < rows; lane++) {
                sound &= Math.abs(x[lane]) < RUNAWAY;
            }
            if (!sound) {
                throw first.failureAt(
                        (slot + 1) * shape.theta(),
                        "the state runs away at " + grid.substeps()
                                + " substeps. If the neuron is stiff, try --solver trapezoid or more --substeps; otherwise smaller weights, or a bounded neuron");
            }
        }
    }

    private void drawNoise(List<DelayEquation> equations, double sigma) {
        noise = new float[sigma > 0 ? rows : 0][shape.slots() * grid.substeps()];
        for (int lane = 0; lane < noise.length; lane++) {
            long key =
                    equations.get(lane).circuit().noiseKey(equations.get(lane).sample());
            Kernels.elementwise()
                    .addNoise(key, (float) (sigma * Math.sqrt(grid.step())), noise[lane], 0, noise[lane].length);
        }
    }

    private void gatherKicks(int slot) {
        for (int lane = 0; lane < noise.length; lane++) {
            for (int q = 1; q <= grid.substeps(); q++) {
                kicks[q][lane] = noise[lane][slot * grid.substeps() + q - 1];
            }
        }
    }

    /** Forms a at a point. The backward pass does so again, since a record of all points would not stay in the cache. */
    private void activate(int slot, int q) {
        double[] played = channels.at(slot, q);
        double bias = played[channels.bias()];
        System.arraycopy(played, channels.drive(0), a, 0, lanes);
        for (int lane = 0; lane < lanes; lane++) {
            a[lane] = bias + a[lane] + drifts[lane];
        }
        lines.place(slot, q, played);
        lines.addTo(a);
    }

    private boolean advance(int slot, int q) {
        activate(slot, q);
        boolean solved = stepper.advance(grid.point(slot, q), q, a, kicks[q], x);
        lines.write(grid.point(slot, q), x);
        return solved;
    }

    double x(double t, int lane) {
        return lines.x(grid.position(t), lane);
    }

    /** For each lane, a at the end of a slot. */
    double[] activations(int slot) {
        lines.enter(slot);
        activate(slot, grid.substeps());
        return a.clone();
    }

    double[] readout(int lane) {
        return Arrays.stream(readPositions[lane])
                .map(position -> lines.x(position, lane))
                .toArray();
    }

    /** The gradient: in J with one row for each lane, and in the rest summed over the lanes. */
    Sensitivity backward(List<double[]> readoutErrors) {
        if (xError.length == 0) {
            xError = new double[grid.size()];
        }
        Arrays.fill(xError, 0);
        for (int lane = 0; lane < rows; lane++) {
            for (int node = 0; node < shape.nodes(); node++) {
                grid.addAt(
                        xError, readPositions[lane][node], lane, readoutErrors.get(lane)[node]);
            }
        }
        Sensitivity gradient = Sensitivity.zeros(shape);
        gradient.drive().reshape(rows, shape.nodes());
        double[] aError = new double[lanes];
        channels.startBackward();
        lines.startBackward();
        for (int slot = shape.slots() - 1; slot >= 0; slot--) {
            lines.enter(slot);
            for (int q = grid.substeps(); q >= 0; q--) {
                activate(slot, q);
                lines.addError(grid.point(slot, q), xError);
                stepper.retreat(grid.point(slot, q), q, a, xError, aError);
                Arrays.fill(aError, rows, lanes, 0);
                lines.spread(q, aError);
                double sum = 0;
                for (int lane = 0; lane < rows; lane++) {
                    sum += aError[lane];
                    channels.addError(channels.drive(lane), q, aError[lane]);
                }
                channels.addError(channels.bias(), q, sum);
            }
            collect(slot / shape.nodes(), slot % shape.nodes(), gradient);
        }
        return gradient;
    }

    private void collect(int layer, int node, Sensitivity gradient) {
        for (int channel = 0; channel < channels.drive(rows); channel++) {
            double error = channels.finishSlot(channel);
            if (layer == 0 && channel > channels.bias()) {
                gradient.drive().set(channel - channels.drive(0), node, error);
            } else if (layer > 0 && channel == channels.bias()) {
                gradient.biases().set(layer - 1, node, error);
            } else if (layer > 0 && channel < channels.bias() && shape.links(channel, node)) {
                gradient.modulations().get(layer - 1).set(channel, node, error);
            }
        }
    }
}
