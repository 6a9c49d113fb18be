package org.fitdnn.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SymbolErrorsTest {
    private static final List<String> BITS = List.of("0", "1");

    /** The bounds are the quantiles of beta distributions, from SciPy. */
    @ParameterizedTest
    @CsvSource({
        "0, 100000, 0, 3.68881142e-05",
        "3, 10, 0.0667395112, 0.65245285",
        "63, 100000, 0.000484142198, 0.000805972717",
        "40000, 100000, 0.396961574, 0.403044228",
        "5, 5, 0.47817625, 1"
    })
    void theIntervalIsClopperAndPearsons(long errors, long count, double low, double high) {
        SymbolErrors.Rate rate = new SymbolErrors.Rate(errors, count);
        assertThat(rate.low()).isCloseTo(low, withinPercentage(1e-4));
        assertThat(rate.high()).isCloseTo(high, withinPercentage(1e-4));
    }

    @Test
    void neighbouringLevelsDifferInOneBit() {
        SymbolErrors found =
                SymbolErrors.of(List.of("-1", "-3", "1", "3"), new int[] {0, 1, 1, 3, 2}, new int[] {2, 2, 3, 3, 2});
        assertThat(found.symbols()).isEqualTo(new SymbolErrors.Rate(3, 5));
        assertThat(found.bits()).contains(new SymbolErrors.Rate(1 + 2 + 1, 10));
        assertThat(SymbolErrors.of(List.of("a", "b", "c", "d"), new int[1], new int[1])
                        .bits())
                .isEmpty();
    }

    private static int[] prbs(int length, int tap) {
        int[] bits = new int[9000];
        Arrays.setAll(bits, n -> n < length ? 1 : bits[n - length] ^ bits[n - tap]);
        return bits;
    }

    private static OptionalInt generator(List<String> names, IntStream labels) {
        int[] all = labels.toArray();
        return SymbolErrors.of(names, all, all).generatorLength();
    }

    @Test
    void aShiftRegisterIsFound() {
        assertThat(generator(BITS, Arrays.stream(prbs(7, 6)))).hasValue(7);
        assertThat(generator(BITS, Arrays.stream(prbs(31, 28)))).hasValue(31);
        assertThat(generator(BITS, Arrays.stream(prbs(15, 14)).map(bit -> 1 - bit)))
                .hasValue(16);
        int[] bits = prbs(15, 14);
        assertThat(generator(
                        List.of("0", "1", "2", "3"),
                        IntStream.range(0, 4000).map(n -> 2 * bits[2 * n] + bits[2 * n + 1])))
                .hasValue(15);
    }

    @Test
    void randomAndSlowLabelsHaveNone() {
        assertThat(generator(BITS, new SplittableRandom(1).ints(9000, 0, 2))).isEmpty();
        assertThat(generator(BITS, IntStream.range(0, 9000).map(n -> n / 500 % 2)))
                .isEmpty();
    }
}
