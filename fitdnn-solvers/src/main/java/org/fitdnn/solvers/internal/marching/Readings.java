package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import java.util.stream.Stream;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.network.ReadTiming;
import org.fitdnn.internal.kernels.Reals;
import org.fitdnn.solvers.internal.engine.Lanes;

/** Takes a march's read-outs from its tape, and remembers where for the way back. */
final class Readings {
    private final int period;
    private final int substeps;
    private final int width;
    private final int[] nodes;

    /** By period: where each node's row lies; or, if some are read off time, where each lane of it does. */
    private final int[][] places;

    /** For those, the share of the point after. Empty if all are on time. */
    private final double[][] shares;

    Readings(Lanes lanes, int substeps) {
        this.substeps = substeps;
        period = lanes.schedule().period();
        width = lanes.width();
        nodes = lanes.schedule().readoutPlaces();
        places = new int[lanes.periods()][0];
        shares = new double[lanes.periods()][0];
    }

    /** A fraction of a slot, in steps. */
    static double stepsInto(double fraction, int substeps) {
        return fraction > 1 - 1e-9 ? substeps : fraction > 0 ? fraction * substeps : 0;
    }

    /** The period begins at {@code start} on the tape of the first neuron. */
    void take(
            int inPeriod,
            Circuit circuit,
            ReadTiming[] timings,
            long[] samples,
            int active,
            Reals x,
            int start,
            int neuronLength,
            Reals readouts) {
        double[][] late = new double[active][];
        Arrays.setAll(late, lane -> circuit.readOffsets(samples[lane], nodes.length));
        double[] never = new double[nodes.length];
        boolean onTime = Stream.of(timings).allMatch(timing -> timing.guard() == 0)
                && Stream.of(late).allMatch(offsets -> Arrays.equals(offsets, never));
        int count = onTime ? nodes.length : nodes.length * width;
        if (places[inPeriod].length != count || (shares[inPeriod].length == 0) != onTime) {
            places[inPeriod] = new int[count];
            shares[inPeriod] = new double[onTime ? 0 : count];
        }
        int row = inPeriod * nodes.length * width;
        for (int node = 0; node < nodes.length; node++) {
            int first = start + nodes[node] / period * neuronLength;
            if (onTime) {
                places[inPeriod][node] = first + ((nodes[node] % period + 1) * (substeps + 1) - 1) * width;
                readouts.copy(row + node * width, x, places[inPeriod][node], width);
            } else {
                locate(inPeriod, node, timings[nodes[node] / period], late, first);
            }
        }
        if (!onTime) {
            readouts.sample(row, x, places[inPeriod], shares[inPeriod], width);
        }
    }

    private void locate(int inPeriod, int node, ReadTiming timing, double[][] late, int first) {
        int slot = nodes[node] % period;
        for (int lane = 0; lane < width; lane++) {
            double time = timing.time(slot, lane < late.length ? late[lane][node] : 0, period);
            int within = (int) (time + (1 - 1e-9)) - 1;
            double steps = stepsInto(time - within, substeps);
            places[inPeriod][node * width + lane] = first + (within * (substeps + 1) + (int) steps) * width + lane;
            shares[inPeriod][node * width + lane] = steps - (int) steps;
        }
    }

    /** Where on the tape a node was read in one lane. */
    int place(int inPeriod, int node, int lane) {
        return shares[inPeriod].length == 0 ? places[inPeriod][node] + lane : places[inPeriod][node * width + lane];
    }

    /** The share of the point after that. */
    double share(int inPeriod, int node, int lane) {
        return shares[inPeriod].length == 0 ? 0 : shares[inPeriod][node * width + lane];
    }

    /** The transpose of {@link #take}. */
    void takeBack(int inPeriod, Reals readoutErrors, Reals xError) {
        int row = inPeriod * nodes.length * width;
        if (shares[inPeriod].length > 0) {
            readoutErrors.sampleBack(row, xError, places[inPeriod], shares[inPeriod], width);
            return;
        }
        for (int node = 0; node < nodes.length; node++) {
            xError.add(places[inPeriod][node], 1, readoutErrors, row + node * width, width);
        }
    }
}
