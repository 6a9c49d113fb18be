package org.fitdnn.training.internal.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Port;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.internal.kernels.Kernels;

/**
 * Two changes of variables that make training easier and leave the network what it is, since both fold into its weights.
 *
 * <p><em>Centring</em> trains W_in on u − mean. <em>Whitening</em> trains W_out on z_n = (x_n − e^{−αθ} x_{n−1}) / Φ, with
 * Φ = (1 − e^{−αθ}) / α, and z = x in a port's first slot. That is the mean of f in slot n: it stays of order one and
 * uncorrelated as θ shrinks, while neighbouring x become alike.
 */
public final class Conditioning {
    public static final Conditioning NONE = new Conditioning(new float[0], List.of());

    /** The nodes of one read-out port, with e^{−αθ} and 1/Φ of its neuron. */
    private record Filter(int from, int to, float memory, float gain) {}

    private final float[] mean;
    private final Filter[] filters;

    private Conditioning(float[] mean, List<Filter> filters) {
        this.mean = mean;
        this.filters = filters.toArray(Filter[]::new);
    }

    /** For a network with so many inputs. The rows of a picture that is scanned share their means. */
    public Conditioning centredOn(Dataset data, int inputs) {
        int features = data.schema().features();
        double[] sums = new double[inputs];
        float[] sample = new float[features];
        for (int i = 0; i < data.size(); i++) {
            data.readInput(i, sample, 0);
            for (int at = 0; at < features; at += inputs) {
                for (int m = 0; m < inputs; m++) {
                    sums[m] += sample[at + m];
                }
            }
        }
        float[] means = new float[inputs];
        for (int m = 0; m < inputs; m++) {
            means[m] = (float) (sums[m] / ((double) data.size() * features / inputs));
        }
        return new Conditioning(means, List.of(filters));
    }

    /** With z multiplied by a further factor. */
    public Conditioning whitenedFor(Schedule schedule, double factor) {
        List<Filter> ports = new ArrayList<>();
        int node = 0;
        for (Port port : schedule.readoutPorts()) {
            double alpha = schedule.neurons().get(port.neuron()).alpha();
            double rise = -StrictMath.expm1(-alpha * schedule.theta());
            if (port.slots().length() > 0) {
                ports.add(new Filter(
                        node, node + port.slots().length(), (float) (1 - rise), (float) (factor * alpha / rise)));
            }
            node += port.slots().length();
        }
        return new Conditioning(mean, ports);
    }

    void centre(float[] inputs, int offset) {
        Kernels.elementwise().addScaled(-1, mean, 0, inputs, offset, mean.length);
    }

    /** From the first rows of a read-out to rows of features. */
    void whiten(float[] x, float[] z, int to, int rows, int nodes) {
        int width = Kernels.padded(nodes);
        if (filters.length == 1) {
            // One sweep over all rows leaves only their first nodes to mend.
            Kernels.elementwise().affine(filters[0].gain, 0, x, 0, z, to, rows * width);
            Kernels.elementwise().addScaled(-filters[0].gain * filters[0].memory, x, 0, z, to + 1, rows * width - 1);
        } else {
            System.arraycopy(x, 0, z, to, rows * width);
        }
        for (int at = 0; at < rows * width; at += width) {
            for (Filter port : filters) {
                z[to + at + port.from] = x[at + port.from];
                for (int n = at + port.from + 1; filters.length > 1 && n < at + port.to; n++) {
                    z[to + n] = port.gain * (x[n] - port.memory * x[n - 1]);
                }
            }
            Arrays.fill(z, to + at + nodes, to + at + width, 0);
        }
    }

    /** The transpose of {@link #whiten} for the first rows, in place. */
    void whitenBack(float[] error, int rows, int nodes) {
        int width = Kernels.padded(nodes);
        for (int at = 0; at < rows * width; at += width) {
            for (Filter port : filters) {
                float later = 0;
                for (int n = at + port.to - 1; n > at + port.from; n--) {
                    float own = port.gain * error[n];
                    error[n] = own - port.memory * later;
                    later = own;
                }
                error[at + port.from] -= port.memory * later;
            }
        }
    }

    /** Turns weights in these variables into the network's own, in place. */
    public Parameters fold(Parameters weights) {
        shiftBias(weights.input(), -1);
        DMatrixRMaj output = weights.output();
        for (int p = 0; p < output.numRows; p++) {
            for (Filter port : filters) {
                for (int n = port.from + 1; n < port.to; n++) {
                    output.set(p, n, port.gain * output.get(p, n));
                    output.add(p, n - 1, -port.memory * output.get(p, n));
                }
            }
        }
        return weights;
    }

    /** The inverse of {@link #fold}. */
    public Parameters unfold(Parameters weights) {
        shiftBias(weights.input(), 1);
        DMatrixRMaj output = weights.output();
        for (int p = 0; p < output.numRows; p++) {
            for (Filter port : filters) {
                for (int n = port.to - 1; n > port.from; n--) {
                    output.add(p, n - 1, port.memory * output.get(p, n));
                    output.set(p, n, output.get(p, n) / port.gain);
                }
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
