package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.solver.Tangents;
import org.fitdnn.internal.kernels.Reals;
import org.fitdnn.solvers.internal.engine.Lanes;
import org.jspecify.annotations.Nullable;

/**
 * For s′ = F(s, a), lane by lane: Euler-Maruyama, or Alexander's implicit rule of second order in two stages,
 *
 * <pre>
 *   y  = s₀ + γh F(y, a₀ + γ (a₁ − a₀))                  γ = 1 − 1/√2
 *   s₁ = s₀ + (y − s₀) (1 − γ)/γ + γh F(s₁, a₁)
 * </pre>
 *
 * That rule is L-stable: a mode that is much faster than the step dies out in it, where the trapezoidal rule would let it
 * ring. Each stage takes the share γ of the noise, which the second stage's extrapolation makes whole.
 */
final class GeneralStepper implements Stepper {
    static final double GAMMA = 1 - Math.sqrt(0.5);
    static final double EXTRAPOLATION = (1 - GAMMA) / GAMMA;

    private final GeneralNeuron neuron;
    private final ImplicitStage stage;
    private final boolean implicit;
    private final int lanes;
    private final int width;
    private final int n;
    private final double step;

    /** By point and lane: s, then the first stage's y and a. The start comes before the first point. */
    private final double[] tape;

    private final int record;

    /** For each lane: going forward, a at the point before; going back, the error in s and in that a. */
    private final double[] carried;

    private final double[] s;
    private final double[] known;
    private final double[] error;
    private final LinearStep linear;
    private int lastPoint;

    /** Newton's method is taken to this relative precision. */
    GeneralStepper(Lanes lanes, GeneralNeuron neuron, int substeps, boolean implicit, double precision) {
        this.neuron = neuron;
        this.implicit = implicit;
        this.lanes = lanes.count();
        width = lanes.width();
        n = neuron.initialState().length;
        step = lanes.schedule().theta() / substeps;
        stage = new ImplicitStage(neuron, GAMMA * step, precision);
        record = 2 * n + 1;
        tape = new double
                [lanes.lengthOf(((double) lanes.periods() * lanes.schedule().period() * (substeps + 1) + 1)
                        * record
                        * this.lanes)];
        carried = new double[this.lanes * (n + 1)];
        s = new double[n];
        known = new double[n];
        error = new double[n + 1];
        linear = new LinearStep(neuron, (point, lane, index) -> tape[recordAt(point, lane) + index], implicit, step);
    }

    private int recordAt(int point, int lane) {
        return ((point + 1) * lanes + lane) * record;
    }

    @Override
    public void start(double[] state) {
        for (int lane = 0; lane < lanes; lane++) {
            System.arraycopy(state, 0, tape, recordAt(-1, lane), n);
        }
    }

    @Override
    public void goOn() {
        System.arraycopy(tape, recordAt(lastPoint, 0), tape, 0, lanes * record);
    }

    @Override
    public boolean advance(Stretch stretch, Reals a, @Nullable Reals kicks, Reals x) {
        boolean solved = true;
        for (int i = 0; solved && i < stretch.points(); i++) {
            solved = advance(stretch, i, a, kicks, x);
        }
        return solved;
    }

    private boolean advance(Stretch stretch, int index, Reals a, @Nullable Reals kicks, Reals x) {
        int q = stretch.q() + index;
        int row = index * width;
        lastPoint = stretch.point() + index;
        for (int lane = 0; lane < stretch.active(); lane++) {
            int here = recordAt(lastPoint, lane);
            int before = here - lanes * record;
            double now = a.get(row + lane);
            double kick = kicks == null ? 0 : kicks.get(row + lane);
            for (int i = 0; i < n; i++) {
                s[i] = tape[before + i];
            }
            if (q > 0 && !implicit) {
                keepStage(here, carried[lane]);
                neuron.rate(s, carried[lane], known);
                for (int i = 0; i < n; i++) {
                    s[i] += step * known[i] + (i == 0 ? kick : 0);
                }
            } else if (q > 0 && !stepImplicitly(here, before, carried[lane], now, GAMMA * kick)) {
                return false;
            }
            for (int i = 0; i < n; i++) {
                tape[here + i] = s[i];
            }
            carried[lane] = now;
            x.set(stretch.at() + row + lane, neuron.output(s, now));
        }
        return true;
    }

    private boolean stepImplicitly(int here, int before, double earlier, double now, double kick) {
        for (int i = 0; i < n; i++) {
            known[i] = s[i] + (i == 0 ? kick : 0);
        }
        double between = earlier + GAMMA * (now - earlier);
        if (!stage.solve(s, known, between)) {
            return false;
        }
        keepStage(here, between);
        for (int i = 0; i < n; i++) {
            known[i] = tape[before + i] + EXTRAPOLATION * (s[i] - tape[before + i]) + (i == 0 ? kick : 0);
        }
        return stage.solve(s, known, now);
    }

    private void keepStage(int here, double a) {
        for (int i = 0; i < n; i++) {
            tape[here + n + i] = s[i];
        }
        tape[here + 2 * n] = a;
    }

    @Override
    public void retreat(Stretch stretch, Reals a, Reals xError) {
        for (int i = stretch.points() - 1; i >= 0; i--) {
            retreat(stretch, i, a, xError);
        }
    }

    private void retreat(Stretch stretch, int index, Reals a, Reals xError) {
        int point = stretch.point() + index;
        int q = stretch.q() + index;
        int row = index * width;
        int active = stretch.active();
        if (point == lastPoint) {
            Arrays.fill(carried, 0);
        }
        for (int lane = 0; lane < active; lane++) {
            int own = lane * (n + 1);
            double outputError = xError.get(stretch.at() + row + lane);
            linear.moveTo(point, q, lane, a.get(row + lane));
            for (int i = 0; i <= n; i++) {
                error[i] = carried[own + i] + linear.outputGradient[i] * outputError;
            }
            double aError = linear.back(error);
            for (int i = 0; i <= n; i++) {
                carried[own + i] = Math.abs(error[i]) < 1e-200 ? 0 : error[i];
            }
            a.set(row + lane, Math.abs(aError) < 1e-20 ? 0 : aError);
        }
        a.fill(row + active, width - active, 0);
    }

    @Override
    public Tangent tangent(int lane, Tangents tangents) {
        return linear.tangent(lane, tangents);
    }

    @Override
    public double[] endState(double x) {
        return Arrays.copyOfRange(tape, recordAt(lastPoint, 0), recordAt(lastPoint, 0) + n);
    }
}
