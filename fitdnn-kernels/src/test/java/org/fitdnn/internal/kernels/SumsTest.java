package org.fitdnn.internal.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SumsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 31, 65})
    void rowsAreThoseOfPlainSumsAlsoWhenMoreAreWrittenThanFit(int width) {
        Random random = new Random(width);
        RowSums sums = new RowSums(width);
        sums.add(1, RowSums.unit(0));
        sums.store(sums.rows(1));
        sums.clear();
        double[][] plain = new double[7][width];
        assertThat(sums.rows(7)).isZero();
        for (int sum = 0; sum < 70_000; sum++) {
            double[] total = new double[width];
            for (int term = random.nextInt(6); term > 0; term--) {
                double factor = random.nextDouble(-0.4, 0.4);
                int row = random.nextInt(7);
                int column = random.nextInt(width);
                sums.add(factor, row);
                sums.add(1, RowSums.unit(column));
                Arrays.setAll(total, i -> total[i] + factor * plain[row][i] + (i == column ? 1 : 0));
            }
            plain[sum % 7] = total;
            sums.store(sum % 7);
            if (sum == 3 || sum > 69_990) {
                float[] found = new float[width];
                sums.read(sum % 7, found, 0);
                assertThat(IntStream.range(0, width).mapToDouble(i -> found[i]).toArray())
                        .containsExactly(total, within(1e-5));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 16, 37})
    void theGramMatrixHoldsTheProductsOfColumns(int length) {
        Random random = new Random(length);
        double[][] rows = Stream.generate(() -> random.doubles(length).toArray())
                .limit(101)
                .toArray(double[][]::new);
        Gram gram = new Gram(length);
        Gram rest = new Gram(length);
        for (int i = 0; i < rows.length; i++) {
            (i < 60 ? gram : rest).add(rows[i]);
        }
        gram.add(rest);
        for (int entry = 0; entry < length * length; entry++) {
            int i = entry / length;
            int j = entry % length;
            assertThat(gram.get(i, j))
                    .isCloseTo(
                            Stream.of(rows).mapToDouble(row -> row[i] * row[j]).sum(), within(1e-12));
        }
    }
}
