package org.fitdnn.solvers.internal.tableau;

import static org.fitdnn.internal.kernels.SlotVectors.TILE;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Reals;
import org.fitdnn.internal.kernels.SlotVectors;
import org.fitdnn.solvers.internal.engine.Lanes;

/**
 * The way forward of a {@link TableauEngine} for one stream through one neuron, which cannot fill a vector with lanes. The slots
 * of a block fill it instead, so this tape has a row for each sample time, in which the slots follow each other.
 */
final class SingleStream {
    private static final int LONGEST_BLOCK = 8 * TILE;

    /** So many slots in a row have no link between them. */
    final int block;

    private final int period;
    private final FloatCurve curve;
    private final Panel[] panels;
    private final int points;
    private final int[] shifts;
    private final int history;
    private final int tapeLength;
    private final double[] x;

    /** Rows over a period: J + b, and then each M_d, with the link that each value of those comes from, or −1. */
    private final double[] weights;

    private final int[] links;

    /** Rows over a block: a and f at each sample time; for each panel, x at its start and then f; and what f adds at its end. */
    private final float[] a;

    private final float[] f;
    private final double[] sources;
    private final double[] increments;

    SingleStream(Lanes lanes, Tableau tableau) {
        Schedule schedule = lanes.schedule();
        period = schedule.period();
        block = blockOf(schedule);
        curve = Objects.requireNonNull(lanes.curves().get(0));
        panels = IntStream.range(0, tableau.panels()).mapToObj(tableau::panel).toArray(Panel[]::new);
        points = panels[0].points();
        shifts = schedule.loops().stream().mapToInt(loop -> -(int) loop.delay()).toArray();
        history = -Arrays.stream(shifts).min().orElse(0);
        tapeLength = lanes.lengthOf(history + (double) lanes.periods() * period + TILE);
        x = new double[lanes.lengthOf((double) tapeLength * tableau.points())];
        links = IntStream.range(0, lanes.lengthOf((double) shifts.length * period))
                .map(i -> schedule.link(i / period, i % period))
                .toArray();
        weights = new double[period + links.length + TILE];
        a = new float[tableau.points() * LONGEST_BLOCK];
        f = new float[a.length];
        sources = new double[panels.length * (points + 1) * LONGEST_BLOCK];
        increments = new double[panels.length * LONGEST_BLOCK];
    }

    static boolean suits(Lanes lanes) {
        return lanes.width() == 1
                && Kernels.hasWideVectors()
                && lanes.schedule().carry()
                && lanes.schedule().neurons().size() == 1
                && lanes.curves().containsKey(0)
                && blockOf(lanes.schedule()) >= TILE;
    }

    private static int blockOf(Schedule schedule) {
        return (int) schedule.loops().stream()
                .mapToDouble(Loop::delay)
                .reduce(Math.min(LONGEST_BLOCK, schedule.period()), Math::min);
    }

    /** Takes the history from the engine's tape, which has so many slots before the run. */
    void start(Reals tape, int reach) {
        for (int row = 0, rows = panels.length * points; row < rows; row++) {
            for (int slot = -history; slot < 0; slot++) {
                x[row * tapeLength + history + slot] = slot < -reach ? 0 : tape.get((reach + slot) * rows + row);
            }
        }
    }

    /** The inverse, for the history and so many slots. */
    void copyTo(Reals tape, int reach, int slots) {
        for (int row = 0, rows = panels.length * points; row < rows; row++) {
            for (int slot = -Math.min(reach, history); slot < slots; slot++) {
                tape.set((reach + slot) * rows + row, x[row * tapeLength + history + slot]);
            }
        }
    }

    void goOn(int slotsRun) {
        for (int at = 0; at < x.length; at += tapeLength) {
            System.arraycopy(x, at + slotsRun, x, at, history);
        }
    }

    void weigh(double[] modulations) {
        for (int i = 0; i < links.length; i++) {
            weights[period + i] = links[i] < 0 ? 0 : modulations[links[i]];
        }
    }

    void setLevel(int slot, double level) {
        weights[slot] = level;
    }

    /** Solves a block, and writes x at the end of each of its panels into the ends, after the value at {@code before}. */
    void advance(int inPeriod, int firstSlot, int slots, Reals ends, int before) {
        int own = history + inPeriod * period + firstSlot;
        int length = (slots + TILE - 1) / TILE * TILE;
        for (int row = 0; row < panels.length * points; row++) {
            for (int i = 0; i < length; i += TILE) {
                SlotVectors.gather(
                        a, row * length + i, weights, firstSlot + i, period, x, row * tapeLength + own + i, shifts);
            }
        }
        curve.values(a, f, 0, panels.length * points * length);
        for (int p = 0; p < panels.length; p++) {
            int from = p * (points + 1) * length;
            SlotVectors.widen(sources, from + length, f, p * points * length, points * length);
            combine(increments, p * length, panels[p].row(points), 1, from, length);
        }
        relax(slots, length, ends, before);
        for (int p = 0; p < panels.length; p++) {
            for (int q = 0; q < points; q++) {
                combine(x, (p * points + q) * tapeLength + own, panels[p].row(q), 0, p * (points + 1) * length, length);
            }
        }
    }

    private void combine(double[] out, int at, double[] factors, int first, int from, int length) {
        for (int i = 0; i < length; i += TILE) {
            SlotVectors.combine(out, at + i, factors, first, sources, from + i, length);
        }
    }

    /** Only this goes from one slot to the next. */
    private void relax(int slots, int length, Reals ends, int before) {
        double edge = ends.get(before);
        for (int i = 0, p = 0, slot = 0; i < slots * panels.length; i++) {
            sources[p * (points + 1) * length + slot] = edge;
            edge = Math.fma(panels[p].decay(), edge, increments[p * length + slot]);
            ends.set(before + 1 + i, edge);
            if (++p == panels.length) {
                p = 0;
                slot++;
            }
        }
    }
}
