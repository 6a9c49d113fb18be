package org.fitdnn.solvers.internal.tableau;

import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Tangents;
import org.fitdnn.internal.kernels.Reals;
import org.fitdnn.internal.kernels.Taps;
import org.fitdnn.solvers.internal.engine.Curve;
import org.fitdnn.solvers.internal.engine.Engine;
import org.fitdnn.solvers.internal.engine.Lanes;
import org.fitdnn.solvers.internal.engine.Wiring;
import org.jspecify.annotations.Nullable;

/**
 * Solves with a given tableau, one <em>block</em> after another: a range of slots that no link both starts and ends in. It
 * forms a and f at all sample times of the block. Each panel's table then turns x at its start and the samples of f into x at
 * those times and at its end. The way back is the transpose.
 *
 * <p>A tape holds rows for each neuron and slot, with a margin before and after the run for the loops to reach into.
 */
final class TableauEngine extends Engine {
    /** A block has at most so many values of a, so that it stays in the first-level cache. */
    private static final int BLOCK_VALUES = 1600;

    private final Tableau[] tableaus;
    private final Curve[] curves;
    private final Wiring wiring;
    private final Taps taps;
    private final int panels;
    private final int points;
    private final int reach;

    private final int overshoot;

    /** The first slot of each block, and then the period. */
    private final int[] blocks;

    /** The slots of a neuron on a tape, and the lengths of a panel's and a slot's samples. */
    private final int tapeSlots;

    private final int panelLength;
    private final int slotLength;

    /** The tapes: x and a at the sample times, and x at the end of each panel. */
    private final Reals x;

    private final Reals activations;
    private final Reals ends;

    /** Where each node of the first period is read in {@link #ends}. */
    private final int[] firstReadouts;

    private final int[] readoutRuns;

    /** a and f in a block. */
    private final Reals a;

    private final Reals f;
    private @Nullable WayBack wayBack;

    /** Where this goes forward, the tapes of x and a are filled only when they are needed. */
    private final @Nullable SingleStream single;

    private boolean tapesWait;

    /** The tableaus of the neurons differ in α alone. */
    TableauEngine(Lanes lanes, Wiring wiring, List<Tableau> tableaus) {
        super(lanes);
        this.wiring = wiring;
        this.tableaus = tableaus.toArray(Tableau[]::new);
        curves = IntStream.range(0, neurons).mapToObj(lanes::curve).toArray(Curve[]::new);
        panels = tableaus.get(0).panels();
        points = tableaus.get(0).panel(0).points();
        panelLength = points * width;
        slotLength = panels * panelLength;
        reach = wiring.reach();
        overshoot = wiring.overshoot();
        tapeSlots = lanes.lengthOf(
                reach + (double) lanes.periods() * period + overshoot + Math.ceil((double) Reals.OVERRUN / slotLength));
        x = lanes.rows((double) tapeSlots * neurons * panels * points);
        activations = x.like(x.length());
        ends = lanes.rows((double) tapeSlots * neurons * panels + Reals.OVERRUN);
        firstReadouts = IntStream.of(readoutPlaces)
                .map(place -> endOf(place / period, place % period))
                .toArray();
        readoutRuns = runsOf(firstReadouts, width);
        taps = wiring.taps(tapeSlots);
        int longestBlock = Math.max(1, BLOCK_VALUES / slotLength);
        blocks = wiring.blocks(longestBlock);
        a = x.like(longestBlock * slotLength + Reals.OVERRUN);
        f = a.like(a.length());
        single = SingleStream.suits(lanes) ? new SingleStream(lanes, tableaus.get(0)) : null;
    }

    /** Where a neuron's slot lies on a tape, in slots. */
    private int at(int neuron, int slot) {
        return neuron * tapeSlots + reach + slot;
    }

    /** Where x at the end of a neuron's slot lies in {@link #ends}. */
    private int endOf(int neuron, int slot) {
        return (at(neuron, slot + 1) * panels - 1) * width;
    }

    private int readoutAt(int inPeriod, int node) {
        return firstReadouts[node] + inPeriod * period * panels * width;
    }

    @Override
    protected void start(History history) {
        for (int neuron = 0; neuron < neurons; neuron++) {
            x.fill(at(neuron, -reach) * slotLength, reach * slotLength, history.x(neuron, -1, 1));
            ends.fill(at(neuron, -reach) * panels * width, reach * panels * width, history.x(neuron, -1, 1));
            Tableau tableau = tableaus[neuron];
            for (int slot = -reach; slot < 0 && !history.isRest(); slot++) {
                for (int row = 0; row < panels * points; row++) {
                    double time = tableau.start(row / points)
                            + tableau.panel(row / points).time(row % points);
                    x.fill(
                            at(neuron, slot) * slotLength + row * width,
                            width,
                            history.x(neuron, slot, time / schedule.theta()));
                }
                ends.fill(endOf(neuron, slot), width, history.x(neuron, slot, 1));
            }
        }
        if (single != null) {
            single.start(x, reach);
        }
    }

    @Override
    protected void goOn(int slotsRun) {
        if (single != null) {
            single.goOn(slotsRun);
        }
        for (int neuron = 0; neuron < neurons; neuron++) {
            int to = at(neuron, -reach);
            x.copy(to * slotLength, x, (to + slotsRun) * slotLength, single == null ? reach * slotLength : 0);
            ends.copy(to * panels * width, ends, (to + slotsRun) * panels * width, reach * panels * width);
        }
    }

    @Override
    protected void forward() {
        tapesWait = single != null;
        if (single == null) {
            taps.weigh(modulations);
        } else {
            single.weigh(modulations);
        }
        for (int p = 0; p < periods; p++) {
            if (single != null) {
                advance(single, p);
            }
            for (int block = 0; single == null && block + 1 < blocks.length; block++) {
                for (int neuron = 0; neuron < neurons; neuron++) {
                    advance(neuron, p, blocks[block], blocks[block + 1] - blocks[block]);
                }
            }
            for (int node = 0; node < readoutPlaces.length; node += readoutRuns[node]) {
                readouts.copy(
                        (p * readoutPlaces.length + node) * width, ends, readoutAt(p, node), readoutRuns[node] * width);
            }
        }
    }

    private void advance(SingleStream stream, int inPeriod) {
        for (int slot = 0; slot < period; slot++) {
            stream.setLevel(slot, drives.get(driveAt(inPeriod, slot)) + biases[slot]);
        }
        for (int slot = 0; slot < period; slot += stream.block) {
            stream.advance(
                    inPeriod,
                    slot,
                    Math.min(stream.block, period - slot),
                    ends,
                    endOf(0, inPeriod * period + slot - 1));
        }
    }

    private void fillTapes() {
        if (tapesWait && single != null) {
            tapesWait = false;
            taps.weigh(modulations);
            single.copyTo(x, reach, slots());
            for (int slot = 0; slot < slots(); slot++) {
                activate(0, slotLength, slot / period, slot % period, x, at(0, slot));
                activations.copy(at(0, slot) * slotLength, a, 0, slotLength);
            }
        }
    }

    private void advance(int neuron, int inPeriod, int firstSlot, int slots) {
        int at = at(neuron, inPeriod * period + firstSlot);
        for (int i = 0; i < slots; i++) {
            activate(i * slotLength, panels * points, inPeriod, neuron * period + firstSlot + i, x, at + i);
        }
        activations.copy(at * slotLength, a, 0, slots * slotLength);
        curves[neuron].values(a, f, 0, slots * slotLength);
        ends.fill(at * panels * width, slots * panels * width, 0);
        for (int i = 0, p = 0; i < slots * panels; i++, p = p + 1 < panels ? p + 1 : 0) {
            int end = (at * panels + i) * width;
            x.cross(end * points, tableaus[neuron].panel(p).table(), f, i * panelLength, ends, end - width, end, width);
        }
    }

    /** a = J + b + Σ M_d x(t − τ_d) in one slot of a tape that has so many rows in each. */
    private void activate(int into, int rows, int inPeriod, int place, Reals tape, int at) {
        a.gather(into, rows * width, taps, place, tape, at);
        a.addToRows(into, rows, drives, driveAt(inPeriod, place), width, biases[place]);
    }

    @Override
    protected void backward(Reals readoutErrors, Reals driveErrors, double[] modulationErrors, double[] biasErrors) {
        fillTapes();
        wayBack = wayBack == null ? new WayBack() : wayBack;
        wayBack.run(readoutErrors, driveErrors);
        wayBack.collect(modulationErrors, biasErrors);
    }

    /** Each slot fetches its errors from the slots that it feeds, so no error has to be added to the tape. */
    private final class WayBack {
        private final Taps reversed = wiring.reversedTaps(tapeSlots);
        private final Reals overlaps = reversed.newOverlaps(x);
        private final Reals aErrors = x.like(x.length());
        private final Reals endErrors = ends.like(ends.length());
        private final Reals levelErrors = a.like(a.length());
        private final Reals biasRows = lanes.rows((double) neurons * period);

        void run(Reals readoutErrors, Reals driveErrors) {
            reversed.weigh(modulations);
            endErrors.fill(0, endErrors.length(), 0);
            for (int neuron = 0; neuron < neurons; neuron++) {
                aErrors.fill(at(neuron, slots()) * slotLength, overshoot * slotLength, 0);
            }
            for (int p = periods - 1; p >= 0; p--) {
                for (int node = 0; node < readoutPlaces.length; node += readoutRuns[node]) {
                    endErrors.add(
                            readoutAt(p, node),
                            1,
                            readoutErrors,
                            (p * readoutPlaces.length + node) * width,
                            readoutRuns[node] * width);
                }
                for (int block = blocks.length - 2; block >= 0; block--) {
                    for (int neuron = 0; neuron < neurons; neuron++) {
                        retreat(neuron, p, blocks[block], blocks[block + 1] - blocks[block], driveErrors);
                    }
                }
            }
            // What the history feeds has a share in the modulations' gradient too.
            for (int neuron = 0; neuron < neurons; neuron++) {
                for (int slot = -reach; slot < 0; slot++) {
                    fetch(0, neuron * period + Math.floorMod(slot, period), at(neuron, slot));
                }
            }
        }

        private void fetch(int into, int place, int at) {
            a.gatherBack(into, slotLength, reversed, place, aErrors, at, x, overlaps);
        }

        private void retreat(int neuron, int inPeriod, int firstSlot, int slots, Reals driveErrors) {
            int at = at(neuron, inPeriod * period + firstSlot);
            int place = neuron * period + firstSlot;
            int length = slots * slotLength;
            for (int i = 0; i < slots; i++) {
                fetch(i * slotLength, place + i, at + i);
            }
            // Here a holds the errors in x, and f receives its own.
            for (int i = slots * panels - 1, p = panels - 1; i >= 0; i--, p = p > 0 ? p - 1 : panels - 1) {
                int end = (at * panels + i) * width;
                f.cross(
                        i * panelLength,
                        tableaus[neuron].panel(p).transposedTable(),
                        a,
                        i * panelLength,
                        endErrors,
                        end,
                        end - width,
                        width);
            }
            a.copy(0, activations, at * slotLength, length);
            curves[neuron].slopes(a, length);
            for (int i = 0; i < slots; i++) {
                aErrors.products(
                        (at + i) * slotLength, panels * points, a, f, i * slotLength, width, levelErrors, i * width);
            }
            biasRows.add(place * width, 1, levelErrors, 0, slots * width);
            for (int i = 0, run; i < slots; i += run) {
                run = Math.min(slots - i, driveRun(place + i));
                driveErrors.add(driveAt(inPeriod, place + i), 1, levelErrors, i * width, run * width);
            }
        }

        void collect(double[] modulationErrors, double[] biasErrors) {
            reversed.collect(overlaps, modulationErrors);
            for (int place = 0; place < neurons * period; place++) {
                biasErrors[place] += biasRows.total(place * width, width);
            }
            biasRows.fill(0, biasRows.length(), 0);
        }
    }

    @Override
    protected void tangents(int lane, Tangents tangents, Tangents.Ends given) {
        fillTapes();
        new TableauTangents(this, wiring, tableaus, lane, tangents, given).run();
    }

    /** x at a sample time, counted through the panels of a slot. */
    double sample(int neuron, int slot, int point, int lane) {
        return x.get(at(neuron, slot) * slotLength + point * width + lane);
    }

    /** The same for a. */
    double activation(int neuron, int slot, int point, int lane) {
        return activations.get(at(neuron, slot) * slotLength + point * width + lane);
    }

    double modulation(int link) {
        return modulations[link];
    }

    /** x at the end of a slot, in the first lane. */
    double state(int neuron, int slot) {
        return ends.get(endOf(neuron, slot));
    }

    /** What the neuron's drive adds to x over one panel of a slot, in the first lane. */
    double increment(int neuron, int slot, int p) {
        int end = (at(neuron, slot) * panels + p) * width;
        return ends.get(end) - tableaus[neuron].panel(p).decay() * ends.get(end - width);
    }

    /** Solves one equation, and says where x stops being a number. */
    ScheduleSolution solveFinite(ScheduleEquation equation) {
        ScheduleSolution solution = solve(equation);
        for (int i = 0; i < slots() * neurons; i++) {
            if (!Double.isFinite(state(i % neurons, i / neurons))) {
                throw ScheduleEquation.failureAt(
                        schedule,
                        i / neurons,
                        1,
                        "x is no longer a finite number. Try smaller weights, or a neuron that is bounded and defined for every a");
            }
        }
        return solution;
    }

    @Override
    protected double x(int neuron, int slot, double fraction, int lane) {
        if (fraction >= 1 - 1e-9) {
            return ends.get(endOf(neuron, slot) + lane);
        }
        fillTapes();
        Tableau tableau = tableaus[neuron];
        int p = tableau.panelAt(fraction * schedule.theta());
        int end = (at(neuron, slot) * panels + p) * width;
        double[] row = tableau.panel(p).rowAt(fraction * schedule.theta() - tableau.start(p));
        Nonlinearity curve = (Nonlinearity) lanes.network().neurons().get(neuron);
        double value = row[0] * ends.get(end - width + lane);
        for (int q = 0; q < points; q++) {
            value += row[q + 1] * curve.value(activations.get(end * points + q * width + lane));
        }
        return value;
    }

    @Override
    protected Reals endActivation(int neuron, int slot) {
        fillTapes();
        activate(0, panels, slot / period, neuron * period + slot % period, ends, at(neuron, slot));
        a.copy(0, a, (panels - 1) * width, width);
        return a;
    }

    @Override
    protected double[] endState(int neuron) {
        return new double[] {state(neuron, slots() - 1)};
    }

    @Override
    protected boolean holdsActivation() {
        return panels * points == 1;
    }
}
