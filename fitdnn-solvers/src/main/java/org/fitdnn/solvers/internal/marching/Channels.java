package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.network.LowPass;
import org.fitdnn.api.schedule.History;
import org.fitdnn.internal.kernels.DelayLine;
import org.fitdnn.internal.kernels.Reals;
import org.fitdnn.solvers.internal.engine.Lanes;

/**
 * What the generator plays during a march: each M_d, and for each neuron the rows of J + b. Within a slot a channel is
 * target + excess · fade(t), where the excess is what it still lacked of its target when the slot began. Under a {@link Skew},
 * M_d fades otherwise, and may begin its next jump before the slot ends.
 */
final class Channels {
    /** A tail is cut before it turns subnormal and slow. */
    private static final double NEGLIGIBLE = 1e-30;

    private static final double FADED = 1e-15;

    private final Lanes lanes;
    private final int width;
    private final int loops;
    private final int neurons;
    private final int substeps;
    private final double[] fades;

    /** What each channel has reached; going back, the error in that. */
    private final double[] gains;

    private final Reals levels;
    private final double[] gainErrors;
    private final Reals levelErrors;

    /** Within the slot that the way back is in, the errors in each channel's target and excess. */
    private final double[] targetErrors;

    private final double[] excessErrors;
    private final Reals rowErrors;
    private final Reals row;
    private double[] gainExcesses = new double[0];
    private Reals levelExcesses;
    private boolean lags;
    private double[] gainFades = new double[0];
    private double[] nextJump = new double[0];

    Channels(Lanes lanes, int substeps) {
        this.lanes = lanes;
        this.substeps = substeps;
        width = lanes.width();
        loops = lanes.schedule().loops().size();
        neurons = lanes.schedule().neurons().size();
        fades = new double[substeps + 1];
        gains = new double[loops];
        gainErrors = new double[loops];
        targetErrors = new double[loops];
        excessErrors = new double[loops];
        levels = lanes.rows(neurons);
        levelErrors = lanes.rows(neurons);
        rowErrors = lanes.rows(2 * neurons);
        row = lanes.rows(1);
        levelExcesses = lanes.rows(0);
    }

    void start(Circuit circuit, History history) {
        LowPass generator = LowPass.of(circuit, lanes.schedule().theta());
        lags = generator.lag() > 0 || circuit.skew() != 0;
        Arrays.setAll(fades, q -> generator.fade((double) q / substeps));
        if (generator.lag() > 0) {
            // The first point takes the value with which the steps sum the tail rightly, however short it is.
            double steps = generator.lag() * substeps;
            fades[0] = 2 * steps - 2 / Math.expm1(1 / steps);
        }
        Skew skew = new Skew(circuit.skew(), generator, substeps);
        gainFades = skew.ofExcess();
        Arrays.setAll(gainFades, q -> gainFades[q] + fades[q]);
        nextJump = circuit.skew() < 0 ? skew.ofNextJump() : new double[0];
        if (lags) {
            double slots = (double) lanes.periods() * lanes.schedule().period();
            if (levelExcesses.length() == 0) {
                levelExcesses = lanes.rows(slots * neurons);
                gainExcesses = new double[Math.multiplyExact((int) slots, loops)];
            }
        }
        Arrays.setAll(gains, history::modulation);
        for (int neuron = 0; neuron < neurons; neuron++) {
            levels.fill(neuron * width, width, history.drive(neuron) + history.bias(neuron));
        }
    }

    boolean lags() {
        return lags;
    }

    /** Takes a loop's channel through a slot, on the way forward. */
    void playGain(int slot, int loop, double target) {
        double excess = Math.abs(gains[loop] - target) > NEGLIGIBLE ? gains[loop] - target : 0;
        gainExcesses[slot * loops + loop] = excess;
        gains[loop] = target + excess * fades[substeps];
    }

    /** The same for a neuron's J + b. */
    void playLevel(int slot, int neuron, Reals drives, int driveAt, double bias) {
        int excess = (slot * neurons + neuron) * width;
        levelExcesses.copy(excess, levels, neuron * width, width);
        levels.repeat(neuron * width, 1, drives, driveAt, width, bias);
        levelExcesses.add(excess, -1, levels, neuron * width, width);
        levels.add(neuron * width, fades[substeps] > FADED ? fades[substeps] : 0, levelExcesses, excess, width);
    }

    /** For each point of a slot, the share of the excess of J + b that is left. */
    double[] levelFades() {
        return fades;
    }

    /** For each point of a slot, the share of a gain's excess that is left. */
    double[] gainFades() {
        return gainFades;
    }

    /** For each point, the share of a gain's next jump that has been made. It is empty unless the gains are early. */
    double[] nextJump() {
        return nextJump;
    }

    /** How far a loop's gain is from its target when a slot begins. */
    double gainExcess(int slot, int loop) {
        return lags ? gainExcesses[slot * loops + loop] : 0;
    }

    /** Adds how far a neuron's J + b is from its target at some points. */
    void addLevelLag(int slot, int firstPoint, int points, int neuron, Reals a) {
        for (int i = 0; lags && i < points && fades[firstPoint + i] > FADED; i++) {
            a.add(i * width, fades[firstPoint + i], levelExcesses, (slot * neurons + neuron) * width, width);
        }
    }

    void startBackward() {
        Arrays.fill(gainErrors, 0);
        levelErrors.fill(0, levelErrors.length(), 0);
        rowErrors.fill(0, rowErrors.length(), 0);
    }

    void addGainError(int loop, DelayLine line) {
        targetErrors[loop] += line.targetError();
        excessErrors[loop] += line.excessError();
    }

    void addLevelError(int firstPoint, int points, int neuron, Reals aError) {
        rowErrors.addRows(2 * neuron * width, points, aError, 0, width);
        for (int i = 0; lags && i < points && fades[firstPoint + i] > FADED; i++) {
            rowErrors.add((2 * neuron + 1) * width, fades[firstPoint + i], aError, i * width, width);
        }
    }

    /** Ends a loop's slot on the way back, and returns the gradient in its target. */
    double finishGain(int loop) {
        double excessError = excessErrors[loop] + fades[substeps] * gainErrors[loop];
        double targetError = targetErrors[loop] + gainErrors[loop] - excessError;
        gainErrors[loop] = Math.abs(excessError) > NEGLIGIBLE ? excessError : 0;
        targetErrors[loop] = 0;
        excessErrors[loop] = 0;
        return targetError;
    }

    /** The same for J + b. The gradient is the first row of an array that the next call overwrites. */
    Reals finishLevel(int neuron) {
        int target = 2 * neuron * width;
        row.copy(0, rowErrors, target, width);
        if (lags) {
            rowErrors.add(target + width, fades[substeps], levelErrors, neuron * width, width);
            row.add(0, 1, levelErrors, neuron * width, width);
            row.add(0, -1, rowErrors, target + width, width);
            levelErrors.copy(neuron * width, rowErrors, target + width, width);
        }
        rowErrors.fill(target, 2 * width, 0);
        return row;
    }
}
