package org.fitdnn.api.solver;

import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.schedule.ScheduleEquation;

/** The solution of a solver that knows only the paper's network, as that of a schedule. */
@Deprecated
record LoweredSolution(ScheduleEquation equation, Solution paper) implements ScheduleSolution {
    @Override
    public double x(int neuron, int slot, double fraction) {
        return paper.x(time(slot, fraction));
    }

    @Override
    public double drive(int neuron, int slot, double fraction) {
        return paper.drive(time(slot, fraction));
    }

    @Override
    public double bias(int neuron, int slot, double fraction) {
        return paper.bias(time(slot, fraction));
    }

    @Override
    public double modulation(int loop, int slot, double fraction) {
        return paper.modulation(loop, time(slot, fraction));
    }

    @Override
    public double activation(int neuron, int slot, double fraction) {
        return paper.activation(time(slot, fraction));
    }

    @Override
    public DMatrixRMaj states() {
        return DMatrixRMaj.wrap(1, equation.slots(), paper.states().data);
    }

    @Override
    public double[] readout(int period) {
        return paper.readout();
    }

    @Override
    public ScheduleSensitivity adjoint(List<double[]> readoutErrors) {
        return ScheduleSensitivity.of(equation.schedule(), paper.adjoint(readoutErrors.get(0)));
    }

    @Override
    public Solution asSolution() {
        return paper;
    }

    private double time(int slot, double fraction) {
        return (slot + fraction) * equation.schedule().theta();
    }
}
