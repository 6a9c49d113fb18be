package org.fitdnn.training.internal.fit;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.Weights;
import org.fitdnn.training.Model;

/** The read-out in closed form: W_out minimises the mean of |W_out [x; 1] − y|² plus λ |W_out|², the bias going free. */
final class Ridge {
    private Ridge() {}

    static Model refit(Model model, DMatrixRMaj readouts, Dataset train, double penalty) {
        int columns = readouts.numCols;
        DMatrixRMaj gram = CommonOps_DDRM.multTransA(readouts, readouts, null);
        for (int node = 0; node < columns - 1; node++) {
            gram.add(node, node, penalty * train.size());
        }
        DMatrixRMaj moments = new DMatrixRMaj(columns, train.schema().outputs());
        DMatrixRMaj readout = new DMatrixRMaj(1, columns);
        for (int sample = 0; sample < train.size(); sample++) {
            CommonOps_DDRM.extractRow(readouts, sample, readout);
            CommonOps_DDRM.multAddTransA(readout, DMatrixRMaj.wrap(1, moments.numCols, train.target(sample)), moments);
        }
        LinearSolverDense<DMatrixRMaj> cholesky = LinearSolverFactory_DDRM.chol(columns);
        if (!cholesky.setA(gram)) {
            throw new NumericalException(
                    "the read-out's normal equations are singular; raise --ridge above " + penalty);
        }
        DMatrixRMaj solution = moments.createLike();
        cholesky.solve(moments, solution);
        Weights weights = model.network().weights().copy();
        CommonOps_DDRM.transpose(solution, weights.output());
        return model.withNetwork(model.network().withWeights(weights));
    }
}
