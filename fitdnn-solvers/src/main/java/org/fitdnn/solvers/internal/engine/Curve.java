package org.fitdnn.solvers.internal.engine;

import java.util.Arrays;
import java.util.Objects;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Reals;
import org.jspecify.annotations.Nullable;

/** A neuron's f and f′ on rows of either precision. It serves one thread. */
public final class Curve {
    private final Nonlinearity f;
    private final @Nullable FloatCurve fast;
    private float[] rounded = new float[0];

    /** With a float32 curve, f is taken in float32 wherever there is a vector's worth of values. */
    public Curve(Nonlinearity f, @Nullable FloatCurve fast) {
        this.f = f;
        this.fast = fast;
    }

    /** Writes f of the first values of a. */
    public void values(Reals a, Reals out, int at, int length) {
        float[] in = a.floats();
        if (in != null && fast != null) {
            fast.values(in, Objects.requireNonNull(out.floats()), at, length);
        } else if (fast != null && length >= Kernels.PADDING) {
            fast.values(round(a, length), rounded, 0, Kernels.padded(length));
            out.load(at, rounded, 0, 1, length);
        } else {
            for (int i = 0; i < length; i++) {
                out.set(at + i, i > 0 && a.get(i) == a.get(i - 1) ? out.get(at + i - 1) : f.value(a.get(i)));
            }
        }
    }

    /** Replaces the first values of a by f′ of them. */
    public void slopes(Reals a, int length) {
        float[] in = a.floats();
        if (in != null && fast != null) {
            fast.slopes(in, in, length);
        } else if (fast != null && length >= Kernels.PADDING) {
            fast.slopes(round(a, length), rounded, Kernels.padded(length));
            a.load(0, rounded, 0, 1, length);
        } else {
            for (int i = 0; i < length; i++) {
                a.set(i, f.derivative(a.get(i)));
            }
        }
    }

    private float[] round(Reals a, int length) {
        rounded = rounded.length < length ? new float[Kernels.padded(length)] : rounded;
        a.store(0, rounded, 0, 1, length);
        Arrays.fill(rounded, length, Kernels.padded(length), 0);
        return rounded;
    }
}
