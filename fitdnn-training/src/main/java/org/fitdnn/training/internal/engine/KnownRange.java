package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.fitdnn.training.Model;

/** The range of the true steps that a stream was fed, which a sound forecast keeps to. */
final class KnownRange {
    /** New extremes are natural, so a value is outside only beyond this share of the range's width. */
    private static final double MARGIN = 0.1;

    /** Fewer steps may show only a part of the range, so the training's mean and spread widen it. */
    private static final int AMPLE_STEPS = 500;

    private static final double USUAL_SPREADS = 2;

    private final List<String> names;
    private final double[] means;
    private final double[] spreads;
    private final double[] lows;
    private final double[] highs;
    private long steps;

    KnownRange(Model model) {
        names = model.schema().featureNames();
        means = model.inputScaling().means();
        spreads = model.inputScaling().spreads();
        lows = new double[model.schema().features()];
        highs = new double[lows.length];
        clear();
    }

    void clear() {
        Arrays.fill(lows, Double.POSITIVE_INFINITY);
        Arrays.fill(highs, Double.NEGATIVE_INFINITY);
        steps = 0;
    }

    void add(double[] input) {
        Arrays.setAll(lows, i -> Math.min(lows[i], input[i]));
        Arrays.setAll(highs, i -> Math.max(highs[i], input[i]));
        steps++;
    }

    /** In words, the first of a step's signals that lies outside. */
    Optional<String> breach(double[] signals) {
        for (int i = 0; i < signals.length; i++) {
            boolean widened = steps < AMPLE_STEPS && i < means.length;
            double low = widened ? Math.min(lows[i], means[i] - USUAL_SPREADS * spreads[i]) : lows[i];
            double high = widened ? Math.max(highs[i], means[i] + USUAL_SPREADS * spreads[i]) : highs[i];
            double margin = MARGIN * (high - low);
            if (margin > 0 && (signals[i] < low - margin || signals[i] > high + margin)) {
                // Enough digits to tell the ends apart, also under a large offset.
                String number = "%." + (3 + (int) Math.log10(1 + Math.abs(high) / (high - low))) + "g";
                return Optional.of(String.format(
                        Locale.ROOT,
                        "%s is " + number + ", and the known steps run from " + number + " to " + number,
                        names.isEmpty() ? "signal " + (i + 1) : names.get(i),
                        signals[i],
                        lows[i],
                        highs[i]));
            }
        }
        return Optional.empty();
    }
}
