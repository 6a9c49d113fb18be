package org.fitdnn.api.solver;

import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;

/** The signals of one solve as functions of time, on 0 ≤ t ≤ LNθ. Only x(t) has to be supplied. */
public interface Trajectory {
    DelayEquation equation();

    /** x(t); before t = 0, its initial value. */
    double x(double t);

    /** J(t). */
    default double drive(double t) {
        return equation().drive(equation().architecture().slotAt(t));
    }

    /** b(t). */
    default double bias(double t) {
        return equation().bias(equation().architecture().slotAt(t));
    }

    /** M_d(t). */
    default double modulation(int loop, double t) {
        return equation().modulation(loop, equation().architecture().slotAt(t));
    }

    /** a(t) = J(t) + b(t) + Σ M_d(t) x(t − n_d θ). */
    default double activation(double t) {
        Architecture shape = equation().architecture();
        double a = drive(t) + bias(t);
        for (int loop = 0; loop < shape.loops(); loop++) {
            double gain = modulation(loop, t);
            if (gain != 0) {
                a += gain * x(t - shape.delays().get(loop) * shape.theta());
            }
        }
        return a;
    }
}
