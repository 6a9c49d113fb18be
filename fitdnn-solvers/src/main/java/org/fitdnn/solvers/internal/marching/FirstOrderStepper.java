package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.internal.kernels.Kernels;
import org.jspecify.annotations.Nullable;

/** For x′ = −αx + f(a) the rule is linear in x₁, and needs no iteration. */
final class FirstOrderStepper implements Stepper {
    private final Grid grid;
    private final Nonlinearity f;
    private final @Nullable FloatCurve curve;
    private final int lanes;
    private final double kick;
    private final double keep;
    private final double earlier;
    private final double later;
    private final double[] now;
    private final double[] before;
    private final float[] rounded;

    /** With a curve, f is taken in float32. */
    FirstOrderStepper(Grid grid, double w, Nonlinearity f, @Nullable FloatCurve curve) {
        this.grid = grid;
        this.f = f;
        this.curve = curve;
        lanes = grid.lanes();
        double h = grid.step();
        kick = 1 / (1 + w * h * grid.shape().alpha());
        keep = kick * (1 - (1 - w) * h * grid.shape().alpha());
        earlier = kick * (1 - w) * h;
        later = kick * w * h;
        now = new double[lanes];
        before = new double[lanes];
        rounded = new float[Kernels.padded(lanes)];
    }

    @Override
    public double reset(int rows) {
        return grid.shape().x0();
    }

    @Override
    public boolean advance(int point, int q, double[] a, double[] kicks, double[] x) {
        evaluate(a, false);
        if (q > 0) {
            for (int lane = 0; lane < lanes; lane++) {
                x[lane] = keep * x[lane] + earlier * before[lane] + later * now[lane] + kick * kicks[lane];
            }
        }
        System.arraycopy(now, 0, before, 0, lanes);
        return true;
    }

    @Override
    public void retreat(int point, int q, double[] a, double[] xError, double[] aError) {
        int at = point * lanes;
        evaluate(a, true);
        for (int lane = 0; lane < lanes; lane++) {
            double own = xError[at + lane];
            double next = q < grid.substeps() ? xError[at + lanes + lane] : 0;
            xError[at - lanes + lane] += q == 0 ? own : keep * own;
            aError[lane] = now[lane] * ((q == 0 ? 0 : later * own) + earlier * next);
        }
    }

    private void evaluate(double[] a, boolean slope) {
        if (curve == null) {
            Arrays.setAll(now, lane -> slope ? f.derivative(a[lane]) : f.value(a[lane]));
            return;
        }
        for (int lane = 0; lane < rounded.length; lane++) {
            rounded[lane] = lane < lanes ? (float) a[lane] : 0;
        }
        if (slope) {
            curve.slopes(rounded, rounded, rounded.length);
        } else {
            curve.values(rounded, rounded, 0, rounded.length);
        }
        for (int lane = 0; lane < lanes; lane++) {
            now[lane] = rounded[lane];
        }
    }
}
