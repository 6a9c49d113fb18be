package org.fitdnn.forecast;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One forecast beside the truth. Its step 1, at index 0, is the first that follows the known data.
 *
 * @param outputs what was forecast for each step, up to any divergence
 * @param truth what came at each step; NaN in a gap
 * @param errors for each step, the root mean square of the outputs' errors, each over the spread of its target; NaN in a gap
 */
@SuppressWarnings("ArrayRecordComponent")
public record FreeRun(double[][] outputs, double[][] truth, double[] errors) {
    /** A run is valid until its error passes this. */
    public static final double MOST_VALID_ERROR = 0.4;

    /** A run has diverged once it lies so many spreads outside the data. From there on, this counts as its error. */
    public static final double DIVERGED_ERROR = 10;

    /** Outputs with a spread of 0 have no say. */
    static FreeRun of(double[][] outputs, double[][] truth, double[] spreads) {
        double[] errors = new double[truth.length];
        Arrays.setAll(
                errors, step -> step < outputs.length ? error(outputs[step], truth[step], spreads) : DIVERGED_ERROR);
        return new FreeRun(outputs, truth, errors);
    }

    private static double error(double[] output, double[] truth, double[] spreads) {
        return Math.sqrt(IntStream.range(0, spreads.length)
                .filter(p -> spreads[p] > 0)
                .mapToDouble(p -> Math.pow((output[p] - truth[p]) / spreads[p], 2))
                .average()
                .orElseThrow());
    }

    public boolean diverged() {
        return outputs.length < truth.length;
    }

    /** The steps before the error first passes {@link #MOST_VALID_ERROR}. */
    public int validSteps() {
        return IntStream.range(0, errors.length)
                .filter(step -> errors[step] > MOST_VALID_ERROR)
                .findFirst()
                .orElse(errors.length);
    }
}
