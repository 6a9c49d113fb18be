package org.fitdnn.api.network;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.fitdnn.api.plugin.Names;

/** The function from the scores W_out [x; 1] to the output ŷ, with its loss. The output error is always ŷ − y. */
public enum OutputMap {
    /** Class probabilities, with the cross-entropy loss. */
    SOFTMAX,
    /** Clipped to [0, 1], with the loss ½ Σ (ŷ − y)². As in the paper, the error passes through the clip. */
    CLIP,
    /** Unchanged, with the loss ½ Σ (ŷ − y)². */
    LINEAR;

    public static OutputMap named(String label) {
        return Names.find("output", label, List.of(values()), OutputMap::label);
    }

    /** The name in files. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public double[] apply(double[] scores) {
        double shift = this == SOFTMAX ? logSumExp(scores) : 0;
        return Arrays.stream(scores)
                .map(score -> switch (this) {
                    case SOFTMAX -> StrictMath.exp(score - shift);
                    case CLIP -> Math.min(1, Math.max(0, score));
                    case LINEAR -> score;
                })
                .toArray();
    }

    public double loss(double[] scores, double[] target) {
        double shift = this == SOFTMAX ? logSumExp(scores) : 0;
        double[] output = apply(scores);
        double loss = 0;
        for (int p = 0; p < scores.length; p++) {
            double error = output[p] - target[p];
            loss += this == SOFTMAX ? target[p] * (shift - scores[p]) : error * error / 2;
        }
        return loss;
    }

    private static double logSumExp(double[] scores) {
        double largest = Arrays.stream(scores).max().orElse(0);
        return largest
                + StrictMath.log(Arrays.stream(scores)
                        .map(score -> StrictMath.exp(score - largest))
                        .sum());
    }
}
