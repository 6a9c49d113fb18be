package org.fitdnn.training.internal.setup;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Weights;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/**
 * Uniform random weights, with the radii of the authors' program: √(6 / (D/2 + M + 1)) for the input weights, and
 * √(6 / (D/2 + P + 1)) for the output and the hidden weights alike.
 */
public final class InitialWeights {
    private InitialWeights() {}

    /** Attempt 0 is a run's own start; later ones are its restarts. */
    public static Weights draw(Architecture shape, Settings settings, int attempt) {
        RandomStream random =
                new RandomStream(RandomStream.key(RandomStream.key(settings.get(Options.SEED), "weights"), attempt));
        double inputRadius =
                settings.get(Options.INPUT_GAIN) * Math.sqrt(6 / (shape.loops() / 2.0 + shape.inputs() + 1));
        double radius = Math.sqrt(6 / (shape.loops() / 2.0 + shape.outputs() + 1));
        Weights weights = Weights.zeros(shape);
        Arrays.setAll(weights.input().data, i -> inputRadius * random.nextDouble(-1, 1));
        double loopRadius = settings.get(Options.LOOP_GAIN) * radius;
        for (DMatrixRMaj layer : weights.modulations()) {
            Arrays.setAll(
                    layer.data,
                    i -> shape.links(i / shape.nodes(), i % shape.nodes()) ? loopRadius * random.nextDouble(-1, 1) : 0);
        }
        Arrays.setAll(weights.biases().data, i -> random.nextDouble(-radius, radius));
        Arrays.setAll(weights.output().data, i -> random.nextDouble(-radius, radius));
        return weights;
    }
}
