package org.fitdnn.api.solver;

import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;

/** A solved schedule, as the paper's {@link Solution}. */
@Deprecated
record RaisedSolution(DelayEquation equation, ScheduleSolution general) implements Solution {
    @Override
    public double x(double t) {
        Architecture shape = equation.architecture();
        return general.xAt(0, Math.min(shape.slots(), t / shape.theta()));
    }

    @Override
    public double drive(double t) {
        return general.drive(0, slot(t), fraction(t));
    }

    @Override
    public double bias(double t) {
        return general.bias(0, slot(t), fraction(t));
    }

    @Override
    public double modulation(int loop, double t) {
        return general.modulation(loop, slot(t), fraction(t));
    }

    @Override
    public double activation(double t) {
        return general.activation(0, slot(t), fraction(t));
    }

    @Override
    public DMatrixRMaj states() {
        return DMatrixRMaj.wrap(
                equation.architecture().layers(), equation.architecture().nodes(), general.states().data);
    }

    @Override
    public double[] readout() {
        return general.readout(0);
    }

    @Override
    public Sensitivity adjoint(double[] readoutError) {
        return general.adjoint(List.of(readoutError))
                .asSensitivity(general.equation().schedule());
    }

    private int slot(double t) {
        return equation.architecture().slotAt(t);
    }

    private double fraction(double t) {
        return t / equation.architecture().theta() - slot(t);
    }
}
