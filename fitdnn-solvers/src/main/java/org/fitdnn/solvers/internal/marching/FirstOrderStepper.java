package org.fitdnn.solvers.internal.marching;

import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.solver.Tangents;
import org.fitdnn.internal.kernels.Reals;
import org.fitdnn.solvers.internal.engine.Curve;
import org.fitdnn.solvers.internal.engine.Lanes;
import org.jspecify.annotations.Nullable;

/**
 * For x′ = −αx + f(a), the rule x₁ = x₀ + h [(1 − w) x₀′ + w x₁′] + σ ΔW is linear in x₁, and needs no iteration. With w = 0
 * it is Euler-Maruyama, and with w = ½ the trapezoidal rule.
 */
final class FirstOrderStepper implements Stepper {
    private final Nonlinearity neuron;
    private final Curve curve;
    private final int width;
    private final int substeps;
    private final double kick;
    private final double keep;
    private final double earlier;
    private final double later;

    /** Going forward, f at the point before a stretch and then in it; going back, the errors in f. */
    private final Reals f;

    FirstOrderStepper(Lanes lanes, int neuron, int substeps, boolean implicit) {
        this.substeps = substeps;
        this.neuron = (Nonlinearity) lanes.network().neurons().get(neuron);
        curve = lanes.curve(neuron);
        width = lanes.width();
        double h = lanes.schedule().theta() / substeps;
        double stiffness = h * lanes.schedule().neurons().get(neuron).alpha();
        // In a step of more than two relaxation times the trapezoidal rule would ring. This w then forgets x₀ instead.
        double w = implicit ? Math.max(0.5, 1 - 1 / stiffness) : 0;
        kick = 1 / (1 + w * stiffness);
        keep = kick * (1 - (1 - w) * stiffness);
        earlier = kick * (1 - w) * h;
        later = kick * w * h;
        f = lanes.rows(substeps + 2);
    }

    @Override
    public void start(double[] state) {}

    @Override
    public void goOn() {}

    @Override
    public boolean advance(Stretch stretch, Reals a, @Nullable Reals kicks, Reals x) {
        curve.values(a, f, width, stretch.points() * width);
        int still = stretch.q() == 0 ? width : 0;
        int at = stretch.at() + still;
        int length = stretch.points() * width - still;
        x.copy(stretch.at(), x, stretch.at() - width, still);
        x.blend(at, earlier, later, f, still, width, length);
        if (kicks != null) {
            x.add(at, kick, kicks, still, length);
        }
        x.relax(at, length / width, width, keep);
        f.copy(0, f, still + length, width);
        return true;
    }

    @Override
    public void retreat(Stretch stretch, Reals a, Reals xError) {
        int at = stretch.at();
        int length = stretch.points() * width;
        int still = stretch.q() == 0 ? width : 0;
        xError.relax(at + length - 2 * width, stretch.points() - 1, -width, keep);
        xError.add(at - width, still > 0 ? 1 : keep, xError, at, width);
        // Each f ends one step and begins the next.
        int last = length - width;
        f.blend(0, later, earlier, xError, at, width, length);
        if (stretch.q() + stretch.points() > substeps) {
            f.blend(last, later, 0, xError, at + last, 0, width);
        }
        f.blend(0, 0, earlier, xError, at, width, still);
        curve.slopes(a, length);
        a.multiply(0, f, 0, length);
    }

    @Override
    public Tangent tangent(int lane, Tangents tangents) {
        double[] slopes = new double[2];
        return (point, q, a, aRow, earlierARow, xRow, earlierXRow) -> {
            slopes[q & 1] = neuron.derivative(a);
            tangents.add(q > 0 ? keep : 1, earlierXRow);
            if (q > 0) {
                tangents.add(earlier * slopes[~q & 1], earlierARow);
                tangents.add(later * slopes[q & 1], aRow);
            }
            tangents.store(xRow);
        };
    }

    @Override
    public double[] endState(double x) {
        return new double[] {x};
    }
}
