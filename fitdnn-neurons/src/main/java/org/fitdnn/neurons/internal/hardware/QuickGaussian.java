package org.fitdnn.neurons.internal.hardware;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.fitdnn.api.RandomStream;

/**
 * {@link RandomStream#nextGaussian} but for the last bits. The JDK's logarithm and cosine are too slow to call for each node,
 * so each is taken from the nearest entry of a table and a short series.
 */
final class QuickGaussian {
    private static final int BITS = 9;
    private static final int STEPS = 1 << BITS;
    private static final int MANTISSA_BITS = 52;
    private static final double LN2 = StrictMath.log(2);

    /** Of the mantissas ½ + i / 2 STEPS, which end at 1, where the logarithm must not cancel. */
    private static final double[] LOGS = table(share -> StrictMath.log((1 + share) / 2));

    private static final double[] INVERSES = table(share -> 2 / (1 + share));
    private static final double[] COSINES = table(share -> StrictMath.cos(2 * Math.PI * share));
    private static final double[] SINES = table(share -> StrictMath.sin(2 * Math.PI * share));

    private QuickGaussian() {}

    private static double[] table(DoubleUnaryOperator f) {
        return IntStream.rangeClosed(0, STEPS)
                .mapToDouble(i -> f.applyAsDouble((double) i / STEPS))
                .toArray();
    }

    /** Adds σ times the next number to each value. */
    static void add(double sigma, RandomStream random, double[] values) {
        for (int i = 0; i < values.length; i++) {
            double radius = Math.sqrt(Math.abs(2 * log(1 - random.nextDouble())));
            values[i] += sigma * (radius * cosineOfTurns(random.nextDouble()));
        }
    }

    private static double log(double x) {
        long bits = Double.doubleToRawLongBits(x);
        long fraction = bits & ((1L << MANTISSA_BITS) - 1);
        int nearest = (int) ((fraction >> (MANTISSA_BITS - BITS - 1)) + 1) >> 1;
        double r = (fraction - ((long) nearest << (MANTISSA_BITS - BITS))) * 0x1p-53 * INVERSES[nearest];
        return ((bits >> MANTISSA_BITS) - Double.MAX_EXPONENT + 1) * LN2
                + LOGS[nearest]
                + r * (1 - r * (1. / 2 - r * (1. / 3 - r * (1. / 4 - r * (1. / 5)))));
    }

    private static double cosineOfTurns(double turns) {
        int nearest = (int) (turns * STEPS + 0.5);
        double r = (turns * STEPS - nearest) * (2 * Math.PI / STEPS);
        double z = r * r;
        return COSINES[nearest] * (1 - z * (1. / 2 - z * (1. / 24)))
                - SINES[nearest] * r * (1 - z * (1. / 6 - z * (1. / 120)));
    }
}
