package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.SignalLimits;
import org.fitdnn.internal.math.LeastSquares;

/**
 * All weights before the read-out as one list of unknowns: W_in, then slot by slot the bias and the modulations. So the weights
 * that act in one slot are neighbours.
 */
public final class InnerWeights {
    private final Schedule schedule;

    /** The number of each link's and each place's unknown. Those of W_in are its own entries'. */
    final int[] modulations;

    final int[] biases;
    private final int size;

    public InnerWeights(Schedule schedule) {
        this.schedule = schedule;
        modulations = new int[schedule.links()];
        biases = new int[schedule.neurons().size() * schedule.period()];
        int next = schedule.inputNodes() * (schedule.inputs() + 1);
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
        double[] unknowns = Arrays.copyOf(weights.input().data, size);
        IntStream.range(0, modulations.length)
                .forEach(link ->
                        unknowns[modulations[link]] = weights.modulations().get(link));
        IntStream.range(0, biases.length)
                .forEach(place -> unknowns[biases[place]] = weights.biases().get(place));
        return unknowns;
    }

    /** The inverse of {@link #of}, with a read-out of zeros. */
    public Parameters parameters(double[] unknowns) {
        Parameters weights = Parameters.zeros(schedule);
        Arrays.setAll(weights.input().data, i -> unknowns[i]);
        Arrays.setAll(weights.modulations().data, link -> unknowns[modulations[link]]);
        Arrays.setAll(weights.biases().data, place -> unknowns[biases[place]]);
        return weights;
    }

    /** Each is held to its anchor by the same leash, and to what the bench can set. */
    public List<LeastSquares.Prior> priors(Parameters anchors, double leash, SignalLimits limits) {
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
