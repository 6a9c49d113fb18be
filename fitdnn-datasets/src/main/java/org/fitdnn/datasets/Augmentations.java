package org.fitdnn.datasets;

import java.util.Objects;
import java.util.Optional;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.Schema;
import org.fitdnn.internal.kernels.Kernels;

/** The built-in augmentations. */
final class Augmentations {
    private static final int FRACTION_BITS = 14;
    private static final int ONE = 1 << FRACTION_BITS;

    private Augmentations() {}

    private interface OnImages extends Augmentation {
        void change(float[] values, int offset, ImageShape image, RandomStream random);

        @Override
        default void apply(float[] values, int offset, Schema schema, long key) {
            change(values, offset, Objects.requireNonNull(schema.image()), new RandomStream(key));
        }

        @Override
        default Optional<String> objection(Schema schema) {
            if (schema.goal() == Goal.RECONSTRUCTION) {
                return Optional.of("it would move the input but not the target");
            }
            return schema.image() == null ? Optional.of("it needs images") : Optional.empty();
        }
    }

    static Augmentation noise(double sigma) {
        return (values, offset, schema, key) ->
                Kernels.elementwise().addNoise(key, (float) sigma, values, offset, schema.features());
    }

    /** Applies another augmentation to a share of the samples. */
    static Augmentation sometimes(double probability, Augmentation augmentation) {
        return new Augmentation() {
            @Override
            public void apply(float[] values, int offset, Schema schema, long key) {
                if (new RandomStream(~key).nextDouble() < probability) {
                    augmentation.apply(values, offset, schema, key);
                }
            }

            @Override
            public Optional<String> objection(Schema schema) {
                return augmentation.objection(schema);
            }
        };
    }

    /** As in the authors' program, the empty border is black in a grey image, and repeats the edge in a colour one. */
    static Augmentation shift(int pixels) {
        return (OnImages) (values, offset, image, random) -> {
            int reach = Math.min(pixels, Math.min(image.height(), image.width()) - 1);
            int down = random.nextInt(2 * reach + 1) - reach;
            int right = random.nextInt(2 * reach + 1) - reach;
            int channels = image.channels();
            int row = image.width() * channels;
            // One move of the whole image; what wraps around a row's end lands in the border, which is filled next.
            int move = down * row + right * channels;
            System.arraycopy(
                    values,
                    offset + Math.max(0, -move),
                    values,
                    offset + Math.max(0, move),
                    image.size() - Math.abs(move));
            for (int y = 0; right != 0 && y < image.height(); y++) {
                fillBorder(values, offset + y * row, image.width(), channels, right, channels > 1);
            }
            fillBorder(values, offset, image.height(), row, down, channels > 1);
        };
    }

    /** Fills the cells, each of {@code size} values, that a shift along a line of {@code count} cells has left empty. */
    private static void fillBorder(float[] values, int start, int count, int size, int shift, boolean repeatEdge) {
        int first = shift > 0 ? 0 : count + shift;
        int edge = start + (shift > 0 ? shift : first - 1) * size;
        for (int at = start + first * size; at < start + (first + Math.abs(shift)) * size; at += size) {
            for (int i = 0; i < size; i++) {
                values[at + i] = repeatEdge ? values[edge + i] : 0;
            }
        }
    }

    /** By a uniform angle, with bilinear interpolation; beyond the image, its edge is repeated. */
    static Augmentation rotation(double degrees) {
        return (OnImages) (values, offset, image, random) -> {
            double angle = Math.toRadians(degrees * random.nextDouble(-1, 1));
            // Positions are fixed-point numbers, since turning a float into an index is the slow step.
            int cos = (int) Math.round(ONE * Math.cos(angle));
            int sin = (int) Math.round(ONE * Math.sin(angle));
            int channels = image.channels();
            int row = image.width() * channels;
            // The padding is read only with weight 0.
            float[] source = new float[image.size() + row + channels];
            System.arraycopy(values, offset, source, 0, image.size());
            int lastX = image.width() - 1;
            int lastY = image.height() - 1;
            for (int y = 0, at = offset; y <= lastY; y++) {
                int fromX = ((ONE - cos) * lastX + sin * (2 * y - lastY)) / 2;
                int fromY = (ONE * lastY + sin * lastX + cos * (2 * y - lastY)) / 2;
                for (int x = 0; x <= lastX; x++, at += channels, fromX += cos, fromY -= sin) {
                    int across = Math.max(0, Math.min(lastX * ONE, fromX));
                    int down = Math.max(0, Math.min(lastY * ONE, fromY));
                    int corner = (down >> FRACTION_BITS) * row + (across >> FRACTION_BITS) * channels;
                    float right = (across & (ONE - 1)) * (1f / ONE);
                    float below = (down & (ONE - 1)) * (1f / ONE);
                    values[at] = bilinear(source, corner, channels, row, right, below);
                    if (channels == 3) {
                        values[at + 1] = bilinear(source, corner + 1, 3, row, right, below);
                        values[at + 2] = bilinear(source, corner + 2, 3, row, right, below);
                    }
                }
            }
        };
    }

    private static float bilinear(float[] image, int at, int pixel, int row, float right, float below) {
        float upper = image[at] + right * (image[at + pixel] - image[at]);
        float lower = image[at + row] + right * (image[at + row + pixel] - image[at + row]);
        return upper + below * (lower - upper);
    }

    static Augmentation flip() {
        return (OnImages) (values, offset, image, random) -> {
            int channels = image.channels();
            int row = image.width() * channels;
            for (int start = offset; start < offset + image.size(); start += row) {
                for (int left = start, right = start + row - channels;
                        left < right;
                        left += channels, right -= channels) {
                    for (int c = 0; c < channels; c++) {
                        float kept = values[left + c];
                        values[left + c] = values[right + c];
                        values[right + c] = kept;
                    }
                }
            }
        };
    }
}
