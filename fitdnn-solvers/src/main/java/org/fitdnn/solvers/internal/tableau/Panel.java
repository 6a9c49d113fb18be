package org.fitdnn.solvers.internal.tableau;

import java.util.Arrays;
import java.util.stream.Stream;
import org.fitdnn.internal.kernels.Coefficients;

/**
 * A stretch of a slot with Q sample times. Within it, f(a(t)) is taken to be the polynomial through its samples f_r,
 * and x′ = −αx + f is integrated exactly: x(s) = free(s) · x(0) + Σ C_r(s) f_r.
 */
final class Panel {
    /** Integrates e^{−αs} times a panel's polynomial to rounding, over up to {@link #PIECE} relaxation times. */
    private static final Quadrature RULE = Quadrature.gauss(12);

    private static final double PIECE = 4;

    /** What lies more relaxation times back than this is lost in rounding. */
    private static final double MEMORY = 40;

    private final double alpha;
    private final double length;
    private final double[] times;
    private final boolean instant;
    private final double[][] rows;
    private final Coefficients table;
    private final Coefficients transposedTable;

    private Panel(double alpha, double length, double[] nodes, boolean instant) {
        this.alpha = alpha;
        this.length = length;
        this.instant = instant;
        times = Arrays.stream(nodes).map(node -> node * length).toArray();
        rows = new double[times.length + 1][];
        Arrays.setAll(rows, q -> rowAt(time(q)));
        table = new Coefficients(
                times.length, Stream.of(rows).flatMapToDouble(Arrays::stream).toArray());
        transposedTable = table.transposed();
    }

    /** A panel that is sampled at the given fractions of its length. */
    static Panel sampledAt(double alpha, double length, double... nodes) {
        return new Panel(alpha, length, nodes, false);
    }

    /** The map limit, in which x follows f / α at once. */
    static Panel instant(double alpha, double length) {
        return new Panel(alpha, length, new double[] {1}, true);
    }

    double length() {
        return length;
    }

    /** Q. */
    int points() {
        return times.length;
    }

    /** Sample time q, or the panel's end if q = Q. */
    double time(int q) {
        return q < times.length ? times[q] : length;
    }

    /** All {@link #row}s. */
    Coefficients table() {
        return table;
    }

    Coefficients transposedTable() {
        return transposedTable;
    }

    /** The share of x(0) that is left at the end. */
    double decay() {
        return rows[times.length][0];
    }

    /** (free, C_1 … C_Q) for sample time q, or for the panel's end if q = Q. */
    double[] row(int q) {
        return rows[q];
    }

    /** (free, C_1 … C_Q) for any time s within the panel. */
    double[] rowAt(double s) {
        if (instant) {
            return new double[] {0, 1 / alpha};
        }
        double[] row = new double[times.length + 1];
        row[0] = StrictMath.exp(-alpha * s);
        double reach = Math.min(s, MEMORY / alpha);
        int pieces = (int) Math.ceil(alpha * reach / PIECE);
        for (int piece = 0; piece < pieces; piece++) {
            for (int k = 0; k < RULE.nodes().length; k++) {
                double age = (piece + RULE.nodes()[k]) * reach / pieces;
                double weight = RULE.weights()[k] * reach / pieces * StrictMath.exp(-alpha * age);
                for (int r = 0; r < times.length; r++) {
                    row[r + 1] += weight * lagrange(r, s - age);
                }
            }
        }
        return row;
    }

    private double lagrange(int r, double s) {
        double product = 1;
        for (int other = 0; other < times.length; other++) {
            if (other != r) {
                product *= (s - times[other]) / (times[r] - times[other]);
            }
        }
        return product;
    }
}
