package org.fitdnn.training.internal.setup;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.Span;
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
