package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;

/**
 * What the generator plays: each M_d, then b, then J for each lane. Within a slot a channel is target + excess · e^{−t/lag},
 * where the excess is what it still lacked of its target when the slot began.
 */
final class Channels {
    private final int loops;
    private final double[] fades;
    private final double[][] targets;
    private final double[][] excesses;
    private final double[] played;
    private final double[] targetErrors;
    private final double[] excessErrors;
    private final double[] endErrors;

    Channels(Grid grid) {
        loops = grid.shape().loops();
        int count = loops + 1 + grid.lanes();
        fades = new double[grid.substeps() + 1];
        targets = new double[grid.shape().slots()][count];
        excesses = new double[grid.shape().slots()][count];
        played = new double[count];
        targetErrors = new double[count];
        excessErrors = new double[count];
        endErrors = new double[count];
    }

    int bias() {
        return loops;
    }

    int drive(int lane) {
        return loops + 1 + lane;
    }

    /** The equations differ in their drives only. */
    void load(List<DelayEquation> equations, double step) {
        DelayEquation first = equations.get(0);
        double lag = first.circuit().lag();
        Arrays.setAll(fades, q -> lag > 0 ? Math.exp(-q * step / lag) : 0);
        double[] leaks =
                IntStream.range(0, loops).mapToDouble(first.circuit()::leak).toArray();
        Architecture shape = first.architecture();
        for (int slot = 0; slot < targets.length; slot++) {
            double[] target = targets[slot];
            for (int loop = 0; loop < loops; loop++) {
                target[loop] = slot >= shape.nodes() && shape.links(loop, slot % shape.nodes())
                        ? first.modulation(loop, slot)
                        : leaks[loop];
            }
            target[bias()] = first.bias(slot);
            for (int lane = 0; drive(lane) < target.length; lane++) {
                target[drive(lane)] =
                        lane < equations.size() ? equations.get(lane).drive(slot) : 0;
            }
            double[] before = slot == 0 ? new double[target.length] : at(slot - 1, fades.length - 1);
            for (int channel = 0; channel < target.length; channel++) {
                double excess = before[channel] - target[channel];
                // A tail is cut before it turns subnormal and slow.
                excesses[slot][channel] = lag > 0 && Math.abs(excess) > 1e-30 ? excess : 0;
            }
        }
    }

    /** Every channel at a point, in an array that the next call overwrites. */
    double[] at(int slot, int q) {
        double[] target = targets[slot];
        double[] excess = excesses[slot];
        double fade = fades[q];
        for (int channel = 0; channel < played.length; channel++) {
            played[channel] = target[channel] + excess[channel] * fade;
        }
        return played;
    }

    /** Whether the channel can differ from 0 in a slot, or has a gradient there, although it is not set. */
    boolean isLive(int channel, int slot) {
        return fades[0] > 0 || targets[slot][channel] != 0;
    }

    void startBackward() {
        Arrays.fill(endErrors, 0);
    }

    /** The transpose of {@link #at}, for the slot that the backward pass is in. */
    void addError(int channel, int q, double error) {
        targetErrors[channel] += error;
        excessErrors[channel] += error * fades[q];
    }

    /** Ends a channel's slot on the way back, and returns the gradient in its target. */
    double finishSlot(int channel) {
        double excessError = excessErrors[channel] + fades[fades.length - 1] * endErrors[channel];
        double targetError = targetErrors[channel] + endErrors[channel] - excessError;
        endErrors[channel] = Math.abs(excessError) > 1e-30 ? excessError : 0;
        targetErrors[channel] = 0;
        excessErrors[channel] = 0;
        return targetError;
    }
}
