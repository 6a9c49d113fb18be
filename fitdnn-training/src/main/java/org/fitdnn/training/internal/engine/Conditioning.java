package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Weights;
import org.fitdnn.internal.kernels.Kernels;

/**
 * Two changes of variables that make training easier and leave the network what it is, since both fold into its weights.
 *
 * <p><em>Centring</em> trains W_in on u − mean. <em>Whitening</em> trains W_out on z_n = (x_n − e^{−αθ} x_{n−1}) / Φ, with
 * Φ = (1 − e^{−αθ}) / α and z_0 = x_0. That is the mean of f in slot n: it stays of order one and uncorrelated as θ
 * shrinks, while neighbouring x become alike.
 */
public final class Conditioning {
    public static final Conditioning NONE = new Conditioning(new float[0], 0, 1);

    private final float[] mean;
    private final float memory;
    private final float gain;

    private Conditioning(float[] mean, float memory, float gain) {
        this.mean = mean;
        this.memory = memory;
        this.gain = gain;
    }

    public Conditioning centredOn(Dataset data) {
        int features = data.schema().features();
        double[] sums = new double[features];
        float[] input = new float[features];
        for (int sample = 0; sample < data.size(); sample++) {
            data.readInput(sample, input, 0);
            for (int m = 0; m < features; m++) {
                sums[m] += input[m];
            }
        }
        for (int m = 0; m < features; m++) {
            input[m] = (float) (sums[m] / data.size());
        }
        return new Conditioning(input, memory, gain);
    }

    public Conditioning whitenedFor(Architecture shape, double factor) {
        double rise = -StrictMath.expm1(-shape.alpha() * shape.theta());
        return new Conditioning(mean, (float) (1 - rise), (float) (factor * shape.alpha() / rise));
    }

    void centre(float[] inputs, int offset) {
        Kernels.elementwise().addScaled(-1, mean, 0, inputs, offset, mean.length);
    }

    /** From the first rows of a read-out to rows of features.  */
    void whiten(float[] x, float[] z, int to, int rows, int nodes) {
        int width = Kernels.padded(nodes);
        if (memory == 0 && gain == 1) {
            System.arraycopy(x, 0, z, to, rows * width);
        } else {
            Kernels.elementwise().affine(gain, 0, x, 0, z, to, rows * width);
            Kernels.elementwise().addScaled(-gain * memory, x, 0, z, to + 1, rows * width - 1);
        }
        for (int at = 0; at < rows * width; at += width) {
            z[to + at] = x[at];
            Arrays.fill(z, to + at + nodes, to + at + width, 0);
        }
    }

    /** The transpose of {@link #whiten}, in place. */
    void whitenBack(float[] error, int at, int nodes) {
        if (memory != 0 || gain != 1) {
            for (int n = 1; n < nodes; n++) {
                error[at + n] *= gain;
                error[at + n - 1] -= memory * error[at + n];
            }
        }
    }

    /** Turns weights in these variables into the network's own, in place. */
    public Weights fold(Weights weights) {
        shiftBias(weights.input(), -1);
        DMatrixRMaj output = weights.output();
        for (int p = 0; p < output.numRows; p++) {
            for (int n = 1; n < output.numCols - 1; n++) {
                output.set(p, n, gain * output.get(p, n));
                output.add(p, n - 1, -memory * output.get(p, n));
            }
        }
        return weights;
    }

    /** The inverse of {@link #fold}. */
    public Weights unfold(Weights weights) {
        shiftBias(weights.input(), 1);
        DMatrixRMaj output = weights.output();
        for (int p = 0; p < output.numRows; p++) {
            for (int n = output.numCols - 2; n >= 1; n--) {
                output.add(p, n - 1, memory * output.get(p, n));
                output.set(p, n, output.get(p, n) / gain);
            }
        }
        return weights;
    }

    private void shiftBias(DMatrixRMaj input, int sign) {
        for (int node = 0; node < input.numRows; node++) {
            double shift = 0;
            for (int m = 0; m < mean.length; m++) {
                shift += input.unsafe_get(node, m) * mean[m];
            }
            input.add(node, input.numCols - 1, sign * shift);
        }
    }
}
