package org.fitdnn.internal.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RealsTest {
    private static final int LENGTH = 7 * 16;

    private static Reals random(Reals kind, int length, int seed) {
        Reals values = kind.like(length);
        Random random = new Random(seed);
        IntStream.range(0, length).forEach(i -> values.set(i, (float) random.nextGaussian()));
        return values;
    }

    private static Stream<Reals> kinds() {
        return Stream.of(Reals.exact(), new VectorReals(0));
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void gatherSumsItsTapsAndSpreadIsItsTranspose(Reals kind) {
        Reals history = random(kind, 3 * LENGTH, 1);
        Reals error = random(kind, LENGTH, 2);
        Taps taps = new Taps(2);
        taps.add(-32, 0.5);
        taps.add(16, -2);
        Reals sum = kind.like(LENGTH);
        sum.gather(LENGTH, taps, history, 48);
        Reals historyError = kind.like(3 * LENGTH);
        historyError.spread(LENGTH, taps, history, 48, error);
        double overlap = 0;
        for (int i = 0; i < LENGTH; i++) {
            assertThat(sum.get(i)).isCloseTo(0.5 * history.get(16 + i) - 2 * history.get(64 + i), within(1e-6));
            assertThat(historyError.get(16 + i))
                    .isCloseTo(0.5 * error.get(i) - (i < 48 ? 0 : 2 * error.get(i - 48)), within(1e-6));
            overlap += history.get(64 + i) * error.get(i);
        }
        assertThat(taps.overlap(1)).isCloseTo(overlap, within(1e-5));
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void transformMixesRows(Reals kind) {
        Reals rows = random(kind, 96, 3);
        Reals mixed = kind.like(96);
        mixed.transform(32, new Coefficients(3, 2, 1, 4, 2, 5, 3, 6).transposed(), rows, 0, 32);
        for (int lane = 0; lane < 32; lane++) {
            assertThat(mixed.get(64 + lane))
                    .isCloseTo(4 * rows.get(lane) + 5 * rows.get(32 + lane) + 6 * rows.get(64 + lane), within(1e-5));
        }
    }
}
