package org.fitdnn.neurons;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.plugin.Parameter;

/**
 * A cubic B-spline on equal intervals, fitted by least squares with a penalty on the second differences of its
 * coefficients (Eilers and Marx, 1996). Generalised cross-validation chooses the penalty. Outside its range it keeps its
 * end values.
 */
final class Spline implements Nonlinearity {
    private static final int MOST_INTERVALS = 60;

    private final double low;
    private final double high;
    private final double[] coefficients;

    private Spline(double low, double high, double[] coefficients) {
        this.low = low;
        this.high = high;
        this.coefficients = coefficients;
    }

    /** Reads what {@link #portableSpec} wrote: the range, then the coefficients. */
    static Spline parse(String text) {
        double[] numbers = Stream.of(text.split(";", -1))
                .mapToDouble(Parameter.real("spline", 0, "")::parse)
                .toArray();
        if (numbers.length < 6 || numbers[0] >= numbers[1]) {
            throw new BadInputException("spline must hold a range and at least four coefficients");
        }
        return new Spline(numbers[0], numbers[1], Arrays.copyOfRange(numbers, 2, numbers.length));
    }

    static Spline fit(double[] a, double[] f) {
        double[] distinct = Arrays.stream(a).sorted().distinct().toArray();
        if (distinct.length < 4 || a.length != f.length) {
            throw new BadInputException("a measured curve needs f at four or more different values of a");
        }
        int size = Math.min(MOST_INTERVALS, distinct.length - 3) + 3;
        Spline grid = new Spline(distinct[0], distinct[distinct.length - 1], new double[size]);
        DMatrixRMaj gram = new DMatrixRMaj(size, size);
        DMatrixRMaj moments = new DMatrixRMaj(size, 1);
        for (int point = 0; point < a.length; point++) {
            int first = grid.interval(a[point]);
            double[] basis = basis(grid.position(a[point]) - first);
            for (int i = 0; i < 4; i++) {
                moments.add(first + i, 0, basis[i] * f[point]);
                for (int j = 0; j < 4; j++) {
                    gram.add(first + i, first + j, basis[i] * basis[j]);
                }
            }
        }
        DMatrixRMaj roughness = roughness(size);
        Spline best = grid;
        double bestScore = Double.POSITIVE_INFINITY;
        for (double exponent = -8; exponent <= 6; exponent += 0.25) {
            DMatrixRMaj inverse = gram.copy();
            CommonOps_DDRM.addEquals(inverse, Math.pow(10, exponent), roughness);
            CommonOps_DDRM.invert(inverse);
            Spline candidate = new Spline(grid.low, grid.high, CommonOps_DDRM.mult(inverse, moments, null).data);
            double misfit = IntStream.range(0, a.length)
                    .mapToDouble(i -> Math.pow(candidate.value(a[i]) - f[i], 2))
                    .sum();
            double score =
                    misfit / Math.pow(a.length - CommonOps_DDRM.trace(CommonOps_DDRM.mult(inverse, gram, null)), 2);
            if (score < bestScore) {
                best = candidate;
                bestScore = score;
            }
        }
        return best;
    }

    private static DMatrixRMaj roughness(int size) {
        DMatrixRMaj differences = new DMatrixRMaj(size - 2, size);
        for (int i = 0; i < size - 2; i++) {
            differences.set(i, i, 1);
            differences.set(i, i + 1, -2);
            differences.set(i, i + 2, 1);
        }
        return CommonOps_DDRM.multTransA(differences, differences, null);
    }

    private static double[] basis(double s) {
        double r = 1 - s;
        return new double[] {r * r * r / 6, (4 - 3 * s * s * (1 + r)) / 6, (4 - 3 * r * r * (1 + s)) / 6, s * s * s / 6
        };
    }

    @Override
    public double value(double a) {
        int first = interval(a);
        return combine(first, basis(position(a) - first));
    }

    @Override
    public double derivative(double a) {
        if (a < low || a > high) {
            return 0;
        }
        int first = interval(a);
        double s = position(a) - first;
        double r = 1 - s;
        return combine(first, new double[] {-r * r / 2, s * (1.5 * s - 2), r * (2 - 1.5 * r), s * s / 2})
                * intervals()
                / (high - low);
    }

    @Override
    public Optional<String> portableSpec() {
        return Optional.of(DoubleStream.concat(DoubleStream.of(low, high), Arrays.stream(coefficients))
                .mapToObj(Double::toString)
                .collect(Collectors.joining(";", "measured:spline=", "")));
    }

    double low() {
        return low;
    }

    double high() {
        return high;
    }

    private double combine(int first, double[] basis) {
        double sum = 0;
        for (int i = 0; i < basis.length; i++) {
            sum += coefficients[first + i] * basis[i];
        }
        return sum;
    }

    private int intervals() {
        return coefficients.length - 3;
    }

    private double position(double a) {
        return Math.max(0, Math.min(1, (a - low) / (high - low))) * intervals();
    }

    private int interval(double a) {
        return Math.min(intervals() - 1, (int) position(a));
    }
}
