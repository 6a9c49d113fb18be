package org.fitdnn.api.solver;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Circuit;

/**
 * A solved equation: its trajectory, and the node states that make it a deep network.
 *
 * @deprecated Use {@link ScheduleSolution}.
 */
@Deprecated
public interface Solution extends Trajectory {
    /** L × N: x at the end of each slot. */
    default DMatrixRMaj states() {
        Architecture shape = equation().architecture();
        DMatrixRMaj states = new DMatrixRMaj(shape.layers(), shape.nodes());
        Arrays.setAll(states.data, slot -> x((slot + 1) * shape.theta()));
        return states;
    }

    /** The last layer as measured. In an ideal system, the last row of {@link #states}. */
    default double[] readout() {
        if (!equation().circuit().equals(Circuit.IDEAL)) {
            return Arrays.stream(equation().readTimes()).map(this::x).toArray();
        }
        DMatrixRMaj states = states();
        return CommonOps_DDRM.extractRow(states, states.numRows - 1, null).data;
    }

    /** ŷ. */
    default double[] output() {
        return equation().network().output(readout());
    }

    /** The exact gradient, through this very solve, of a loss with the given gradient in the read-out. */
    default Sensitivity adjoint(double[] readoutError) {
        throw new UnsupportedOperationException("this solver has no adjoint");
    }
}
