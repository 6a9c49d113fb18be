package org.fitdnn.training.internal.fit;

import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.NumericalException;
import org.fitdnn.internal.math.LeastSquares;
import org.fitdnn.internal.math.NormalEquations;
import org.fitdnn.training.Progress;
import org.fitdnn.training.internal.engine.InnerWeights;
import org.fitdnn.training.internal.engine.Readouts;
import org.fitdnn.training.internal.engine.SeriesJacobian;
import org.jspecify.annotations.Nullable;

/**
 * A network's squared error as a function of the {@link InnerWeights} alone. W_out is fitted by ridge regression at every point that
 * is tried, and so is projected out of the normal equations. It is linearised once, where it starts.
 */
final class ProjectedError implements LeastSquares.Problem {
    /** Where the nodes come from: a round of training, or a bench with its twin. */
    interface Source {
        InnerWeights unknowns();

        /** Leaves the network at this point. */
        Readouts nodesAt(double[] point);

        /** Where the network has been left. */
        SeriesJacobian linearised(Readouts nodes, DMatrixRMaj output);

        Ridge ridge(Readouts nodes);
    }

    private final Source source;
    private final InnerWeights unknowns;
    private final double penalty;
    private final Progress progress;
    private @Nullable SeriesJacobian jacobian;

    /** The point that was tried last, with its nodes and its read-out. */
    private double[] point = new double[0];

    private Readouts nodes;
    private DMatrixRMaj output;

    /** The nodes are those of the point where the source has been left. */
    ProjectedError(Source source, Readouts nodes, double penalty, Progress progress) {
        this.source = source;
        this.nodes = nodes;
        this.penalty = penalty;
        this.progress = progress;
        unknowns = source.unknowns();
        output = source.ridge(nodes).solve(penalty);
    }

    @Override
    public int size() {
        return nodes.size() * output.numRows;
    }

    /** With the penalty, at the point that was tried last. */
    double squares() {
        return nodes.squares(output)
                + IntStream.range(0, output.getNumElements())
                        .mapToDouble(i -> stiffness(i) * output.get(i) * output.get(i))
                        .sum();
    }

    /** The penalty on an entry of W_out. The bias goes free. */
    private double stiffness(int entry) {
        return entry % output.numCols == output.numCols - 1 ? 0 : penalty * nodes.size();
    }

    /** Leaves the source at this point. */
    Readouts nodesAt(double[] newPoint) {
        if (!Arrays.equals(point, newPoint)) {
            point = new double[0];
            nodes = source.nodesAt(newPoint);
            point = newPoint;
        }
        return nodes;
    }

    @Override
    public double squares(double[] newPoint) {
        if (progress.shouldStop()) {
            throw new CancellationException("training was stopped");
        }
        try {
            output = source.ridge(nodesAt(newPoint)).solve(penalty);
            return squares();
        } catch (NumericalException e) {
            return Double.POSITIVE_INFINITY;
        }
    }

    @Override
    public NormalEquations linearise(double[] start) {
        jacobian = source.linearised(nodes, output);
        return withLastResiduals()
                .orElseThrow(() -> new NumericalException(
                        "the read-out's normal equations are singular; raise --ridge above " + penalty));
    }

    @Override
    public Optional<NormalEquations> withLastResiduals() {
        double[] stiffness = new double[unknowns.size() + output.getNumElements()];
        double[] pull = new double[stiffness.length];
        for (int i = 0, at = unknowns.size(); at < pull.length; i++, at++) {
            stiffness[at] = stiffness(i);
            pull[at] = -stiffness[at] * output.get(i);
        }
        return Optional.ofNullable(jacobian)
                .flatMap(kept -> kept.equations(nodes, output).projected(stiffness, pull));
    }
}
