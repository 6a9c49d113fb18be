package org.fitdnn.hardware;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.internal.math.LeastSquares;
import org.fitdnn.training.Model;

/**
 * A lab's twin, fitted to a recording of a playback. Beside the {@link LabUnknowns}, the fit finds where the playback starts, the
 * oscilloscope's clock, and any offset of its screen.
 */
final class TwinFit {
    /** So many slots fix a few tens of unknowns well beyond what the equations are good for. */
    private static final int FITTED_SLOTS = 3000;

    private static final int MOST_STEPS = 12;

    /** A twin that was fitted to an earlier capture need only follow the drift. */
    private static final int FOLLOWING_STEPS = 1;

    private static final double GRID_SLOTS = 0.5;
    private static final int MOST_GRID_POINTS = 16;

    /** An offset below this share of the spread cannot be told from the device's own faults, and is left in the nodes. */
    private static final double LEAST_OFFSET = 0.1;

    private final Fitdnn fitdnn;
    private final Playback playback;

    private final LabUnknowns unknowns;
    private final int threads;
    private final int count;
    private final int from;
    private final int to;

    /** The twins that have been tried, by their values. */
    private final Map<List<Double>, Trial> trials = new ConcurrentHashMap<>();

    final Twin twin;
    final Lab lab;
    final Placement placement;
    final List<Measurement.Estimate> estimates;
    final Optional<String> clipping;

    /** What the oscilloscope adds to the output. */
    final double offset;

    /** The share of the squared misfit that is not noise. */
    final double structure;

    /** The misfit of the twin as it was exported, in the slots that were fitted. */
    final double misfitBefore;

    /** The fitted twin's output in every slot. */
    final double[] output;

    /** The fit starts from the playback's lab. The stated one has the values and errors that were known beforehand. */
    TwinFit(Fitdnn fitdnn, Playback playback, Capture capture, Lab stated, int threads) {
        this.threads = threads;
        this.fitdnn = fitdnn;
        this.playback = playback;
        twin = new Twin(fitdnn, playback);
        unknowns = new LabUnknowns(stated);
        count = unknowns.entries.size();
        double[] before = twin.roughOutput(playback.model(), playback.slots());
        Finder finder = new Finder(playback, capture, before);
        Placement found = finder.find();
        clipping = finder.clipping(found);

        // The lead is left out if it can be, since a real bench does not start from rest.
        from = Math.max(
                Math.max(found.firstSlot(), Playback.BURST_SLOTS),
                Math.min(playback.firstSlot(0), playback.endSlot() - FITTED_SLOTS));
        to = Math.min(playback.endSlot(), from + FITTED_SLOTS);
        double[] measured = found.nodes(from, to);
        double spread = SignalFit.spread(measured);
        double[] start = Arrays.copyOf(unknowns.valuesIn(playback.lab()), count + 3);
        start[count + 2] = IntStream.range(from, to)
                .mapToDouble(slot -> measured[slot - from] - before[slot])
                .average()
                .orElseThrow();
        boolean shifted = Math.abs(start[count + 2]) > LEAST_OFFSET * spread;
        boolean following = !Arrays.equals(unknowns.valuesIn(stated), Arrays.copyOf(start, count));
        int steps = following ? FOLLOWING_STEPS : MOST_STEPS;
        SignalFit fit = problem(found, spread);
        double[] best = shifted ? fit.solve(following ? start : searched(fit, start), steps) : start;
        if (!shifted || Math.abs(best[count + 2]) < LEAST_OFFSET * spread) {
            fit = problem(found, 0);
            best = Arrays.copyOf(best, count + 2);
            best = fit.solve(following || shifted ? best : searched(fit, best), steps);
        }
        offset = offsetIn(best);
        misfitBefore = SignalFit.misfit(
                Arrays.stream(measured).map(volts -> volts - offset).toArray(),
                trial(start).output(false));
        structure = SignalFit.structure(
                trial(best).output(false),
                residuals(found, best, false),
                playback.stride(),
                playback.lab().loops().stream()
                        .mapToInt(loop ->
                                (int) (loop.seconds().value() / playback.lab().slotSeconds()))
                        .flatMap(lag -> IntStream.of(lag, lag + 1)));
        double[] values = best;
        double[] errors = fit.errors(best, structure);
        estimates = IntStream.range(0, count)
                .mapToObj(i -> estimate(unknowns.entries.get(i), values[i], errors[i]))
                .toList();
        lab = unknowns.labWith(values, errors);
        output = twin.output(Labs.moved(fitdnn, playback.model(), lab), playback.slots());
        placement = placed(found, best).followed(output, (from + to) / 2, to - from);
    }

    /** An offset is looked for if it has some room. */
    private SignalFit problem(Placement found, double offsetRoom) {
        List<SignalFit.Unknown> all = new ArrayList<>();
        unknowns.entries.forEach(entry -> all.add(entry.unknown()));
        all.addAll(Placement.unknowns(to - from));
        if (offsetRoom > 0) {
            all.add(new SignalFit.Unknown(new LeastSquares.Prior(0, 10 * offsetRoom), offsetRoom / 100));
        }
        return new SignalFit(at -> residuals(found, at, false), at -> residuals(found, at, true), all, threads);
    }

    private double[] searched(SignalFit fit, double[] start) {
        double spacing = GRID_SLOTS * playback.lab().slotSeconds();
        double[] best = start;
        for (int i = 0; i < count; i++) {
            LabUnknowns.Entry entry = unknowns.entries.get(i);
            if (entry.isDelay()) {
                best = fit.searched(best, i, spacing, (int)
                        Math.min(MOST_GRID_POINTS, 3 * entry.stated().error() / spacing));
            }
        }
        return best;
    }

    private double offsetIn(double[] at) {
        return at.length > count + 2 ? at[count + 2] : 0;
    }

    private Placement placed(Placement found, double[] at) {
        return found.moved((from + to) / 2, at[count], at[count + 1]);
    }

    /** A twin, and its output in the slots that are fitted. Each is solved once, when it is asked for. */
    private final class Trial {
        private final Model model;
        private final Map<Boolean, double[]> outputs = new ConcurrentHashMap<>();

        Trial(double[] at) {
            model = Labs.moved(fitdnn, playback.model(), unknowns.labWith(at));
        }

        double[] output(boolean roughly) {
            return outputs.computeIfAbsent(
                    roughly,
                    any -> Arrays.copyOfRange(
                            roughly ? twin.roughOutput(model, to) : twin.output(model, to), from, to));
        }
    }

    private Trial trial(double[] at) {
        return trials.computeIfAbsent(Arrays.stream(at, 0, count).boxed().toList(), values -> new Trial(at));
    }

    private double[] residuals(Placement found, double[] at, boolean roughly) {
        double[] model = trial(at).output(roughly);
        double[] residuals = placed(found, at).nodes(from, to);
        Arrays.setAll(residuals, i -> residuals[i] - offsetIn(at) - model[i]);
        return residuals;
    }

    private Measurement.Estimate estimate(LabUnknowns.Entry entry, double value, double error) {
        String key = entry.key();
        String name = key.substring(key.lastIndexOf('.') + 1);
        String unit = key.startsWith("parameters.")
                ? playback.lab().device().parameters().stream()
                        .filter(each -> each.quantity().name().equals(name))
                        .findFirst()
                        .orElseThrow()
                        .quantity()
                        .unit()
                : Map.of("delay", "s", "skew", "s", "bandwidth", "Hz").getOrDefault(name, "");
        String label = key.startsWith("loops.")
                ? name + " of "
                        + playback.lab().loops().get(LabUnknowns.loopOf(key)).name()
                : name;
        return new Measurement.Estimate(key, label, unit, entry.stated(), new Lab.Figure(value, error));
    }
}
