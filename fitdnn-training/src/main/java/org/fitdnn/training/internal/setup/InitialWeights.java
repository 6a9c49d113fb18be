package org.fitdnn.training.internal.setup;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.api.solver.SignalLimits;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/**
 * Uniform random weights, with the radii of the authors' program: √(6 / (D/2 + M + 1)) for the input weights, and
 * √(6 / (D/2 + P + 1)) for the output and the hidden weights alike.
 *
 * <p>A network that carries its state starts as a delay reservoir, whose memory fades slowly but surely: the loop that is
 * nearest to one period has a strong, even gain, and the others are nearly shut.
 */
public final class InitialWeights {
    private static final double RESERVOIR_GAIN = 0.8;
    private static final double NEARLY_SHUT = 0.05;
    private static final double RESERVOIR_BIAS = 0.5;
    private static final double RESERVOIR_OUTPUT = 0.05;

    private InitialWeights() {}

    /** Attempt 0 is a run's own start; later ones are its restarts. */
    public static Parameters draw(Schedule schedule, Settings settings, int attempt) {
        return inLab(random(schedule, settings, attempt), schedule, settings);
    }

    /**
     * A reservoir on a network's own loops, with the settings' two gains. If it carries its state, each loop has one even gain, and
     * all that lead into a neuron add up to that of the classic reservoir's one loop.
     *
     * @param shares for each loop, its gain beside the 1 that the loop nearest to one period starts with; or none
     */
    public static Parameters reservoir(
            ScheduledNetwork network, Settings settings, double biasGain, List<Double> shares, SignalLimits limits) {
        Schedule schedule = network.schedule();
        Parameters weights = random(schedule, settings, 0);
        CommonOps_DDRM.scale(biasGain, weights.biases());
        weights.output().zero();
        for (int k = 0; schedule.carry() && k < schedule.neurons().size(); k++) {
            int neuron = k;
            int ring = nearestToPeriod(schedule, neuron);
            double[] own = IntStream.range(0, schedule.loops().size())
                    .mapToDouble(loop -> schedule.loops().get(loop).to() != neuron
                            ? 0
                            : (loop == ring ? 1 : 0) + (shares.isEmpty() ? 0 : shares.get(loop)))
                    .toArray();
            double alpha = schedule.neurons().get(neuron).alpha();
            double peak = network.neurons().get(neuron) instanceof GeneralNeuron dynamic
                    ? Math.max(1, PeakGain.of(dynamic, alpha))
                    : 1 / alpha;
            double unit = settings.get(Options.LOOP_GAIN)
                    * RESERVOIR_GAIN
                    / peak
                    / Math.max(1, Arrays.stream(own).map(Math::abs).sum());
            schedule.forEachOpenSpan((loop, slots, link) -> {
                if (schedule.loops().get(loop).to() == neuron) {
                    Arrays.fill(weights.modulations().data, link, link + slots.length(), unit * own[loop]);
                }
            });
        }
        inLab(weights, schedule, settings);
        clip(weights.modulations().data, limits.leastGain(), limits.mostGain());
        clip(weights.biases().data, -limits.bias(), limits.bias());
        return weights;
    }

    private static void clip(double[] values, double least, double most) {
        Arrays.setAll(values, i -> Math.max(least, Math.min(most, values[i])));
    }

    private static Parameters random(Schedule schedule, Settings settings, int attempt) {
        RandomStream random =
                new RandomStream(RandomStream.key(RandomStream.key(settings.get(Options.SEED), "weights"), attempt));
        double halfLoops = schedule.loops().size() / 2.0 / schedule.neurons().size();
        double inputRadius = settings.get(Options.INPUT_GAIN) * Math.sqrt(6 / (halfLoops + schedule.inputs() + 1));
        double radius = Math.sqrt(6 / (halfLoops + schedule.outputs() + 1));
        double loopGain = settings.get(Options.LOOP_GAIN);
        boolean carry = schedule.carry();
        Parameters weights = Parameters.zeros(schedule);
        Arrays.setAll(weights.input().data, i -> inputRadius * random.nextDouble(-1, 1));
        drawModulations(schedule, weights.modulations(), loopGain * (carry ? NEARLY_SHUT : radius), random);
        if (carry) {
            closeRings(schedule, weights.modulations(), loopGain * RESERVOIR_GAIN);
        }
        BitSet driven = new BitSet();
        Arrays.stream(schedule.inputPlaces()).forEach(driven::set);
        double biasRadius = carry ? RESERVOIR_BIAS : radius;
        Arrays.setAll(
                weights.biases().data,
                place -> driven.get(place) && !carry ? 0 : random.nextDouble(-biasRadius, biasRadius));
        double outputRadius = carry ? RESERVOIR_OUTPUT : radius;
        Arrays.setAll(weights.output().data, i -> random.nextDouble(-outputRadius, outputRadius));
        return weights;
    }

    private static Parameters inLab(Parameters weights, Schedule schedule, Settings settings) {
        if (LabChoice.hasLab(settings)) {
            LabStart.adapt(weights, schedule, settings);
        }
        return weights;
    }

    /** Layer by layer, and loop by loop in each. */
    private static void drawModulations(
            Schedule schedule, DMatrixRMaj modulations, double radius, RandomStream random) {
        for (Span layer : schedule.layers()) {
            for (int loop = 0; loop < schedule.loops().size(); loop++) {
                for (int slot = layer.start(); slot < layer.end(); slot++) {
                    int link = schedule.link(loop, slot);
                    if (link >= 0) {
                        modulations.set(link, radius * random.nextDouble(-1, 1));
                    }
                }
            }
        }
    }

    /** At rest a first-order neuron amplifies by 1/α, so a slow one gets less. */
    private static void closeRings(Schedule schedule, DMatrixRMaj modulations, double gain) {
        List<Loop> loops = schedule.loops();
        for (int neuron = 0; neuron < schedule.neurons().size(); neuron++) {
            int ring = nearestToPeriod(schedule, neuron);
            schedule.forEachOpenSpan((loop, slots, link) -> {
                if (loop == ring) {
                    double alpha =
                            schedule.neurons().get(loops.get(loop).from()).alpha();
                    Arrays.fill(modulations.data, link, link + slots.length(), gain * Math.min(1, alpha));
                }
            });
        }
    }

    /** Of the loops into a neuron, the one nearest to T + 1 slots; or −1. */
    private static int nearestToPeriod(Schedule schedule, int neuron) {
        List<Loop> loops = schedule.loops();
        return IntStream.range(0, loops.size())
                .filter(loop -> loops.get(loop).to() == neuron)
                .boxed()
                .min(Comparator.comparingDouble(loop -> Math.abs(loops.get(loop).delay() - schedule.period() - 1)))
                .orElse(-1);
    }
}
