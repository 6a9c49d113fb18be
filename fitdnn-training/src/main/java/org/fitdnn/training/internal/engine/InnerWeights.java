package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.SignalLimits;
import org.fitdnn.internal.math.LeastSquares;

/**
 * All weights before the read-out as one list of unknowns: W_in row by row, then slot by slot the bias and the modulations. So the weights
 * that act in one slot are neighbours.
 */
public final class InnerWeights {
    final Schedule schedule;
    private final SignalLimits limits;

    /** The columns of W_in that are unknowns. Its bias is left as it is wherever b can do the same. */
    final int columns;

    /** The number of each link's and each place's unknown. */
    final int[] modulations;

    final int[] biases;
    private final int size;

    public InnerWeights(Schedule schedule, SignalLimits limits) {
        this.limits = limits;
        columns = schedule.inputs()
                + (schedule.inputMap() == InputMap.IDENTITY && Double.isInfinite(limits.bias()) ? 0 : 1);
        this.schedule = schedule;
        modulations = new int[schedule.links()];
        biases = new int[schedule.neurons().size() * schedule.period()];
        int next = schedule.inputNodes() * columns;
        for (int slot = 0; slot < schedule.period(); slot++) {
            for (int place = slot; place < biases.length; place += schedule.period()) {
                biases[place] = next++;
            }
            for (int loop = 0; loop < schedule.loops().size(); loop++) {
                if (schedule.link(loop, slot) >= 0) {
                    modulations[schedule.link(loop, slot)] = next++;
                }
            }
        }
        size = next;
    }

    public int size() {
        return size;
    }

    public double[] of(Parameters weights) {
        double[] unknowns = new double[size];
        IntStream.range(0, schedule.inputNodes() * columns)
                .forEach(i -> unknowns[i] = weights.input().get(i / columns, i % columns));
        IntStream.range(0, modulations.length)
                .forEach(link ->
                        unknowns[modulations[link]] = weights.modulations().get(link));
        IntStream.range(0, biases.length)
                .forEach(place -> unknowns[biases[place]] = weights.biases().get(place));
        return unknowns;
    }

    /** The inverse of {@link #of}. The other weights are as given. */
    public Parameters parameters(double[] unknowns, Parameters others) {
        Parameters weights = others.copy();
        IntStream.range(0, schedule.inputNodes() * columns)
                .forEach(i -> weights.input().set(i / columns, i % columns, unknowns[i]));
        Arrays.setAll(weights.modulations().data, link -> unknowns[modulations[link]]);
        Arrays.setAll(weights.biases().data, place -> unknowns[biases[place]]);
        return weights;
    }

    /** Each is held to its anchor by the same leash, and to what the bench can set. */
    public List<LeastSquares.Prior> priors(Parameters anchors, double leash) {
        double[] at = of(anchors);
        LeastSquares.Prior[] priors = Arrays.stream(at)
                .mapToObj(anchor -> new LeastSquares.Prior(anchor, leash))
                .toArray(LeastSquares.Prior[]::new);
        for (int i : modulations) {
            priors[i] = new LeastSquares.Prior(at[i], leash, (float) limits.leastGain(), (float) limits.mostGain());
        }
        for (int i : biases) {
            priors[i] = new LeastSquares.Prior(at[i], leash, (float) -limits.bias(), (float) limits.bias());
        }
        return List.of(priors);
    }
}
