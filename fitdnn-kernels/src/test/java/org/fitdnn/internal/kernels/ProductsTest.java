package org.fitdnn.internal.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ProductsTest {
    private final Random random = new Random(1);

    static Stream<Products> both() {
        return Stream.of(new ScalarProducts(), new VectorProducts());
    }

    @ParameterizedTest
    @MethodSource("both")
    void productsMatchTheirDefinitionAtAwkwardSizes(Products products) {
        for (int trial = 0; trial < 40; trial++) {
            int rows = 1 + random.nextInt(30);
            int inner = trial % 8 == 0 ? 205 : random.nextInt(9);
            int width = 16 * (1 + trial % 8);
            View a = trial % 2 == 0 ? matrix(rows, inner) : matrix(inner, rows).transposed();
            View b = matrix(inner, width);
            View c = matrix(rows, width);
            products.multiply(rows, inner, width, a, b, c);
            products.multiplyAdd(rows, inner, width, a, b, c);
            assertProduct(2, rows, inner, width, a, b, c);
        }
    }

    @ParameterizedTest
    @MethodSource("both")
    void dotsMatchTheirDefinitionAtAwkwardSizes(Products products) {
        for (int trial = 0; trial < 40; trial++) {
            int rows = 1 + random.nextInt(5);
            int columns = 1 + random.nextInt(11);
            int width = 16 * (1 + random.nextInt(4));
            View a = matrix(rows, width);
            View b = matrix(columns, width);
            View c = matrix(rows, columns);
            products.dots(rows, columns, width, a, b, c);
            assertProduct(1, rows, width, columns, a, b.transposed(), c);
        }
    }

    @ParameterizedTest
    @MethodSource("both")
    void aRowHasTheSameBitsAloneAsAmongOthers(Products products) {
        View a = matrix(9, 230);
        View b = matrix(230, 112);
        float[] together = new float[9 * 112];
        float[] alone = new float[9 * 112];
        products.multiply(9, 230, 112, a, b, View.rows(together, 112));
        for (int row = 0; row < 9; row++) {
            products.multiply(
                    1, 230, 112, a.from(row, 0), b, View.rows(alone, 112).from(row, 0));
        }
        assertThat(alone).isEqualTo(together);
    }

    private static void assertProduct(int times, int rows, int inner, int columns, View a, View b, View c) {
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) {
                double sum = 0;
                for (int k = 0; k < inner; k++) {
                    sum += (double) a.data[a.index(i, k)] * b.data[b.index(k, j)];
                }
                assertThat((double) c.data[c.index(i, j)]).isCloseTo(times * sum, within(1e-5));
            }
        }
    }

    private View matrix(int rows, int columns) {
        float[] data = new float[(rows + 1) * (columns + 3)];
        for (int i = 0; i < data.length; i++) {
            data[i] = random.nextFloat() - 0.5f;
        }
        return View.rows(data, columns + 3).from(1, 2);
    }
}
