package org.fitdnn.solvers.internal.control;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;

/** How far node states are from better ones. */
public final class StateError {
    private StateError() {}

    /** Absolute for states below 1, and relative for larger ones. */
    public static double rootMeanSquare(DMatrixRMaj states, DMatrixRMaj exact) {
        return NormOps_DDRM.normF(CommonOps_DDRM.subtract(states, exact, null))
                / Math.max(Math.sqrt(exact.getNumElements()), NormOps_DDRM.normF(exact));
    }
}
