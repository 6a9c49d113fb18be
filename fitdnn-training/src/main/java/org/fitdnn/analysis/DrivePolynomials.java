package org.fitdnn.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.training.Scaling;

/** The polynomials of a drive that are orthonormal under its own distribution. For a uniform drive they are Legendre's. */
final class DrivePolynomials {
    /** A correlation counts from so many standard errors, which chance does not reach in all the lags that are tried. */
    private static final double SIGNIFICANT = 5.5;

    /** A weaker one lends a target a capacity of less than 0.001. */
    private static final double HARMLESS = 0.03;

    private static final int CHECKED_LAGS = 100;
    private static final int CHECKED_DEGREES = 2;

    /** By input and degree from 0, the value in each step. A drive with K levels has none from degree K on. */
    private final List<List<float[]>> values;

    DrivePolynomials(double[][] drive, int highestDegree) {
        values = IntStream.range(0, drive[0].length)
                .mapToObj(input ->
                        of(Stream.of(drive).mapToDouble(row -> row[input]).toArray(), highestDegree))
                .toList();
        if (IntStream.range(0, inputs()).anyMatch(input -> highestDegree(input) == 0)) {
            throw new BadInputException("the drive never changes; name the column of the random input with --drive");
        }
    }

    /** Stieltjes' procedure: each is the one before times u, less its share of all lower ones. */
    private static List<float[]> of(double[] drive, int highestDegree) {
        Scaling scaling = Scaling.fit(drive.length, step -> new double[] {drive[step]});
        double[] u = Arrays.stream(drive)
                .map(value -> scaling.apply(new double[] {value})[0])
                .toArray();
        Basis basis = new Basis(u.length);
        for (int degree = 1; degree <= highestDegree && basis.size() == degree; degree++) {
            double[] lower = basis.get(degree - 1);
            basis.add(IntStream.range(0, u.length)
                    .mapToDouble(step -> u[step] * lower[step])
                    .toArray());
        }
        return IntStream.range(0, basis.size()).mapToObj(basis::rounded).toList();
    }

    int inputs() {
        return values.size();
    }

    int highestDegree(int input) {
        return values.get(input).size() - 1;
    }

    float[] get(int input, int degree) {
        return values.get(input).get(degree);
    }

    /** Otherwise the targets are not orthogonal, and a node is counted many times over. */
    void requireIndependent() {
        List<float[]> checked = values.stream()
                .flatMap(own -> own.stream().skip(1).limit(CHECKED_DEGREES))
                .toList();
        for (int lag = 0; lag <= Math.min(CHECKED_LAGS, checked.get(0).length / 4); lag++) {
            for (int i = 0; i < checked.size(); i++) {
                for (int j = 0; j < (lag == 0 ? i : checked.size()); j++) {
                    requireUncorrelated(checked.get(i), checked.get(j), lag);
                }
            }
        }
        // A pattern that is played again and again may be longer than those lags.
        float[] u = checked.get(0);
        for (int lag = CHECKED_LAGS + 1; lag <= Math.min(CapacitySearch.MOST_LAGS, u.length / 2); lag++) {
            requireUncorrelated(u, u, lag);
        }
    }

    private static void requireUncorrelated(float[] now, float[] before, int lag) {
        double sum = 0;
        double squares = 0;
        for (int step = lag; step < now.length; step++) {
            double product = now[step] * before[step - lag];
            sum += product;
            squares += product * product;
        }
        double correlation = sum / (now.length - lag);
        if (Math.abs(sum) > SIGNIFICANT * Math.sqrt(squares) && Math.abs(correlation) > HARMLESS) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "the drive is not independent from step to step: %s have a correlation of %.2f."
                            + " Capacities need a new random value in each row; if each is held for several rows, keep one of them",
                    lag == 0
                            ? "two of its columns"
                            : "values " + lag + (lag == 1 ? " row" : " rows") + " apart, or their squares,",
                    correlation));
        }
    }
}
