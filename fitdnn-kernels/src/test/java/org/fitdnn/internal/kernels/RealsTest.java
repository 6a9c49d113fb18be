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
    void gatherSumsItsTapsAndTheWayBackFindsTheirOverlaps(Reals kind) {
        for (int length = 16; length <= LENGTH; length += 16) {
            Reals tape = random(kind, 3 * length + Reals.OVERRUN, 1);
            Reals x = random(kind, 3 * length + Reals.OVERRUN, 2);
            Taps taps = new Taps(new int[] {0, 2}, new int[] {-1, 1}, new int[] {1, 0});
            taps.weigh(new double[] {-2, 0.5});
            Reals sum = random(kind, length + Reals.OVERRUN, 4);
            sum.gather(0, length, taps, 0, tape, 1);
            Reals error = random(kind, length + Reals.OVERRUN, 3);
            Reals overlaps = taps.newOverlaps(kind);
            error.gatherBack(0, length, taps, 0, tape, 1, x, overlaps);
            double[] gradient = new double[2];
            taps.collect(overlaps, gradient);
            double[] expected = new double[2];
            for (int i = 0; i < length; i++) {
                double delivered = 0.5 * tape.get(i) - 2 * tape.get(2 * length + i);
                assertThat(sum.get(i)).isCloseTo(delivered, within(1e-5));
                assertThat(error.get(i)).isCloseTo(delivered, within(1e-5));
                expected[0] += tape.get(2 * length + i) * x.get(length + i);
                expected[1] += tape.get(i) * x.get(length + i);
            }
            assertThat(gradient).containsExactly(expected, within(1e-4));
        }
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void eachLaneGetsTheNoiseOfItsKey(Reals kind) {
        long[] keys = new Random(5).longs(48).toArray();
        for (int rows : new int[] {1, 17, 64, 150}) {
            Reals noise = random(kind, rows * keys.length, 1);
            noise.noise(keys, 0.5f, rows);
            for (int lane = 0; lane < keys.length; lane++) {
                float[] alone = new float[rows];
                Kernels.elementwise().addNoise(keys[lane], 0.5f, alone, 0, rows);
                for (int row = 0; row < rows; row++) {
                    assertThat(noise.get(row * keys.length + lane)).isEqualTo(alone[row]);
                }
            }
        }
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void crossAppliesItsTableAtAnySize(Reals kind) {
        for (int inner = 1; inner <= 13; inner++) {
            int width = kind.width(inner % 3 == 0 ? 20 : 1);
            double[] table =
                    new Random(inner).doubles((inner + 1L) * (inner + 1)).toArray();
            Reals source = random(kind, inner * width, 3);
            Reals edges = random(kind, 2 * width, 4);
            Reals before = random(kind, 2 * width, 4);
            Reals crossed = kind.like(inner * width + Reals.OVERRUN);
            crossed.cross(0, new Coefficients(inner, table), source, 0, edges, 0, width, width);
            for (int i = 0; i < (inner + 1) * width; i++) {
                int row = i / width;
                int lane = i % width;
                double sum = table[row * (inner + 1)] * before.get(lane);
                for (int column = 0; column < inner; column++) {
                    sum += table[row * (inner + 1) + column + 1] * source.get(column * width + lane);
                }
                assertThat(row < inner ? crossed.get(i) : edges.get(width + lane) - before.get(width + lane))
                        .isCloseTo(sum, within(1e-5));
            }
        }
    }
}
