package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.network.ReadTiming;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Tangents;
import org.fitdnn.internal.kernels.DelayLine;
import org.fitdnn.internal.kernels.Reals;
import org.fitdnn.solvers.internal.engine.Engine;
import org.fitdnn.solvers.internal.engine.Lanes;
import org.fitdnn.solvers.internal.engine.Wiring;
import org.jspecify.annotations.Nullable;

/**
 * The marching engine: takes the neurons through time in equal steps, and the errors back. It follows any neuron, any
 * delay and any {@link Circuit}. It forms a for a whole stretch of points at once: a slot, or less if a delay is shorter.
 *
 * <p>The tape holds a row of x, and one of a, for each neuron, slot and point, after as many slots of history as the loops reach back.
 */
final class March extends Engine {
    /** No network means a state this large: it is running away. */
    private static final double RUNAWAY = 1e12;

    final int substeps;
    private final int slotLength;
    private final Stepper[] steppers;
    final Channels channels;
    private final Wiener noise;
    private final Reals a;
    private final Reals level;
    private final Reals drifts;
    private final double[] leaks;
    final Readings readings;
    private final ReadTiming[] timings;
    private final Map<Boolean, Wiring> wirings = new HashMap<>();
    Wiring wiring;

    @Nullable
    DelayLines delays;

    private DelayLine[] lines = new DelayLine[0];

    /** Where the gains are early, these add what comes before its slot. */
    private DelayLine[] earlyLines = new DelayLine[0];

    /** By loop: before this slot of the run it delivers nothing, since it reaches back into a history that is 0. */
    private final int[] silentUntil;

    private int longestStretch = 1;
    private Reals x;
    private Reals activations;
    private Reals xError;
    private int reach;
    private int neuronLength;

    /** Without {@code noisy}, any process noise is left out. */
    March(Lanes lanes, int substeps, IntFunction<Stepper> steppers, boolean noisy) {
        super(lanes);
        this.substeps = substeps;
        this.steppers = IntStream.range(0, neurons).mapToObj(steppers).toArray(Stepper[]::new);
        slotLength = (substeps + 1) * width;
        channels = new Channels(lanes, substeps);
        noise = new Wiener(lanes, substeps, noisy);
        a = lanes.rows(substeps + 1);
        drifts = lanes.rows(lanes.periods());
        level = lanes.rows(1);
        leaks = new double[schedule.loops().size()];
        silentUntil = new int[leaks.length];
        readings = new Readings(lanes, substeps);
        timings = new ReadTiming[neurons];
        wiring = wiring(false);
        x = lanes.rows(0);
        activations = x;
        xError = x;
    }

    private Wiring wiring(boolean shutToo) {
        return wirings.computeIfAbsent(shutToo, all -> new Wiring(schedule, all));
    }

    private int at(int neuron, int slot) {
        return neuron * neuronLength + (reach + slot) * slotLength;
    }

    @Override
    protected void start(History history) {
        Arrays.setAll(timings, neuron -> ReadTiming.of(lanes.network().neurons().get(neuron), circuit, leaks.length));
        Arrays.setAll(leaks, circuit::leak);
        channels.start(circuit, history);
        wiring = wiring(channels.lags() || Arrays.stream(leaks).anyMatch(leak -> leak != 0));
        DelayLines delays = new DelayLines(schedule, circuit, substeps, neuron -> timings[neuron].jumps());
        this.delays = delays;
        if (delays.reach > reach) {
            reach = delays.reach + 1;
            // One more row lets the last point be read as lying before another.
            x = lanes.rows(((reach + (double) lanes.periods() * period) * (substeps + 1) + 1) * neurons);
            neuronLength = x.length() / neurons;
            activations = x.like(x.length());
        }
        lines = delays.on(neuronLength, width, channels.gainFades());
        earlyLines = channels.nextJump().length == 0
                ? new DelayLine[0]
                : delays.on(neuronLength, width, channels.nextJump());
        Arrays.stream(earlyLines).forEach(DelayLine::withoutTarget);
        longestStretch = delays.stretch;
        Arrays.setAll(
                silentUntil,
                loop -> history.isRest() && history.x(schedule.loops().get(loop).from(), -1, 1) == 0
                        ? delays.slotsBeforeEcho(loop)
                        : 0);
        for (int neuron = 0; neuron < neurons; neuron++) {
            steppers[neuron].start(history.state(neuron));
            x.fill(at(neuron, -reach), reach * slotLength, history.x(neuron, -1, 1));
            for (int slot = -delays.reach; slot < 0 && !history.isRest(); slot++) {
                for (int q = 0; q <= substeps; q++) {
                    x.fill(at(neuron, slot) + q * width, width, history.x(neuron, slot, (double) q / substeps));
                }
            }
        }
    }

    @Override
    protected void goOn(int slotsRun) {
        Arrays.fill(silentUntil, 0);
        for (int neuron = 0; neuron < neurons; neuron++) {
            steppers[neuron].goOn();
            x.copy(at(neuron, -reach), x, at(neuron, slotsRun - reach), reach * slotLength);
        }
    }

    @Override
    protected void forward() {
        for (int p = 0; p < periods; p++) {
            noise.draw(circuit, samples[p], active);
            for (int lane = 0; lane < active; lane++) {
                drifts.set(p * width + lane, circuit.drift(samples[p][lane]));
            }
            for (int slot = 0; slot < period; slot++) {
                if (!advance(p, slot)) {
                    requireBounded(p * period, slot);
                    throw runaway(p * period + slot);
                }
            }
            requireBounded(p * period, period);
            readings.take(p, circuit, timings, samples[p], active, x, at(0, p * period), neuronLength, readouts);
        }
    }

    private boolean advance(int inPeriod, int slot) {
        int runSlot = inPeriod * period + slot;
        for (int neuron = 0, place = slot; channels.lags() && neuron < neurons; neuron++, place += period) {
            channels.playLevel(runSlot, neuron, drives, driveAt(inPeriod, place), biases[place]);
            for (int entry = wiring.first(place); entry < wiring.first(place + 1); entry++) {
                channels.playGain(runSlot, wiring.loop(entry), target(entry));
            }
        }
        boolean sound = true;
        for (int q = 0; sound && q <= substeps; q += longestStretch) {
            for (int neuron = 0; neuron < neurons; neuron++) {
                Stepper.Stretch stretch = stretch(neuron, runSlot, q);
                activate(neuron, inPeriod, slot, q, stretch.points());
                activations.copy(stretch.at(), a, 0, stretch.points() * width);
                sound &= steppers[neuron].advance(
                        stretch, a, noise.kicks(neuron * period + slot, q, stretch.points()), x);
            }
        }
        return sound;
    }

    /** One sum over all these slots is quicker than one for each, which is then needed only to name the first. */
    private void requireBounded(int firstSlot, int slots) {
        boolean bounded = true;
        for (int neuron = 0; neuron < neurons; neuron++) {
            bounded &= Math.abs(x.total(at(neuron, firstSlot), slots * slotLength)) < RUNAWAY;
        }
        for (int i = 0; !bounded && i < slots * neurons; i++) {
            if (!(Math.abs(x.total(at(i % neurons, firstSlot + i / neurons + 1) - width, width)) < RUNAWAY)) {
                throw runaway(firstSlot + i / neurons);
            }
        }
    }

    private NumericalException runaway(int slot) {
        return ScheduleEquation.failureAt(
                schedule,
                slot,
                1,
                "the state runs away at " + substeps
                        + " substeps. If the neuron is stiff, try --solver trapezoid or more --substeps; otherwise smaller weights, or a bounded neuron");
    }

    private double target(int entry) {
        return gain(wiring.loop(entry), wiring.link(entry));
    }

    /** What a loop is set to where it has this link, or −1. */
    double gain(int loop, int link) {
        return link < 0 ? leaks[loop] : modulations[link];
    }

    private Stepper.Stretch stretch(int neuron, int runSlot, int q) {
        return new Stepper.Stretch(
                runSlot * (substeps + 1) + q,
                q,
                Math.min(longestStretch, substeps + 1 - q),
                active,
                at(neuron, runSlot) + q * width);
    }

    /** The line of an entry, set to its gain in a slot. */
    private DelayLine line(int entry, int runSlot) {
        return lines[wiring.loop(entry)].at(target(entry), channels.gainExcess(runSlot, wiring.loop(entry)));
    }

    private int nextLink(int entry, int slot) {
        return schedule.link(wiring.loop(entry), (slot + 1) % period);
    }

    private DelayLine earlyLine(int entry, int slot) {
        return earlyLines[wiring.loop(entry)].at(0, gain(wiring.loop(entry), nextLink(entry, slot)) - target(entry));
    }

    /** a = J + b + Σ M_d x(t − τ_d) at some points. */
    private void activate(int neuron, int inPeriod, int slot, int q, int points) {
        int place = neuron * period + slot;
        int runSlot = inPeriod * period + slot;
        level.repeat(0, 1, drives, driveAt(inPeriod, place), width, biases[place]);
        level.add(0, 1, drifts, inPeriod * width, width);
        a.repeat(0, points, level, 0, width, 0);
        channels.addLevelLag(runSlot, q, points, neuron, a);
        for (int entry = wiring.first(place), end = wiring.first(place + 1); entry < end; entry++) {
            if (runSlot >= silentUntil[wiring.loop(entry)]) {
                a.feed(line(entry, runSlot), q, points, x, at(neuron, runSlot));
                if (earlyLines.length > 0) {
                    a.feed(earlyLine(entry, slot), q, points, x, at(neuron, runSlot));
                }
            }
        }
    }

    @Override
    protected void backward(Reals readoutErrors, Reals driveErrors, double[] modulationErrors, double[] biasErrors) {
        xError = xError.length() == x.length() ? xError : x.like(x.length());
        xError.fill(0, xError.length(), 0);
        channels.startBackward();
        for (int p = periods - 1; p >= 0; p--) {
            readings.takeBack(p, readoutErrors, xError);
            for (int slot = period - 1; slot >= 0; slot--) {
                for (int q = substeps - substeps % longestStretch; q >= 0; q -= longestStretch) {
                    for (int neuron = 0; neuron < neurons; neuron++) {
                        retreat(neuron, p, slot, q, modulationErrors);
                    }
                }
                for (int neuron = 0, place = slot; neuron < neurons; neuron++, place += period) {
                    Reals levelError = channels.finishLevel(neuron);
                    driveErrors.add(driveAt(p, place), 1, levelError, 0, width);
                    biasErrors[place] += levelError.total(0, width);
                    for (int entry = wiring.first(place); entry < wiring.first(place + 1); entry++) {
                        addIfOpen(modulationErrors, wiring.link(entry), channels.finishGain(wiring.loop(entry)));
                    }
                }
            }
        }
    }

    private void retreat(int neuron, int inPeriod, int slot, int q, double[] modulationErrors) {
        int place = neuron * period + slot;
        int runSlot = inPeriod * period + slot;
        Stepper.Stretch stretch = stretch(neuron, runSlot, q);
        a.recall(0, activations, stretch.at(), stretch.points() * width);
        steppers[neuron].retreat(stretch, a, xError);
        channels.addLevelError(q, stretch.points(), neuron, a);
        for (int entry = wiring.first(place), end = wiring.first(place + 1); entry < end; entry++) {
            if (runSlot >= silentUntil[wiring.loop(entry)]) {
                DelayLine line = line(entry, runSlot);
                a.feedBack(line, q, stretch.points(), x, at(neuron, runSlot), xError);
                channels.addGainError(wiring.loop(entry), line);
                if (earlyLines.length > 0) {
                    DelayLine early = earlyLine(entry, slot);
                    a.feedBack(early, q, stretch.points(), x, at(neuron, runSlot), xError);
                    addIfOpen(modulationErrors, nextLink(entry, slot), early.excessError());
                    addIfOpen(modulationErrors, wiring.link(entry), -early.excessError());
                }
            }
        }
    }

    private static void addIfOpen(double[] modulationErrors, int link, double error) {
        if (link >= 0) {
            modulationErrors[link] += error;
        }
    }

    @Override
    protected void tangents(int lane, Tangents tangents, Tangents.Ends ends) {
        new MarchTangents(this, steppers, lane, tangents, ends).run();
    }

    /** x at a point, counted through the run. */
    double sample(int neuron, int point, int lane) {
        return x.get(at(neuron, 0) + point * width + lane);
    }

    /** The same for a. */
    double activation(int neuron, int point, int lane) {
        return activations.get(at(neuron, 0) + point * width + lane);
    }

    /** The point that lies at an index of a neuron's tape. */
    int pointAt(int neuron, int index) {
        return Math.floorDiv(index - at(neuron, 0), width);
    }

    @Override
    protected double x(int neuron, int slot, double fraction, int lane) {
        double steps = Readings.stepsInto(fraction, substeps);
        int at = at(neuron, slot) + ((int) steps) * width + lane;
        double share = steps - (int) steps;
        return share == 0 ? x.get(at) : x.get(at) + share * (x.get(at + width) - x.get(at));
    }

    @Override
    protected Reals endActivation(int neuron, int slot) {
        a.copy(0, activations, at(neuron, slot + 1) - width, width);
        return a;
    }

    @Override
    protected double[] endState(int neuron) {
        return steppers[neuron].endState(x(neuron, slots() - 1, 1, 0));
    }
}
