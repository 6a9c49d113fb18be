package org.fitdnn.internal.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TapsTest {
    private static final int ROWS = 9;

    /** The sum, the overlaps, and the error in each row. */
    private static double[] results(Taps taps, int lanes) {
        Random random = new Random(lanes);
        IntStream.range(0, ROWS)
                .forEach(row -> taps.write(row, random.doubles(lanes).toArray()));
        int[] rows = {3, 0, 8, 3, 5};
        IntStream.range(0, 5).forEach(tap -> taps.set(tap, rows[tap], random.nextGaussian()));
        taps.use(5);
        double[] results = new double[(1 + ROWS) * lanes + 5];
        taps.addTo(results);
        results[0] += taps.read(ROWS - 1, lanes - 1);
        taps.clearErrors();
        taps.spread(random.doubles(lanes).toArray());
        IntStream.range(0, ROWS).forEach(row -> taps.addError(row, results, (1 + row) * lanes));
        IntStream.range(0, 5).forEach(tap -> results[(1 + ROWS) * lanes + tap] = taps.overlap(tap));
        return results;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 15, 16, 17, 48, 64, 96, 113})
    void vectorsFollowTheExactSumsAtAwkwardWidths(int lanes) {
        assertThat(results(new VectorTaps(5, ROWS, lanes), lanes))
                .containsExactly(results(new ScalarTaps(5, ROWS, lanes), lanes), within(2e-5));
    }
}
