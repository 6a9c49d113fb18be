package org.fitdnn.solvers.internal.marching;

import org.fitdnn.internal.kernels.Coefficients;
import org.fitdnn.internal.kernels.Reals;
import org.fitdnn.solvers.internal.engine.Curve;
import org.fitdnn.solvers.internal.engine.Lanes;
import org.jspecify.annotations.Nullable;

/**
 * For x′ = −αx + f(a), the rule x₁ = x₀ + h [(1 − w) x₀′ + w x₁′] + σ ΔW is linear in x₁, and needs no iteration. With w = 0
 * it is Euler-Maruyama, and with w = ½ the trapezoidal rule.
 */
final class FirstOrderStepper implements Stepper {
    private final Curve curve;
    private final int width;
    private final int substeps;
    private final double kick;
    private final double keep;
    private final double earlier;
    private final double later;
    private final Coefficients rule;

    /** The rows of x₀, f₀ and f₁. */
    private final Reals basis;

    private final Coefficients transposedRule;
    private final Reals basisError;

    FirstOrderStepper(Lanes lanes, int neuron, int substeps, boolean implicit) {
        this.substeps = substeps;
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
        rule = new Coefficients(1, 3, keep, earlier, later);
        transposedRule = rule.transposed();
        basis = lanes.rows(3);
        basisError = lanes.rows(3);
    }

    @Override
    public void start(double[] state) {}

    @Override
    public void goOn() {}

    @Override
    public boolean advance(int point, int q, int active, Reals a, @Nullable Reals kicks, Reals x, int at) {
        basis.copy(width, basis, 2 * width, width);
        curve.values(a, basis, 2 * width, width);
        if (q == 0) {
            x.copy(at, x, at - width, width);
            return true;
        }
        basis.copy(0, x, at - width, width);
        x.transform(at, rule, basis, 0, width);
        if (kicks != null) {
            x.add(at, kick, kicks, 0, width);
        }
        return true;
    }

    @Override
    public void retreat(int point, int q, int active, Reals a, Reals xError, int at) {
        // This f was the f₀ of the step after it, which left its error behind.
        if (q < substeps) {
            basis.copy(0, basisError, width, width);
        } else {
            basis.fill(0, width, 0);
        }
        if (q == 0) {
            xError.add(at - width, 1, xError, at, width);
        } else {
            basisError.transform(0, transposedRule, xError, at, width);
            xError.add(at - width, 1, basisError, 0, width);
            basis.add(0, 1, basisError, 2 * width, width);
        }
        curve.slopes(a, width);
        a.multiply(0, basis, 0, width);
    }

    @Override
    public double[] endState(double x) {
        return new double[] {x};
    }
}
