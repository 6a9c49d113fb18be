package org.fitdnn.hardware;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.internal.math.LeastSquares;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.LabChoice;

/**
 * A stand-in for the instruments, to rehearse with. It is drawn within a lab's errors, which it does not tell. Its oscilloscope
 * triggers early, has a clock of its own, and adds the lab's noise. Its equations are those of the twin, so a real bench will
 * fit less well.
 */
public final class SimulatedBench implements Function<Map<String, double[]>, Capture> {
    private static final int SUBSTEPS = 24;
    private static final int STRETCH = 4096;

    /** The simulated oscilloscope has no low-pass, so it samples this much faster than the generator, to resolve a slot's kink. */
    private static final double OVERSAMPLING = 6.15;

    private static final double MOST_EARLY_SLOTS = 200;
    private static final double CLOCK_ERROR = 5e-5;

    private final Fitdnn fitdnn;
    private final Model model;
    private final Lab lab;
    private final double clock;
    private final RandomStream random;

    /** The same lab and serial number give the same bench. The model only says in which units it is solved. */
    public SimulatedBench(Fitdnn fitdnn, Model model, Lab stated, int serial) {
        this.fitdnn = fitdnn;
        this.model = model;
        random = new RandomStream(RandomStream.key(serial, "simulated bench"));
        lab = drawn(stated, Lab.Figure::error);
        clock = 1 + CLOCK_ERROR * random.nextGaussian();
    }

    private Lab drawn(Lab from, ToDoubleFunction<Lab.Figure> sigma) {
        LabUnknowns unknowns = new LabUnknowns(from);
        return unknowns.labWith(unknowns.entries.stream()
                .mapToDouble(entry -> {
                    LeastSquares.Prior known = entry.unknown().prior();
                    double value = known.anchor() + sigma.applyAsDouble(entry.stated()) * random.nextGaussian();
                    return Math.max(
                            (known.least() + known.anchor()) / 2, Math.min((known.most() + known.anchor()) / 2, value));
                })
                .toArray());
    }

    /** The truth, against which a fit can be held. */
    public Lab lab() {
        return lab;
    }

    /** Plays {@link Playback#volts} from rest. Each call meets new noise and drift. */
    @Override
    public Capture apply(Map<String, double[]> volts) {
        Model bench = Labs.moved(fitdnn, model, drawn(lab, Lab.Figure::drift));
        OperatingPoint point = LabChoice.pointOf(bench);
        int each = lab.samplesPerSlot();
        List<double[]> signals = Playback.signals(
                lab,
                point,
                IntStream.rangeClosed(0, lab.loops().size())
                        .mapToObj(channel -> Objects.requireNonNull(volts.get(Playback.nameOf(channel))))
                        .map(samples -> IntStream.range(0, samples.length / each)
                                .mapToDouble(slot -> samples[(slot + 1) * each - 1])
                                .toArray())
                        .toList());
        int slots = signals.get(0).length;
        Solver solver = fitdnn.configure(
                        bench,
                        Settings.defaults().with(Options.SOLVER, "trapezoid").with(Options.SUBSTEPS, SUBSTEPS))
                .solver();
        double perSlot = OVERSAMPLING * Math.max(2, Math.min(8, each));
        double early = random.nextDouble(0, MOST_EARLY_SLOTS);
        double[] recorded = new double[(int) ((slots + early) * perSlot)];
        History history = History.rest(bench.scheduled());
        for (int from = 0, sample = 0; from < slots; from += STRETCH) {
            int to = Math.min(slots, from + STRETCH);
            ScheduleSolution solution =
                    solver.run(Playback.equation(bench, signals, from, to).after(history));
            for (; sample < recorded.length && sample / perSlot - early <= to; sample++) {
                recorded[sample] = point.output(solution.xAt(0, Math.max(0, sample / perSlot - early - from)));
            }
            history = solution.history();
        }
        return Capture.of(onScreen(recorded), clock * lab.slotSeconds() / perSlot);
    }

    private double[] onScreen(double[] output) {
        double noise = value("scope.noise", 0);
        double low = value("scope.range.1", Double.NEGATIVE_INFINITY);
        double high = value("scope.range.2", Double.POSITIVE_INFINITY);
        double step = lab.figure("scope.bits")
                .map(bits -> (high - low) / (Math.pow(2, bits.value()) - 1))
                .orElse(0.0);
        return Arrays.stream(output)
                .map(volts -> Math.max(low, Math.min(high, volts + noise * random.nextGaussian())))
                .map(volts -> step > 0 ? low + step * Math.rint((volts - low) / step) : volts)
                .toArray();
    }

    private double value(String key, double otherwise) {
        return lab.figure(key).map(Lab.Figure::value).orElse(otherwise);
    }
}
