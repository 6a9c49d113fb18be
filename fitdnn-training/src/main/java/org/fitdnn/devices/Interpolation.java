package org.fitdnn.devices;

import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.fitdnn.api.plugin.Names;

/** What the drive did between its samples. */
public enum Interpolation {
    /** It had no frequency above half the sample rate, as behind an anti-aliasing filter. */
    BAND_LIMITED,
    /** It ran straight from one sample to the next. */
    LINEAR,
    /** It kept each sample's value until the next, as from a digital-to-analogue converter. */
    HOLD;

    /** A windowed sinc over so many samples on each side gives values at fractions of a step, and cubics join those. */
    private static final int TAPS = 32;

    private static final int FRACTIONS = 8;

    public static Interpolation named(String name) {
        return Names.find("interpolation", name, List.of(values()), Interpolation::label);
    }

    /** As on the command line. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** The drive after each sample, as a function of the share of a step that has passed. */
    interface Drive {
        DoubleUnaryOperator after(int sample);
    }

    Drive of(Trace trace) {
        if (this == BAND_LIMITED) {
            return cubics(oversampled(trace));
        }
        return sample -> {
            double start = trace.drive(sample);
            double rise = this == HOLD ? 0 : trace.drive(sample + 1) - start;
            return share -> start + share * rise;
        };
    }

    private static Drive cubics(double[] fine) {
        return sample -> share -> {
            int cell = Math.min(FRACTIONS - 1, (int) (share * FRACTIONS));
            double s = share * FRACTIONS - cell;
            int at = (sample + 1) * FRACTIONS + cell;
            return (s + 1) * (s - 2) * ((s - 1) * fine[at] - s * fine[at + 1]) * 0.5
                    + s * (s - 1) * ((s + 1) * fine[at + 2] - (s - 2) * fine[at - 1]) * (1.0 / 6);
        };
    }

    /** From one step before the first sample to one step after the last. */
    private static double[] oversampled(Trace trace) {
        double[] fine = new double[(trace.size() + 1) * FRACTIONS];
        double[] samples = IntStream.range(-TAPS, trace.size() + TAPS)
                .mapToDouble(sample -> continued(trace.wholeDrive, trace.from + sample))
                .toArray();
        for (int fraction = 0; fraction < FRACTIONS; fraction++) {
            double[] weights = weights((double) fraction / FRACTIONS);
            for (int sample = 0; sample <= trace.size(); sample++) {
                for (int tap = 0; tap < weights.length; tap++) {
                    fine[sample * FRACTIONS + fraction] += weights[tap] * samples[sample + tap];
                }
            }
        }
        return fine;
    }

    /** A sinc under a Blackman window, scaled so that a constant stays what it is. */
    private static double[] weights(double share) {
        double[] weights = new double[2 * TAPS];
        double sum = 0;
        for (int tap = 0; tap < weights.length; tap++) {
            double angle = Math.PI * (tap - (TAPS - 1) - share);
            double window = 0.42 + 0.5 * Math.cos(angle / TAPS) + 0.08 * Math.cos(2 * angle / TAPS);
            weights[tap] = angle == 0 ? 1 : window * Math.sin(angle) / angle;
            sum += weights[tap];
        }
        for (int tap = 0; tap < weights.length; tap++) {
            weights[tap] /= sum;
        }
        return weights;
    }

    /** Beyond its ends the record is mirrored through its end point, which keeps both value and slope. */
    private static double continued(double[] drive, int sample) {
        int last = drive.length - 1;
        int end = Math.max(0, Math.min(last, sample));
        return sample == end ? drive[end] : 2 * drive[end] - drive[Math.max(0, Math.min(last, 2 * end - sample))];
    }
}
