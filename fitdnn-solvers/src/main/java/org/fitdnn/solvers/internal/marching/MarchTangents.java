package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Tangents;
import org.fitdnn.solvers.internal.engine.Wiring;

/** The derivative of a {@link March}'s last run, for one lane, point by point. */
final class MarchTangents {
    private static final int SHUT = Integer.MIN_VALUE;

    private final March march;
    private final Schedule schedule;
    private final Wiring wiring;
    private final DelayLines lines;
    private final Channels channels;
    private final Stepper.Tangent[] steppers;
    private final int lane;
    private final Tangents tangents;
    private final Tangents.Ends given;
    private final int period;
    private final int points;
    private final int neurons;
    private final int[] sources;

    /** The rows of x lie in a ring of so many points for each neuron. */
    private final int ringPoints;

    private final int ring;

    /** The first rows of: each neuron's a at two points; its J + b; and how far each M_d, then each J + b, has come and has to go. */
    private final int activations;

    private final int levels;
    private final int reached;
    private final int excesses;

    MarchTangents(March march, Stepper[] steppers, int lane, Tangents tangents, Tangents.Ends given) {
        this.march = march;
        this.lane = lane;
        this.tangents = tangents;
        this.given = given;
        this.steppers = Arrays.stream(steppers)
                .map(stepper -> stepper.tangent(lane, tangents))
                .toArray(Stepper.Tangent[]::new);
        schedule = march.network().schedule();
        wiring = march.wiring;
        lines = Objects.requireNonNull(march.delays);
        channels = march.channels;
        period = schedule.period();
        points = march.substeps + 1;
        neurons = steppers.length;
        sources = schedule.loops().stream().mapToInt(Loop::from).toArray();
        ringPoints = (Math.max(period, Math.min(march.slots(), lines.reach)) + 2) * points;
        ring = tangents.rows(neurons * ringPoints);
        activations = tangents.rows(2 * neurons);
        levels = tangents.rows(neurons);
        reached = tangents.rows(sources.length + neurons);
        excesses = tangents.rows(sources.length + neurons);
    }

    void run() {
        int[] readoutPlaces = schedule.readoutPlaces();
        int readouts = tangents.rows(schedule.readoutNodes());
        int[] readoutRows =
                IntStream.range(readouts, readouts + schedule.readoutNodes()).toArray();
        for (int inPeriod = 0; inPeriod * period < march.slots(); inPeriod++) {
            int[] drives = given.drives().apply(inPeriod);
            for (int slot = 0; slot < period; slot++) {
                advance(slot, inPeriod * period + slot, drives);
            }
            for (int node = 0; node < readoutRows.length; node++) {
                int neuron = readoutPlaces[node] / period;
                int point = march.pointAt(neuron, march.readings.place(inPeriod, node, lane));
                double share = march.readings.share(inPeriod, node, lane);
                tangents.add(1 - share, ring + neuron * ringPoints + Math.floorMod(point, ringPoints));
                tangents.add(share, ring + neuron * ringPoints + (point + 1) % ringPoints);
                tangents.store(readoutRows[node]);
            }
            given.readouts().accept(readoutRows, inPeriod);
        }
    }

    private void advance(int slot, int runSlot, int[] drives) {
        for (int neuron = 0, place = slot; neuron < neurons; neuron++, place += period) {
            if (march.inputNode(place) >= 0) {
                tangents.add(1, drives[march.inputNode(place)]);
            }
            tangents.add(1, given.biases()[place]);
            tangents.store(levels + neuron);
            if (channels.lags()) {
                play(sources.length + neuron, levels + neuron);
                for (int entry = wiring.first(place); entry < wiring.first(place + 1); entry++) {
                    play(wiring.loop(entry), gain(wiring.link(entry)));
                }
            }
        }
        int first = runSlot * points;
        int inRing = first % ringPoints;
        for (int q = 0; q < points; q++) {
            for (int neuron = 0; neuron < neurons; neuron++) {
                int a = activations + 2 * neuron;
                int x = ring + neuron * ringPoints;
                addActivation(neuron, slot, runSlot, inRing, q);
                tangents.store(a + (q & 1));
                steppers[neuron].advance(
                        first + q,
                        q,
                        march.activation(neuron, first + q, lane),
                        a + (q & 1),
                        a + (~q & 1),
                        x + inRing + q,
                        x + wrapped(inRing + q - 1));
            }
        }
    }

    /** Takes a channel of the generator through a slot, as {@link Channels} does. */
    private void play(int channel, int target) {
        tangents.add(1, reached + channel);
        add(-1, target);
        tangents.store(excesses + channel);
        add(1, target);
        tangents.add(channels.levelFades()[points - 1], excesses + channel);
        tangents.store(reached + channel);
    }

    /** The derivative of a = J + b + Σ M_d x(t − τ_d). The history depends on no weight. */
    private void addActivation(int neuron, int slot, int runSlot, int inRing, int q) {
        int place = neuron * period + slot;
        double fade = channels.gainFades()[q];
        double early = channels.nextJump().length == 0 ? 0 : channels.nextJump()[q];
        tangents.add(1, levels + neuron);
        tangents.add(channels.levelFades()[q], excesses + sources.length + neuron);
        for (int entry = wiring.first(place), end = wiring.first(place + 1); entry < end; entry++) {
            int loop = wiring.loop(entry);
            int offset = lines.source(loop, q);
            int point = runSlot * points + offset;
            double share = lines.fraction(loop, q);
            double x = (1 - share) * march.sample(sources[loop], point, lane)
                    + share * march.sample(sources[loop], point + 1, lane);
            double gain =
                    (1 - early) * march.gain(loop, wiring.link(entry)) + fade * channels.gainExcess(runSlot, loop);
            add((1 - early) * x, gain(wiring.link(entry)));
            tangents.add(fade * x, excesses + loop);
            if (early != 0) {
                int next = schedule.link(loop, (slot + 1) % period);
                gain += early * march.gain(loop, next);
                add(early * x, gain(next));
            }
            if (point >= 0) {
                tangents.add(gain * (1 - share), ring + sources[loop] * ringPoints + wrapped(inRing + offset));
                tangents.add(gain * share, ring + sources[loop] * ringPoints + wrapped(inRing + offset + 1));
            }
        }
    }

    private int wrapped(int point) {
        return point < 0 ? point + ringPoints : point;
    }

    private int gain(int link) {
        return link < 0 ? SHUT : given.modulations()[link];
    }

    private void add(double factor, int row) {
        if (row != SHUT) {
            tangents.add(factor, row);
        }
    }
}
