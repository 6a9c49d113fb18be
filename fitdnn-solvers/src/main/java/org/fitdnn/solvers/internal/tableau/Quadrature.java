package org.fitdnn.solvers.internal.tableau;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * A quadrature rule on [0, 1].
 *
 * @param nodes ascending
 * @param weights one for each node
 */
@SuppressWarnings("ArrayRecordComponent")
record Quadrature(double[] nodes, double[] weights) {
    private static final Map<Integer, Quadrature> GAUSS = new ConcurrentHashMap<>();
    private static final Map<Integer, double[]> LOBATTO = new ConcurrentHashMap<>();

    /** Gauss-Legendre, exact for polynomials below degree 2 · points. */
    static Quadrature gauss(int points) {
        return GAUSS.computeIfAbsent(points, count -> fromRecurrence(count, k -> k * k / (4.0 * k * k - 1)));
    }

    /** The nodes of Gauss-Lobatto: both ends, and between them those of the weight function 1 − s². */
    static double[] lobattoNodes(int points) {
        return LOBATTO.computeIfAbsent(points, count -> {
            double[] nodes = new double[count];
            double[] inner = fromRecurrence(count - 2, k -> k * (k + 2) / ((2.0 * k + 1) * (2 * k + 3))).nodes;
            System.arraycopy(inner, 0, nodes, 1, inner.length);
            nodes[count - 1] = 1;
            return nodes;
        });
    }

    /** Golub and Welsch: the nodes are the eigenvalues of the matrix of the polynomials' recurrence. */
    private static Quadrature fromRecurrence(int points, IntToDoubleFunction coefficient) {
        DMatrixRMaj jacobi = new DMatrixRMaj(points, points);
        for (int k = 1; k < points; k++) {
            jacobi.set(k, k - 1, Math.sqrt(coefficient.applyAsDouble(k)));
            jacobi.set(k - 1, k, jacobi.get(k, k - 1));
        }
        var eigen = DecompositionFactory_DDRM.eig(points, true, true);
        eigen.decompose(jacobi);
        List<Integer> ascending = IntStream.range(0, points)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> eigen.getEigenvalue(k).real))
                .toList();
        return new Quadrature(
                ascending.stream()
                        .mapToDouble(k -> (1 + eigen.getEigenvalue(k).real) / 2)
                        .toArray(),
                ascending.stream()
                        .mapToDouble(k ->
                                Objects.requireNonNull(eigen.getEigenVector(k)).get(0))
                        .map(first -> first * first)
                        .toArray());
    }
}
