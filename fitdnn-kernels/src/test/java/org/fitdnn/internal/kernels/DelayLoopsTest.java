package org.fitdnn.internal.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DelayLoopsTest {
    private final Random random = new Random(2);

    static Stream<Diagonals> both() {
        return Stream.of(new ScalarDiagonals(), new VectorDiagonals());
    }

    @ParameterizedTest
    @MethodSource("both")
    void allThreeProductsMatchTheirDefinitions(Diagonals diagonals) {
        for (int nodes : new int[] {1, 2, 15, 16, 17, 50}) {
            for (int rows : new int[] {1, 2, 3, 7, 26, 65}) {
                double share = rows == 3 || rows == 65 ? 1 : 0.3;
                int[] offsets = IntStream.range(1, 2 * nodes)
                        .filter(d -> random.nextDouble() < share)
                        .map(d -> nodes - d)
                        .toArray();
                check(diagonals, nodes, offsets, rows);
            }
        }
    }

    private void check(Diagonals diagonals, int nodes, int[] offsets, int rows) {
        int width = Kernels.padded(nodes);
        float[] x = noise(rows * width);
        float[] error = noise(rows * width);
        float[] v = new float[32 + offsets.length * width];
        float[] a = new float[x.length];
        float[] back = new float[x.length];
        float[] gradient = new float[v.length];
        for (int d = 0; d < offsets.length; d++) {
            for (int n = Math.max(0, -offsets[d]); n < Math.min(nodes, nodes - offsets[d]); n++) {
                int link = 16 + d * width + n;
                v[link] = random.nextFloat() - 0.5f;
                for (int at = n; at < x.length; at += width) {
                    a[at] += v[link] * x[at + offsets[d]];
                    back[at + offsets[d]] += v[link] * error[at];
                    gradient[link] += error[at] * x[at + offsets[d]];
                }
            }
        }
        DelayLoops loops = new DelayLoops(nodes, offsets, diagonals);
        float[] result = noise(x.length);
        loops.feed(v, 16, x, result, rows);
        assertThat(result).containsExactly(a, within(1e-5f));
        float[] sums = new float[v.length];
        loops.feedBack(v, sums, 16, x, error, result, rows);
        assertThat(result).containsExactly(back, within(1e-5f));
        assertThat(sums).containsExactly(gradient, within(1e-5f));

        IntStream.range(0, v.length).forEach(i -> gradient[i] += v[i]);
        float[] inPlace = noise(x.length);
        loops.feedBack(v, v, 16, x, error, inPlace, rows);
        assertThat(inPlace).containsExactly(back, within(1e-5f));
        assertThat(v).containsExactly(gradient, within(1e-5f));
    }

    @Test
    void aRowHasTheSameBitsAloneAsAmongMany() {
        int nodes = 120;
        int width = Kernels.padded(nodes);
        int[] offsets = IntStream.range(0, nodes).map(d -> nodes - 1 - 2 * d).toArray();
        float[] v = noise(32 + nodes * width);
        float[] x = noise(70 * width);
        float[] many = new float[x.length];
        float[] alone = new float[width];
        DelayLoops loops = new DelayLoops(nodes, offsets);
        loops.feed(v, 16, x, many, 70);
        loops.feed(v, 16, x, alone, 1);
        assertThat(Arrays.copyOf(many, nodes)).containsExactly(Arrays.copyOf(alone, nodes));
    }

    @Test
    void relaxationFollowsTheRecurrenceBothWays() {
        for (int count = 1; count < 12; count++) {
            float[] forward = noise(count);
            float[] backward = new float[count];
            float[] expected = new float[count];
            float x = 0.3f;
            for (int n = 0; n < count; n++) {
                backward[count - 1 - n] = forward[n];
                x = 0.6f * x + forward[n];
                expected[n] = x;
            }
            assertThat(Relaxation.forward(0.6f, 0.3f, forward, 0, count)).isCloseTo(x, within(1e-6f));
            assertThat(Relaxation.backward(0.6f, 0.3f, backward, 0, count)).isCloseTo(x, within(1e-6f));
            assertThat(forward).containsExactly(expected, within(1e-6f));
            assertThat(backward[count - 1]).isCloseTo(expected[0], within(1e-6f));
        }
    }

    private float[] noise(int length) {
        float[] values = new float[length];
        for (int i = 0; i < length; i++) {
            values[i] = random.nextFloat() - 0.5f;
        }
        return values;
    }
}
