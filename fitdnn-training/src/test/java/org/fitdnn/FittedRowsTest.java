package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Stepping;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FittedRowsTest {
    private static double noise(int row) {
        return new RandomStream(RandomStream.key(1, row)).nextDouble();
    }

    /** The target is the input, so that it adds nothing by which to tell rows apart. */
    private static Dataset rows(int from, int to, IntToDoubleFunction value) {
        double[][] values = IntStream.range(from, to)
                .mapToObj(row -> new double[] {value.applyAsDouble(row)})
                .toArray(double[][]::new);
        return Dataset.of(Schema.regression(1, 1), values, values);
    }

    private static double share(FittedRows fitted, Dataset samples) {
        return FittedRows.parse(fitted.toText()).shareOf(samples, Stepping.NONE);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4, 256, 1 << 30})
    void aLongSeriesIsKnownFromASmallRecordHoweverFewItsSymbols(int symbols) {
        IntToDoubleFunction symbol = row -> Math.floor(symbols * noise(row));
        FittedRows fitted = FittedRows.of(rows(0, 100_000, symbol).asSeries(0));
        assertThat(fitted.toText().length()).isLessThan(22_000);
        assertThat(share(fitted, rows(100_000, 120_000, symbol).asSeries(0))).isZero();
        assertThat(share(fitted, rows(5_001, 6_000, symbol).asSeries(0))).isEqualTo(1);
        assertThat(share(fitted, rows(90_000, 110_000, symbol).asSeries(0))).isCloseTo(0.5, within(0.06));
    }

    @Test
    void whatRepeatsByItsNatureIsNoLeak() {
        IntToDoubleFunction periodic = row -> noise(row % 12);
        assertThat(share(
                        FittedRows.of(rows(0, 400, periodic).asSeries(0)),
                        rows(400, 500, periodic).asSeries(0)))
                .isZero();
        IntToDoubleFunction dice = row -> Math.floor(6 * noise(row));
        assertThat(share(FittedRows.of(rows(0, 400, dice)), rows(400, 500, dice)))
                .isZero();
    }

    @Test
    void copiesOfMeasuredRowsAreALeak() {
        IntToDoubleFunction oversampled = row -> noise(row % 100);
        assertThat(share(FittedRows.of(rows(0, 400, oversampled)), rows(400, 500, oversampled)))
                .isEqualTo(1);
    }

    @Test
    void theLastDigitOfANumberDoesNotHideItsRow() {
        assertThat(share(
                        FittedRows.of(rows(0, 50, FittedRowsTest::noise)), rows(0, 50, row -> Math.nextUp(noise(row)))))
                .isEqualTo(1);
    }

    @Test
    void picturesAreKnownByTheirPixelsAndClass() {
        Schema schema = Schema.classification(4, List.of("a", "b")).withImage(new ImageShape(2, 2, 1));
        Dataset pictures = Dataset.of(
                schema,
                new double[][] {{0, 0, 1, 0.2}, {0, 0, 0.2, 1}, {0, 0, 1, 0.2}, {0, 1 / 255.0, 1, 0.2}},
                new double[][] {{1, 0}, {1, 0}, {0, 1}, {1, 0}});
        assertThat(share(FittedRows.of(pictures.subset(0)), pictures)).isEqualTo(0.25);
    }

    @Test
    void trainingOnWithTheSameRowsDoesNotGrowTheRecord() {
        for (int size : new int[] {100, 10_000}) {
            FittedRows fitted = FittedRows.of(rows(0, size, FittedRowsTest::noise));
            assertThat(fitted.and(fitted).toText()).isEqualTo(fitted.toText());
        }
    }

    @Test
    void aStoredRecordKeepsItsMeaning() {
        Dataset rows = rows(0, 3, row -> row / 4.0);
        assertThat(FittedRows.of(rows).toText()).isEqualTo("f201d286d4351b8 1:7fffffffffffffff:0.0:DqoEJU3J2EpqeVNe");
        assertThatThrownBy(() -> FittedRows.parse("0 1:2")).isInstanceOf(BadInputException.class);
    }
}
