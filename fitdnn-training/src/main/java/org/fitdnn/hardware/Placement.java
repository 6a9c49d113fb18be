package org.fitdnn.hardware;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.fitdnn.internal.math.LeastSquares;

/**
 * Where a playback lies in a recording.
 *
 * @param capture the recording
 * @param start the time at which the first slot begins
 * @param slotSeconds the length of a slot by the oscilloscope's clock
 */
record Placement(Capture capture, double start, double slotSeconds) {
    /** The clock is first fitted over so many slots, which even an error of 1000 ppm leaves in step. */
    private static final int FIRST_STRETCH = 256;

    private static final int MOST_COMPARED = 4000;

    /** The volts at the end of a slot. */
    double node(double slot) {
        return capture.valueAt(start + (slot + 1) * slotSeconds, slotSeconds);
    }

    double[] nodes(int from, int to) {
        return IntStream.range(from, to).mapToDouble(this::node).toArray();
    }

    /** The first slot whose end is in the recording. It may be negative. */
    int firstSlot() {
        return (int) Math.ceil(-start / slotSeconds - 1);
    }

    /** The first slot whose end is not. */
    int endSlot() {
        return (int) Math.floor((capture.duration() - start) / slotSeconds);
    }

    /** With one slot so many slots later, and a clock that runs faster by a share. */
    Placement moved(int pivot, double slots, double faster) {
        return new Placement(capture, start + (slots - (pivot + 1) * faster) * slotSeconds, slotSeconds * (1 + faster));
    }

    /** The unknowns of {@link #moved}, for a fit over so many slots. */
    static List<SignalFit.Unknown> unknowns(int slots) {
        return List.of(
                new SignalFit.Unknown(new LeastSquares.Prior(0, 1), 0.01),
                new SignalFit.Unknown(new LeastSquares.Prior(0, 1e-3), 0.01 / slots));
    }

    /**
     * Follows the clock from slots in which this placement is right, over ever longer stretches, through all that the twin has.
     * The twin's scale and offset do not matter.
     */
    Placement followed(double[] twin, int pivot, int known) {
        Placement placement = this;
        for (long reach = Math.max(FIRST_STRETCH, known); ; reach *= 4) {
            int from = (int) Math.max(Math.max(0, placement.firstSlot()), pivot - reach);
            int to = (int) Math.min(Math.min(twin.length, placement.endSlot()), pivot + reach);
            placement = placement.fitted(twin, from, to, pivot);
            if (reach >= twin.length) {
                return placement;
            }
        }
    }

    private Placement fitted(double[] twin, int from, int to, int pivot) {
        // At random, so that every slot of a row has its say.
        int[] slots = to - from <= MOST_COMPARED
                ? IntStream.range(from, to).toArray()
                : new Random(0).ints(MOST_COMPARED, from, to).toArray();
        double[] model = standardised(
                Arrays.stream(slots).mapToDouble(slot -> twin[slot]).toArray());
        UnaryOperator<double[]> residuals = at -> {
            Placement moved = moved(pivot, at[0], at[1]);
            double[] measured =
                    standardised(Arrays.stream(slots).mapToDouble(moved::node).toArray());
            Arrays.setAll(measured, i -> measured[i] - model[i]);
            return measured;
        };
        SignalFit fit = new SignalFit(residuals, residuals, unknowns(to - from), 1);
        double[] found = fit.solve(fit.anchors(), 10);
        return moved(pivot, found[0], found[1]);
    }

    /** With the mean 0 and the spread 1, unless it is flat. */
    static double[] standardised(double[] signal) {
        double mean = Arrays.stream(signal).average().orElse(0);
        double spread = SignalFit.spread(signal);
        return Arrays.stream(signal)
                .map(value -> spread > 0 ? (value - mean) / spread : 0)
                .toArray();
    }
}
