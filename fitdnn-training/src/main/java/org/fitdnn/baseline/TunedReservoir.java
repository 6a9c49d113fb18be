package org.fitdnn.baseline;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.engine.BackToBack;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.fit.Refit;
import org.fitdnn.training.internal.setup.InitialWeights;
import org.fitdnn.training.internal.setup.Numerics;
import org.fitdnn.training.internal.setup.PluginResolver;

/**
 * A reservoir on a network's own neuron, loops and hardware: a random input mask, random biases, one even gain for each loop, and
 * a ridge read-out. Its gains are found on held-out steps, by a grid and then a pattern search.
 */
final class TunedReservoir {
    private static final double[] INPUT_GAINS = {0.01, 0.05, 0.2, 1};
    private static final double[] LOOP_GAINS = {0.4, 0.8, 1, 1.2};

    /** The places in a point: the logarithms of two gains, the loops' gain, and then each loop's share in it. */
    private static final int INPUT = 0;

    private static final int BIAS = 1;
    private static final int LOOP = 2;
    private static final int SHARES = 3;

    /** More loops than this keep the shares of the classic reservoir. */
    private static final int MOST_SHARES = 12;

    private static final int MOST_TRIES = 100;
    private static final int HALVINGS = 3;
    private static final int SEARCH_STEPS = 6000;
    private static final int FINAL_STEPS = 40_000;

    private final Model network;
    private final Dataset train;
    private final ThreadTeam team;

    /** On the hardware that the network was trained on, and so across random devices unless one was named. */
    private final Solver solver;

    private final Refit search;
    private final Map<List<Double>, Double> losses = new HashMap<>();
    private List<Double> best;

    TunedReservoir(Fitdnn fitdnn, Model network, Dataset train, ThreadTeam team) {
        this.network = network;
        this.train = train;
        this.team = team;
        Settings settings = network.settings();
        Hardware hardware = fitdnn.hardware(settings);
        Numerics numerics = new Numerics(
                new PluginResolver(fitdnn.catalog()),
                network.schedule(),
                network.scheduled().neurons(),
                Settings.defaults());
        solver = BackToBack.sideBySide(numerics.onSpecimen(
                numerics.solver(settings, hardware).plugin(), settings, hardware, settings.get(Options.DEVICE)));
        search = new Refit(network, train, SEARCH_STEPS, team);
        int loops = network.schedule().loops().size();
        best = Collections.nCopies(
                SHARES + (network.schedule().carry() && loops > 1 && loops <= MOST_SHARES ? loops : 0), 0.0);
    }

    /** With its read-out fitted on the whole training part. */
    Model tune() {
        for (double input : INPUT_GAINS) {
            for (double loop : LOOP_GAINS) {
                improves(with(with(best, INPUT, Math.log(input)), LOOP, loop));
            }
        }
        for (int halvings = 0; halvings < HALVINGS; halvings++) {
            // Each length of step gets its part of the tries.
            int most = MOST_TRIES * (halvings + 2) / (HALVINGS + 1);
            boolean moved = true;
            while (moved && losses.size() < most) {
                moved = sweep(Math.scalb(1.0, -halvings));
            }
        }
        Refit whole = new Refit(network, train, FINAL_STEPS, team);
        // A solver chooses its resolution by the read-out too, so the last fit starts from one.
        return whole.apply(whole.apply(at(best))).withSolver(network.solver());
    }

    /** Goes along each coordinate for as long as that helps. */
    private boolean sweep(double scale) {
        List<Double> before = best;
        for (int i = best.size() - 1; i >= 0; i--) {
            double step = scale * (i < LOOP ? 1 : i == LOOP ? 0.15 : 0.5);
            step = improves(with(best, i, best.get(i) + step)) ? step : -step;
            boolean helped = true;
            while (helped && losses.size() < MOST_TRIES) {
                helped = improves(with(best, i, best.get(i) + step));
            }
        }
        return !best.equals(before);
    }

    private static List<Double> with(List<Double> point, int place, double value) {
        List<Double> moved = new ArrayList<>(point);
        moved.set(place, Math.rint(value * 1e6) / 1e6 + 0.0);
        return moved;
    }

    private boolean improves(List<Double> point) {
        boolean better =
                losses.computeIfAbsent(point, this::loss) < losses.getOrDefault(best, Double.POSITIVE_INFINITY);
        best = better ? point : best;
        return better;
    }

    private double loss(List<Double> point) {
        try {
            return search.loss(at(point));
        } catch (NumericalException diverged) {
            return Double.POSITIVE_INFINITY;
        }
    }

    private Model at(List<Double> point) {
        Settings gains = network.settings()
                .with(Options.INPUT_GAIN, Math.exp(point.get(INPUT)))
                .with(Options.LOOP_GAIN, Math.max(0, point.get(LOOP)));
        Parameters weights = InitialWeights.reservoir(
                network.scheduled(),
                gains,
                Math.exp(point.get(BIAS)),
                point.subList(SHARES, point.size()),
                solver.limits());
        return network.withScheduled(network.scheduled().withParameters(weights))
                .withSolver(solver);
    }

    /** The gains of the tuned model, in words. */
    String describe(Model tuned) {
        DMatrixRMaj gains = tuned.scheduled().parameters().modulationsBySlot(tuned.schedule());
        String loops = tuned.schedule().carry() && gains.numRows <= MOST_SHARES
                ? "loop gains "
                        + IntStream.range(0, gains.numRows)
                                .mapToObj(loop -> String.format(Locale.ROOT, "%.2f", gains.get(loop, 0)))
                                .collect(Collectors.joining(" "))
                : String.format(Locale.ROOT, "loop gain %.2f", best.get(LOOP));
        return String.format(
                Locale.ROOT,
                "input gain %.2g, bias gain %.2g, %s",
                Math.exp(best.get(INPUT)),
                Math.exp(best.get(BIAS)),
                loops);
    }
}
