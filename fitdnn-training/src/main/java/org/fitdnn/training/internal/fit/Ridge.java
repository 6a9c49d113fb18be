package org.fitdnn.training.internal.fit;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.training.Model;
import org.fitdnn.training.internal.engine.Scorer;

/** Least squares in closed form: W minimises the mean of |W [x; 1] − y|² plus λ |W|², the bias going free. */
public final class Ridge {
    private final int columns;
    private final DMatrixRMaj gram;
    private final DMatrixRMaj moments;
    private long count;

    /** For x and y of these lengths. It keeps only sums, however many samples come. */
    public Ridge(int inputs, int outputs) {
        columns = inputs + 1;
        gram = new DMatrixRMaj(columns, columns);
        moments = new DMatrixRMaj(outputs, columns);
    }

    /** The model with W_out fitted to the training part, on the scorer's solver or device. */
    public static Model refit(Model model, Scorer scorer, Dataset train, double penalty) {
        return refit(model, scorer, train, List.of(), penalty);
    }

    /** The same, with the noise that the steps of a series met in training. */
    public static Model refit(
            Model model, Scorer scorer, Dataset train, List<Augmentation> augmentations, double penalty) {
        Ridge ridge =
                new Ridge(model.schedule().readoutNodes(), model.schedule().outputs());
        scorer.forEachReadout(train, augmentations, ridge::add);
        Parameters old = model.scheduled().parameters();
        return model.withScheduled(model.scheduled()
                .withParameters(new Parameters(old.input(), old.modulations(), old.biases(), ridge.solve(penalty))));
    }

    public void add(double[] x, double[] y) {
        double[] extended = Arrays.copyOf(x, columns);
        extended[columns - 1] = 1;
        for (int i = 0; i < columns; i++) {
            addRow(gram.data, i * columns, extended[i], extended, i + 1);
        }
        for (int p = 0; p < y.length; p++) {
            addRow(moments.data, p * columns, y[p], extended, y[p] == 0 ? 0 : columns);
        }
        count++;
    }

    private static void addRow(double[] sums, int at, double factor, double[] values, int length) {
        for (int j = 0; j < length; j++) {
            sums[at + j] += factor * values[j];
        }
    }

    /** W, with the bias last. */
    public DMatrixRMaj solve(double penalty) {
        DMatrixRMaj normal = gram.copy();
        for (int i = 0; i < columns; i++) {
            for (int j = 0; j < i; j++) {
                normal.set(j, i, gram.get(i, j));
            }
            normal.add(i, i, i < columns - 1 ? penalty * count : 0);
        }
        LinearSolverDense<DMatrixRMaj> cholesky = LinearSolverFactory_DDRM.chol(columns);
        if (!cholesky.setA(normal)) {
            throw new NumericalException(
                    "the read-out's normal equations are singular; raise --ridge above " + penalty);
        }
        DMatrixRMaj solution = new DMatrixRMaj(columns, moments.numRows);
        cholesky.solve(CommonOps_DDRM.transpose(moments, null), solution);
        return CommonOps_DDRM.transpose(solution, null);
    }
}
