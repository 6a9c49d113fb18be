package org.fitdnn.api.network;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The map v ↦ W [v; 1], which W_in and W_out both are, and its gradients. The last column of W is the bias. */
public final class Affine {
    private Affine() {}

    /** W [v; 1]. */
    public static double[] apply(DMatrixRMaj matrix, double[] vector) {
        return CommonOps_DDRM.mult(matrix, extended(vector), null).data;
    }

    /** From the error in the result to the error in v. */
    public static double[] pullBack(DMatrixRMaj matrix, double[] error) {
        return Arrays.copyOf(
                CommonOps_DDRM.mult(DMatrixRMaj.wrap(1, error.length, error), matrix, null).data, matrix.numCols - 1);
    }

    /** Adds the gradient in W, which is error · [v; 1]ᵀ. */
    public static void addGradient(DMatrixRMaj gradient, double[] error, double[] vector) {
        CommonOps_DDRM.multAddTransB(DMatrixRMaj.wrap(error.length, 1, error), extended(vector), gradient);
    }

    private static DMatrixRMaj extended(double[] vector) {
        DMatrixRMaj column = DMatrixRMaj.wrap(vector.length + 1, 1, Arrays.copyOf(vector, vector.length + 1));
        column.set(vector.length, 1);
        return column;
    }
}
