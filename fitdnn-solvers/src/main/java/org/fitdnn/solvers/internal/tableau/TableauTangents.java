package org.fitdnn.solvers.internal.tableau;

import java.util.Arrays;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Tangents;
import org.fitdnn.solvers.internal.engine.Wiring;

/** The derivative of a {@link TableauEngine}'s last run, for one lane: the same recursion as x itself, with f′ in place of f. */
final class TableauTangents {
    private final TableauEngine engine;
    private final Schedule schedule;
    private final Wiring wiring;
    private final Tableau[] tableaus;
    private final Nonlinearity[] curves;
    private final int lane;
    private final Tangents tangents;
    private final Tangents.Ends given;
    private final int period;
    private final int points;
    private final int[] delays;
    private final int[] sources;

    /** The rows of x at the sample times lie in a ring of so many slots for each neuron. */
    private final int ringSlots;

    /** The first rows of that ring, of x at the end of each slot of a period, and of f in a panel. */
    private final int ring;

    private final int ends;
    private final int f;

    TableauTangents(
            TableauEngine engine, Wiring wiring, Tableau[] tableaus, int lane, Tangents tangents, Tangents.Ends given) {
        this.engine = engine;
        this.wiring = wiring;
        this.tableaus = tableaus;
        this.lane = lane;
        this.tangents = tangents;
        this.given = given;
        schedule = engine.network().schedule();
        curves = engine.network().neurons().toArray(Nonlinearity[]::new);
        period = schedule.period();
        points = tableaus[0].points();
        delays = schedule.loops().stream().mapToInt(loop -> (int) loop.delay()).toArray();
        sources = schedule.loops().stream().mapToInt(Loop::from).toArray();
        ringSlots = Math.min(engine.slots(), Arrays.stream(delays).max().orElse(0)) + 1;
        ring = tangents.rows(curves.length * ringSlots * points);
        ends = tangents.rows(curves.length * period);
        f = tangents.rows(points);
    }

    void run() {
        int[] readouts = Arrays.stream(schedule.readoutPlaces())
                .map(place -> ends + place)
                .toArray();
        for (int inPeriod = 0; inPeriod * period < engine.slots(); inPeriod++) {
            int[] drives = given.drives().apply(inPeriod);
            for (int slot = 0; slot < period; slot++) {
                for (int neuron = 0; neuron < curves.length; neuron++) {
                    advance(neuron, slot, inPeriod * period + slot, drives);
                }
            }
            given.readouts().accept(readouts, inPeriod);
        }
    }

    private void advance(int neuron, int slot, int runSlot, int[] drives) {
        Tableau tableau = tableaus[neuron];
        int place = neuron * period + slot;
        int inRing = runSlot % ringSlots;
        int edge = ends + (slot > 0 ? place : place + period) - 1;
        for (int p = 0; p < tableau.panels(); p++, edge = ends + place) {
            Panel panel = tableau.panel(p);
            int first = tableau.firstPoint(p);
            for (int q = 0; q < panel.points(); q++) {
                double slope = curves[neuron].derivative(engine.activation(neuron, runSlot, first + q, lane));
                addActivation(slope, place, runSlot, inRing, first + q, drives);
                tangents.store(f + q);
            }
            for (int q = 0; q <= panel.points(); q++) {
                double[] row = panel.row(q);
                tangents.add(row[0], edge);
                for (int r = 1; r < row.length; r++) {
                    tangents.add(row[r], f + r - 1);
                }
                tangents.store(
                        q < panel.points() ? ring + (neuron * ringSlots + inRing) * points + first + q : ends + place);
            }
        }
    }

    /** A multiple of the derivative of a = J + b + Σ M_d x(t − τ_d). The history depends on no weight. */
    private void addActivation(double factor, int place, int runSlot, int inRing, int point, int[] drives) {
        if (engine.inputNode(place) >= 0) {
            tangents.add(factor, drives[engine.inputNode(place)]);
        }
        tangents.add(factor, given.biases()[place]);
        for (int entry = wiring.first(place), end = wiring.first(place + 1); entry < end; entry++) {
            int from = sources[wiring.loop(entry)];
            int delay = delays[wiring.loop(entry)];
            int link = wiring.link(entry);
            tangents.add(factor * engine.sample(from, runSlot - delay, point, lane), given.modulations()[link]);
            if (delay <= runSlot) {
                int source = inRing - delay + (inRing < delay ? ringSlots : 0);
                tangents.add(factor * engine.modulation(link), ring + (from * ringSlots + source) * points + point);
            }
        }
    }
}
