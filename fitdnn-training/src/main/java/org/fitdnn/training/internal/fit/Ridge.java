package org.fitdnn.training.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.internal.kernels.Gram;
import org.fitdnn.training.Model;
import org.fitdnn.training.internal.engine.Scorer;

/** Least squares in closed form: W minimises the mean of |W [x; 1] − y|² plus λ |W|², the bias going free. */
public final class Ridge {
    private final int columns;
    private final Gram gram;
    private final DMatrixRMaj moments;
    private long count;

    /** For x and y of these lengths. It keeps only sums, however many samples come. */
    public Ridge(int inputs, int outputs) {
        columns = inputs + 1;
        gram = new Gram(columns);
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
        gram.add(extended);
        for (int p = 0; p < moments.numRows; p++) {
            for (int j = 0; y[p] != 0 && j < columns; j++) {
                moments.data[p * columns + j] += y[p] * extended[j];
            }
        }
        count++;
    }

    /** The sum of [x; 1] [x; 1]ᵀ. */
    DMatrixRMaj gram() {
        DMatrixRMaj sums = new DMatrixRMaj(columns, columns);
        Arrays.setAll(sums.data, i -> gram.get(i / columns, i % columns));
        return sums;
    }

    /** The sum of y [x; 1]ᵀ. */
    DMatrixRMaj moments() {
        return moments.copy();
    }

    /** W, with the bias last. */
    public DMatrixRMaj solve(double penalty) {
        return towards(moments.createLike(), penalty)
                .orElseThrow(() -> new NumericalException(
                        "the read-out's normal equations are singular; raise --ridge above " + penalty));
    }

    /** The same with the penalty on W less an anchor. Empty if rounding leaves the equations singular. */
    Optional<DMatrixRMaj> towards(DMatrixRMaj anchor, double penalty) {
        DMatrixRMaj normal = gram();
        DMatrixRMaj sides = CommonOps_DDRM.transpose(moments, null);
        for (int i = 0; i < columns - 1; i++) {
            normal.add(i, i, penalty * count);
            for (int p = 0; p < anchor.numRows; p++) {
                sides.add(i, p, penalty * count * anchor.get(p, i));
            }
        }
        LinearSolverDense<DMatrixRMaj> cholesky = LinearSolverFactory_DDRM.chol(columns);
        if (!cholesky.setA(normal)) {
            return Optional.empty();
        }
        DMatrixRMaj solution = sides.createLike();
        cholesky.solve(sides, solution);
        return Optional.of(CommonOps_DDRM.transpose(solution, null));
    }
}
