package org.fitdnn.api.solver;

import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.network.ReadTiming;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Port;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;

/**
 * A solved {@link ScheduleEquation}. Only {@link #x} has to be supplied. Slots are counted through all periods, and a time
 * is a slot with a fraction from 0 to 1.
 */
public interface ScheduleSolution extends History.Signal {
    ScheduleEquation equation();

    /** x(t) in the slots of the equation. Where x jumps between slots, 0 and 1 give its values just inside this slot. */
    @Override
    double x(int neuron, int slot, double fraction);

    /** x at a time in slots, which may lie in the history. A slot includes its end. */
    default double xAt(int neuron, double time) {
        int slot = (int) Math.ceil(time - 1e-9) - 1;
        double fraction = Math.min(1, time - slot);
        return slot < 0 ? equation().history().x(neuron, slot, fraction) : x(neuron, slot, fraction);
    }

    /** J(t). */
    default double drive(int neuron, int slot, double fraction) {
        return equation().playedDrive(neuron, slot, fraction);
    }

    /** b(t), with any drift. */
    default double bias(int neuron, int slot, double fraction) {
        return equation().playedBias(neuron, slot, fraction) + equation().drift(slot);
    }

    /** M_d(t). */
    default double modulation(int loop, int slot, double fraction) {
        return equation().arrivingModulation(loop, slot, fraction, fraction);
    }

    /** a(t) = J(t) + b(t) + Σ M_d(t) x(t − τ_d). */
    default double activation(int neuron, int slot, double fraction) {
        List<Loop> loops = equation().schedule().loops();
        double a = drive(neuron, slot, fraction) + bias(neuron, slot, fraction);
        for (int loop = 0; loop < loops.size(); loop++) {
            double gain = loops.get(loop).to() == neuron ? modulation(loop, slot, fraction) : 0;
            if (gain != 0) {
                a += gain
                        * xAt(
                                loops.get(loop).from(),
                                slot + fraction - equation().delay(loop));
            }
        }
        return a;
    }

    /** The nodes: x at the {@link ReadTiming end} of each slot, with one row for each neuron. */
    default DMatrixRMaj states() {
        DMatrixRMaj states = new DMatrixRMaj(
                equation().schedule().neurons().size(), equation().slots());
        for (int neuron = 0; neuron < states.numRows; neuron++) {
            double fraction = 1 - equation().timing(neuron).guard();
            for (int slot = 0; slot < states.numCols; slot++) {
                states.set(neuron, slot, x(neuron, slot, fraction));
            }
        }
        return states;
    }

    /** The nodes of the read-out ports in one period, as measured. */
    default double[] readout(int period) {
        Schedule schedule = equation().schedule();
        double[] readout = new double[schedule.readoutNodes()];
        double[] late = equation().circuit().readOffsets(equation().sample(period), readout.length);
        int node = 0;
        for (Port port : schedule.readoutPorts()) {
            ReadTiming timing = equation().timing(port.neuron());
            for (int slot = port.slots().start(); slot < port.slots().end(); slot++, node++) {
                readout[node] = xAt(
                        port.neuron(),
                        (double) period * schedule.period() + timing.time(slot, late[node], schedule.period()));
            }
        }
        return readout;
    }

    /** ŷ of one period. */
    default double[] output(int period) {
        return equation().network().output(readout(period));
    }

    /** The state at the end, from which a later equation can {@link ScheduleEquation#after go on}. */
    default History history() {
        throw new UnsupportedOperationException("this solver gives no history");
    }

    /**
     * The exact gradient, through this very solve, of a loss with the given gradient in each period's read-out. The
     * history before the solve is taken as given.
     */
    default ScheduleSensitivity adjoint(List<double[]> readoutErrors) {
        throw new UnsupportedOperationException("this solver has no adjoint");
    }

    /** @deprecated Use this solution itself. */
    @Deprecated
    default Solution asSolution() {
        return new RaisedSolution(equation().asDelayEquation(), this);
    }

    /** @deprecated Use {@link Solver#run}. */
    @Deprecated
    static ScheduleSolution of(Solution solution) {
        return solution instanceof RaisedSolution raised
                ? raised.general()
                : new LoweredSolution(ScheduleEquation.of(solution.equation()), solution);
    }
}
