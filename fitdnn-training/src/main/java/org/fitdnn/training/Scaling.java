package org.fitdnn.training;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.fitdnn.api.BadInputException;

/** The standardisation (v − mean) / spread of each column. A column with spread 0 never changed, and becomes 0. */
public final class Scaling {
    /** Leaves values as they are. */
    public static final Scaling NONE = new Scaling(new double[0], new double[0]);

    private final double[] means;
    private final double[] spreads;

    public Scaling(double[] means, double[] spreads) {
        if (means.length != spreads.length) {
            throw new BadInputException("a scaling needs as many spreads as means");
        }
        this.means = means.clone();
        this.spreads = spreads.clone();
    }

    /** The means and standard deviations of some rows, by Welford's update. */
    public static Scaling fit(int count, IntFunction<double[]> rows) {
        double[] means = rows.apply(0).clone();
        double[] squares = new double[means.length];
        for (int i = 1; i < count; i++) {
            double[] row = rows.apply(i);
            for (int column = 0; column < means.length; column++) {
                double step = row[column] - means[column];
                means[column] += step / (i + 1);
                squares[column] += step * (row[column] - means[column]);
            }
        }
        return new Scaling(
                means, Arrays.stream(squares).map(sum -> Math.sqrt(sum / count)).toArray());
    }

    public boolean isNone() {
        return means.length == 0;
    }

    public double[] means() {
        return means.clone();
    }

    public double[] spreads() {
        return spreads.clone();
    }

    /** From the user's units to the network's. */
    public double[] apply(double[] values) {
        double[] scaled = values.clone();
        for (int i = 0; i < means.length; i++) {
            scaled[i] = spreads[i] == 0 ? 0 : (values[i] - means[i]) / spreads[i];
        }
        return scaled;
    }

    /** From the network's units to the user's. */
    public double[] undo(double[] scaled) {
        double[] values = scaled.clone();
        for (int i = 0; i < means.length; i++) {
            values[i] = means[i] + spreads[i] * scaled[i];
        }
        return values;
    }
}
