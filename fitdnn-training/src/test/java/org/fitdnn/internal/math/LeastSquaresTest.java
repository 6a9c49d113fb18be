package org.fitdnn.internal.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.internal.math.LeastSquares.Prior;
import org.junit.jupiter.api.Test;

class LeastSquaresTest {
    private static final double FREE = Double.POSITIVE_INFINITY;
    private static final double[] TIMES = {-2, -1, 0, 1, 2};

    /** Lines with one slope and an offset each. The times have the mean 0, so each unknown has a closed form. */
    private record Lines(List<double[]> measured) implements LeastSquares.Problem {
        @Override
        public int size() {
            return TIMES.length * measured.size();
        }

        double[] residuals(double[] x) {
            return IntStream.range(0, size())
                    .mapToDouble(i -> measured.get(i / 5)[i % 5] - x[0] * TIMES[i % 5] - x[1 + i / 5])
                    .toArray();
        }

        DMatrixRMaj jacobian() {
            return new DMatrixRMaj(
                    Arrays.stream(TIMES).mapToObj(t -> new double[] {t, 1}).toArray(double[][]::new));
        }

        @Override
        public double squares(double[] x) {
            return LeastSquares.sumOfSquares(residuals(x));
        }

        @Override
        public NormalEquations linearise(double[] x) {
            return NormalEquations.of(1, Collections.nCopies(measured.size(), jacobian()), residuals(x));
        }
    }

    private static final Lines TWO =
            new Lines(List.of(new double[] {1, 2, 4, 6, 7}, new double[] {-9, -5, -4, -1, -1}));
    private static final Lines ONE = new Lines(TWO.measured.subList(0, 1));

    private static double[] solve(Lines problem, Prior... priors) {
        return LeastSquares.ofQuantities(problem, List.of(priors))
                .solve(new double[priors.length], 100, 0)
                .orElseThrow()
                .unknowns();
    }

    @Test
    void blocksShareTheirFirstUnknownAndKeepTheirOwn() {
        Prior free = new Prior(0, FREE);
        assertThat(solve(TWO, free, free, free)).containsExactly(new double[] {1.8, 4, -4}, within(1e-7));
    }

    @Test
    void anUnknownEndsAtItsBoundAndTheOthersAtTheirBest() {
        Prior free = new Prior(0, FREE);
        assertThat(solve(TWO, new Prior(0, FREE, -1, 1.5), free, free))
                .containsExactly(new double[] {1.5, 4, -4}, within(1e-7));
    }

    @Test
    void aPriorCountsAsOneMoreMeasurement() {
        double[] found = solve(ONE, new Prior(1, 0.2), new Prior(0, FREE));
        double weight = ONE.squares(found) / 5 / 0.04;
        assertThat(found[0])
                .isCloseTo((16 + weight) / (10 + weight), within(1e-7))
                .isLessThan(1.5);
    }

    @Test
    void theErrorsAreThoseOfTheTextbook() {
        double[] residuals = ONE.residuals(new double[] {1.6, 4});
        StandardErrors errors =
                new StandardErrors(ONE.jacobian(), residuals, List.of(new Prior(0, FREE), new Prior(0, 0.1)));
        assertThat(errors.of(0)).isCloseTo(Math.sqrt(0.4 / 3 / 10), within(1e-12));
        assertThat(errors.of(1)).isCloseTo(Math.sqrt(0.4 / 3 / (5 + 0.4 / 5 / 0.01)), within(1e-12));
    }
}
