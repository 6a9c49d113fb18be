package org.fitdnn.internal.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ElementwiseTest {
    private static final int LENGTH = 1013;

    static Stream<Elementwise> both() {
        return Stream.of(new ScalarElementwise(), new VectorElementwise());
    }

    interface Kernel {
        void apply(float[] a, int aOffset, float[] out, int outOffset, int length);
    }

    @ParameterizedTest
    @MethodSource("both")
    void functionsAreRightToFloatPrecision(Elementwise kernels) {
        for (float reach : new float[] {0.01f, 4, 80}) {
            assertMatches(kernels::sin, Math::sin, reach);
            assertMatches(kernels::cos, Math::cos, reach);
            assertMatches(kernels::tanh, Math::tanh, reach);
            assertMatches(kernels::exp, Math::exp, reach);
        }
        assertMatches(kernels::sin, Math::sin, 1e4f);
        assertMatches(kernels::tanh, Math::tanh, 1e30f);
        assertMatches((a, from, out, to, n) -> kernels.affine(2, 1, a, from, out, to, n), a -> 2 * a + 1, 1);
        assertMatches((a, from, out, to, n) -> kernels.addScaled(2, a, from, out, to, n), a -> 2 * a + 1, 1);
        assertMatches(kernels::multiply, a -> a, 1);
    }

    @ParameterizedTest
    @MethodSource("both")
    void notANumberIsPassedOnSoThatDivergenceShows(Elementwise kernels) {
        for (Kernel kernel : List.<Kernel>of(kernels::sin, kernels::cos, kernels::tanh, kernels::exp)) {
            float[] values = new float[16];
            values[3] = Float.NaN;
            kernel.apply(values, 0, values, 0, 16);
            assertThat(values[3]).isNaN();
        }
    }

    @ParameterizedTest
    @MethodSource("both")
    void pixelsAreUnsignedAndCanBeClamped(Elementwise kernels) {
        byte[] pixels = new byte[260];
        for (int i = 0; i < pixels.length; i++) {
            pixels[i] = (byte) i;
        }
        float[] out = new float[259];
        kernels.pixels(pixels, 1, out, 0, 259);
        kernels.clamp(0.1f, 0.9f, out, 0, 259);
        for (int i = 0; i < out.length; i++) {
            assertThat(out[i]).isEqualTo(Math.max(0.1f, Math.min(0.9f, (i + 1) % 256 / 255f)));
        }
    }

    @ParameterizedTest
    @MethodSource("both")
    void noiseIsGaussianAndUncorrelated(Elementwise kernels) {
        int count = 200_000;
        float[] z = new float[count];
        float[] other = new float[count];
        kernels.addNoise(0x1234_5678_9abc_def0L, 1, z, 0, count);
        kernels.addNoise(0x7654_3210_9abc_def0L, 1, other, 0, count);
        double error = 4 / Math.sqrt(count);
        assertThat(mean(count, i -> z[i])).isCloseTo(0, within(error));
        assertThat(mean(count, i -> z[i] * z[i])).isCloseTo(1, within(error * Math.sqrt(2)));
        assertThat(mean(count, i -> Math.pow(z[i], 4))).isCloseTo(3, within(error * Math.sqrt(96)));
        assertThat(mean(count, i -> z[i] * other[i])).isCloseTo(0, within(error));
        for (int lag : new int[] {1, 16, 28, 32, 1024}) {
            assertThat(mean(count - lag, i -> z[i] * z[i + lag])).isCloseTo(0, within(error));
        }
    }

    @Test
    void bothKindsDrawTheSameNoiseAndTakeTheSameAdamSteps() {
        List<float[]> results = both().map(kernels -> {
                    float[] gradient = new float[1200];
                    kernels.addNoise(-77, 0.5f, gradient, 3, 1101);
                    float[] weights = gradient.clone();
                    float[] mean = new float[1200];
                    float[] square = new float[1200];
                    for (int step = 0; step < 3; step++) {
                        kernels.adam(
                                new Elementwise.AdamStep(0.9f, 0.99f, 0.1f, 1e-2f, 0.9f),
                                weights,
                                gradient,
                                mean,
                                square,
                                0,
                                1200);
                    }
                    return weights;
                })
                .toList();
        assertThat(results.get(1)).containsExactly(results.get(0), within(1e-4f));
        assertThat(results.get(1)[1199]).isZero();
    }

    private static double mean(int count, IntToDoubleFunction value) {
        return IntStream.range(0, count).mapToDouble(value).average().orElseThrow();
    }

    private static void assertMatches(Kernel kernel, DoubleUnaryOperator exact, float reach) {
        float[] a = new float[LENGTH + 1];
        for (int i = 0; i < a.length; i++) {
            a[i] = reach * (2f * i / LENGTH - 1);
        }
        float[] out = new float[LENGTH + 2];
        Arrays.fill(out, 1);
        kernel.apply(a, 1, out, 2, LENGTH);
        for (int i = 0; i < LENGTH; i++) {
            double expected = exact.applyAsDouble(a[i + 1]);
            assertThat((double) out[i + 2]).isCloseTo(expected, within(3e-7 * Math.max(1, Math.abs(expected))));
        }
    }
}
