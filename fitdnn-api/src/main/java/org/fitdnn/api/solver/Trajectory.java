package org.fitdnn.api.solver;

import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;

/**
 * The signals of one solve as functions of time, on 0 ≤ t ≤ LNθ. Only x(t) has to be supplied.
 *
 * @deprecated Use {@link ScheduleSolution}.
 */
@Deprecated
public interface Trajectory {
    DelayEquation equation();

    /** x(t); before t = 0, its initial value. */
    double x(double t);

    /** J(t). */
    default double drive(double t) {
        return equation().played(equation()::drive, t);
    }

    /** b(t), with any drift. */
    default double bias(double t) {
        return equation().played(equation()::bias, t)
                + equation().circuit().drift(equation().sample());
    }

    /** M_d(t). */
    default double modulation(int loop, double t) {
        return equation().played(slot -> equation().modulation(loop, slot), t);
    }

    /** a(t) = J(t) + b(t) + Σ M_d(t) x(t − τ_d). */
    default double activation(double t) {
        Architecture shape = equation().architecture();
        double a = drive(t) + bias(t);
        for (int loop = 0; loop < shape.loops(); loop++) {
            double gain = modulation(loop, t);
            if (gain != 0) {
                a += gain * x(t - equation().delay(loop) * shape.theta());
            }
        }
        return a;
    }
}
