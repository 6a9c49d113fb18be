package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.MissingDataException;
import org.fitdnn.api.data.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TasksTest {
    @TempDir
    Path temp;

    @Test
    void theSampleIsRealFashionMnist() {
        Data data = Loader.task("fashion-mnist-sample");
        assertThat(Loader.classes(data.train()))
                .hasSize(6000)
                .startsWith("Ankle boot", "T-shirt/top", "T-shirt/top", "Dress");
        assertThat(data.test().orElseThrow().size()).isEqualTo(1000);
    }

    @Test
    void aMissingTaskSaysHowToGetIt() {
        assertThatThrownBy(() -> Loader.task("svhn", "cache", temp))
                .isInstanceOf(MissingDataException.class)
                .hasMessageContainingAll("svhn", "--download", "--data");
    }

    @Test
    void theSecondSineIsTheFirstInsideAnother() {
        assertThat(Loader.task("sine2").train().target(0)[0])
                .isCloseTo(Math.sin(0.8 * Math.PI * Math.sin(1 - 1.3 * Math.PI) - 0.5), within(1e-14));
    }

    @Test
    void denoisingDrawsFreshClippedNoiseForTrainingOnly() throws IOException {
        for (String part : List.of("train", "t10k")) {
            Files.write(temp.resolve(part + "-images-idx3-ubyte"), Loader.idx(new byte[784], 1, 28, 28));
            Files.write(temp.resolve(part + "-labels-idx1-ubyte"), Loader.idx(new byte[1], 1));
        }
        Dataset noisy = Loader.task("denoise", "data", temp).train();
        float[][] draws = new float[2][784];
        noisy.drawInput(0, 1, draws[0], 0);
        noisy.drawInput(0, 2, draws[1], 0);
        assertThat(draws[0]).isNotEqualTo(draws[1]).contains(0, 1);
        assertThat(noisy.input(0))
                .isEqualTo(Loader.task("denoise", "data", temp).train().input(0));
        // The mean of a standard normal clipped to [0, 1].
        assertThat(Arrays.stream(noisy.input(0)).average().orElseThrow()).isCloseTo(0.3156, within(0.05));
        assertThat(noisy.target(0)).containsOnly(0);
    }

    private static float[] augmented(Augmentation augmentation, ImageShape shape, IntUnaryOperator pixel, long key) {
        float[] values = new float[shape.size()];
        IntStream.range(0, values.length).forEach(i -> values[i] = pixel.applyAsInt(i));
        augmentation.apply(values, 0, Schema.unlabelled(shape.size()).withImage(shape), key);
        return values;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void shiftsMoveByAtMostOnePixelAndFillTheBorder(int channels) {
        Set<List<Integer>> seen = new HashSet<>();
        for (long key = 0; key < 100; key++) {
            float[] moved = augmented(Augmentations.shift(1), new ImageShape(4, 5, channels), i -> i + 1, key);
            int source = (int) (moved[(2 * 5 + 2) * channels] - 1) / channels;
            int down = 2 - source / 5;
            int right = 2 - source % 5;
            seen.add(List.of(down, right));
            for (int i = 0; i < moved.length; i++) {
                int y = i / channels / 5 - down;
                int x = i / channels % 5 - right;
                int nearest = Math.max(0, Math.min(3, y)) * 5 + Math.max(0, Math.min(4, x));
                boolean black = channels == 1 && (y < 0 || y > 3 || x < 0 || x > 4);
                assertThat(moved[i]).isEqualTo(black ? 0 : nearest * channels + i % channels + 1f);
            }
        }
        assertThat(seen).hasSize(9);
    }

    @Test
    void aRotatedRampKeepsItsCentreAndSlopeAndAFlipMirrors() {
        for (long key = 0; key < 20; key++) {
            float[] turned = augmented(Augmentations.rotation(15), new ImageShape(5, 5, 3), i -> i / 3 % 5, key);
            double across = turned[3 * 13 + 2] - turned[3 * 12 + 2];
            double down = turned[3 * 17 + 1] - turned[3 * 12 + 1];
            assertThat(turned[3 * 12]).isCloseTo(2, within(1e-3f));
            assertThat(Math.hypot(across, down)).isCloseTo(1, within(1e-3));
            assertThat(Math.abs(Math.toDegrees(Math.atan2(down, across))))
                    .isPositive()
                    .isLessThan(15.1);
        }
        assertThat(augmented(Augmentations.flip(), new ImageShape(1, 2, 3), i -> i, 0))
                .containsExactly(3, 4, 5, 0, 1, 2);
    }
}
