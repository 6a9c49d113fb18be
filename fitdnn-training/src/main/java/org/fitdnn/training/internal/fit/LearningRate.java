package org.fitdnn.training.internal.fit;

import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/** The learning rate of each update. */
final class LearningRate {
    private final String kind;
    private final double rate;
    private final double rateScale;
    private final double warmupUpdates;
    private final long updates;

    LearningRate(Settings settings, long updates) {
        this.updates = updates;
        kind = settings.get(Options.SCHEDULE);
        rate = settings.get(Options.RATE);
        rateScale = settings.get(Options.RATE_SCALE);
        warmupUpdates = settings.get(Options.WARMUP) * updates;
    }

    /** η for update k, counted from 1. */
    double rate(long k) {
        double rising = k < warmupUpdates ? k / warmupUpdates : 1;
        return rising
                * switch (kind) {
                    case "inverse" -> Math.min(rate, rateScale / k);
                    case "cosine" -> rate * (1 + StrictMath.cos(Math.PI * (k - 1) / updates)) / 2;
                    default -> rate;
                };
    }
}
