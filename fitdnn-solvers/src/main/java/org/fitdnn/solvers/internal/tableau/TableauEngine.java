package org.fitdnn.solvers.internal.tableau;

import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.internal.kernels.Reals;
import org.fitdnn.internal.kernels.Taps;
import org.fitdnn.solvers.internal.engine.Curve;
import org.fitdnn.solvers.internal.engine.Engine;
import org.fitdnn.solvers.internal.engine.Lanes;
import org.fitdnn.solvers.internal.engine.Wiring;

/**
 * Solves slot by slot with a given tableau. In each panel of a slot it forms a at the sample times, and the panel's table
 * turns x at its start and the samples of f into x at those times and at its end. The way back is the transpose.
 *
 * <p>The tape holds these rows of x for each neuron and slot, after as many slots of history as the loops reach back.
 */
final class TableauEngine extends Engine {
    private final Tableau[] tableaus;
    private final Curve[] curves;
    private final Wiring wiring;
    private final Taps taps;
    private final int panels;
    private final int points;
    private final int reach;

    /** The lengths of a panel, a slot and a neuron on the tape. */
    private final int panelLength;

    private final int slotLength;
    private final int neuronLength;

    /** For each loop, how far its source lies from its target on the tape. */
    private final int[] sourceOffsets;

    private final Reals x;

    /** a, laid out like x. */
    private final Reals activations;

    private final Reals a;

    /** x at a panel's start, and then f at its sample times; or the errors in those. */
    private final Reals basis;

    private Reals xError;

    /** The tableaus of the neurons differ in α alone. */
    TableauEngine(Lanes lanes, Wiring wiring, List<Tableau> tableaus) {
        super(lanes);
        this.wiring = wiring;
        this.tableaus = tableaus.toArray(Tableau[]::new);
        curves = IntStream.range(0, neurons).mapToObj(lanes::curve).toArray(Curve[]::new);
        taps = new Taps(schedule.loops().size());
        panels = tableaus.get(0).panels();
        points = tableaus.get(0).panel(0).points();
        reach = reachOf(schedule);
        x = lanes.rows((reach + (double) lanes.periods() * period) * neurons * panels * (points + 1));
        panelLength = (points + 1) * width;
        slotLength = panels * panelLength;
        neuronLength = x.length() / neurons;
        sourceOffsets = schedule.loops().stream()
                .mapToInt(loop -> (loop.from() - loop.to()) * neuronLength - ((int) loop.delay()) * slotLength)
                .toArray();
        activations = x.like(x.length());
        xError = x.like(0);
        a = lanes.rows(points);
        basis = lanes.rows(points + 1);
    }

    /** How many slots before a period's start the links look. The slot just before it gives x(0). */
    private static int reachOf(Schedule schedule) {
        return Math.max(
                1,
                schedule.loops().stream()
                        .filter(loop -> !loop.open().isEmpty())
                        .mapToInt(
                                loop -> (int) loop.delay() - loop.open().get(0).start())
                        .max()
                        .orElse(1));
    }

    private int at(int neuron, int slot) {
        return neuron * neuronLength + (reach + slot) * slotLength;
    }

    @Override
    protected void start(History history) {
        for (int neuron = 0; neuron < neurons; neuron++) {
            x.fill(at(neuron, -reach), reach * slotLength, history.x(neuron, -1, 1));
            Tableau tableau = tableaus[neuron];
            for (int slot = -reach; slot < 0 && !history.isRest(); slot++) {
                for (int row = 0; row < panels * (points + 1); row++) {
                    int p = row / (points + 1);
                    double time = tableau.start(p) + tableau.panel(p).time(row % (points + 1));
                    x.fill(at(neuron, slot) + row * width, width, history.x(neuron, slot, time / schedule.theta()));
                }
            }
        }
    }

    @Override
    protected void goOn(int slotsRun) {
        for (int neuron = 0; neuron < neurons; neuron++) {
            x.copy(at(neuron, -reach), x, at(neuron, slotsRun - reach), reach * slotLength);
        }
    }

    @Override
    protected void forward() {
        for (int p = 0; p < periods; p++) {
            for (int slot = 0; slot < period; slot++) {
                for (int neuron = 0; neuron < neurons; neuron++) {
                    advance(neuron, p, slot);
                }
            }
            for (int node = 0; node < readoutPlaces.length; node++) {
                readouts.copy((p * readoutPlaces.length + node) * width, x, endOf(p, readoutPlaces[node]), width);
            }
        }
    }

    private int endOf(int inPeriod, int place) {
        return at(place / period, inPeriod * period + place % period + 1) - width;
    }

    private void advance(int neuron, int inPeriod, int slot) {
        int place = neuron * period + slot;
        setTaps(place);
        for (int p = 0, at = at(neuron, inPeriod * period + slot); p < panels; p++, at += panelLength) {
            activate(inPeriod, place, at, points);
            activations.copy(at, a, 0, points * width);
            basis.copy(0, x, at - width, width);
            curves[neuron].values(a, basis, width, points * width);
            x.transform(at, tableaus[neuron].panel(p).table(), basis, 0, width);
        }
    }

    private void setTaps(int place) {
        taps.clear();
        for (int entry = wiring.first(place), end = wiring.first(place + 1); entry < end; entry++) {
            taps.add(sourceOffsets[wiring.loop(entry)], modulations[wiring.link(entry)]);
        }
    }

    /** a = J + b + Σ M_d x(t − τ_d), for so many rows of the tape. */
    private void activate(int inPeriod, int place, int at, int rows) {
        a.repeat(0, rows, drives, driveAt(inPeriod, place), width, biases[place]);
        a.gather(rows * width, taps, x, at);
    }

    @Override
    protected void backward(Reals readoutErrors, Reals driveErrors, double[] modulationErrors, double[] biasErrors) {
        xError = xError.length() == 0 ? x.like(x.length()) : xError;
        xError.fill(0, xError.length(), 0);
        for (int p = periods - 1; p >= 0; p--) {
            for (int node = 0; node < readoutPlaces.length; node++) {
                xError.add(
                        endOf(p, readoutPlaces[node]),
                        1,
                        readoutErrors,
                        (p * readoutPlaces.length + node) * width,
                        width);
            }
            for (int slot = period - 1; slot >= 0; slot--) {
                for (int neuron = 0; neuron < neurons; neuron++) {
                    retreat(neuron, p, slot, driveErrors, modulationErrors, biasErrors);
                }
            }
        }
    }

    private void retreat(
            int neuron, int inPeriod, int slot, Reals driveErrors, double[] modulationErrors, double[] biasErrors) {
        int place = neuron * period + slot;
        int length = points * width;
        setTaps(place);
        for (int p = panels - 1, at = at(neuron, inPeriod * period + slot + 1) - panelLength;
                p >= 0;
                p--, at -= panelLength) {
            basis.transform(0, tableaus[neuron].panel(p).transposedTable(), xError, at, width);
            xError.add(at - width, 1, basis, 0, width);
            // From here on, a holds its own error.
            a.copy(0, activations, at, length);
            curves[neuron].slopes(a, length);
            a.multiply(0, basis, width, length);
            xError.spread(length, taps, x, at, a);
            for (int entry = wiring.first(place), tap = 0; entry < wiring.first(place + 1); entry++) {
                modulationErrors[wiring.link(entry)] += taps.overlap(tap++);
            }
            biasErrors[place] += a.total(0, length);
            for (int row = 0; row < length; row += width) {
                driveErrors.add(driveAt(inPeriod, place), 1, a, row, width);
            }
        }
    }

    /** x at the end of a slot, in the first lane. */
    double state(int neuron, int slot) {
        return x.get(at(neuron, slot + 1) - width);
    }

    /** What the neuron's drive adds to x over one panel of a slot, in the first lane. */
    double increment(int neuron, int slot, int p) {
        int at = at(neuron, slot) + p * panelLength;
        return x.get(at + points * width) - tableaus[neuron].panel(p).decay() * x.get(at - width);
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
            return x.get(at(neuron, slot + 1) - width + lane);
        }
        Tableau tableau = tableaus[neuron];
        int p = tableau.panelAt(fraction * schedule.theta());
        int at = at(neuron, slot) + p * panelLength + lane;
        double[] row = tableau.panel(p).rowAt(fraction * schedule.theta() - tableau.start(p));
        Nonlinearity f = (Nonlinearity) lanes.network().neurons().get(neuron);
        double value = row[0] * x.get(at - width);
        for (int q = 0; q < points; q++) {
            value += row[q + 1] * f.value(activations.get(at + q * width));
        }
        return value;
    }

    @Override
    protected Reals endActivation(int neuron, int slot) {
        int place = neuron * period + slot % period;
        setTaps(place);
        activate(slot / period, place, endOf(slot / period, place), 1);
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
