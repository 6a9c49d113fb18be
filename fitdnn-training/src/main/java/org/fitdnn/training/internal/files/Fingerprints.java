package org.fitdnn.training.internal.files;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.training.Model;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Split;

/** Hashes by which a checkpoint knows its data. They guard against mistakes, not against intent. */
final class Fingerprints {
    private static final long ODD = 0x9e3779b97f4a7c15L;

    private Fingerprints() {}

    /** Of some 256 rows, as format 1 defines it. */
    static String ofSome(Dataset train) {
        long hash = train.size();
        for (int sample = 0; sample < train.size(); sample += 1 + train.size() / 256) {
            hash = 31 * (31 * hash + Arrays.hashCode(train.input(sample))) + Arrays.hashCode(train.target(sample));
        }
        return Long.toHexString(hash);
    }

    /** Of every value in every part, and of the scaling that the run starts with. */
    static String ofAll(Split split, Model start) {
        long hash = 0;
        for (Dataset part : Stream.of(Optional.of(split.train()), split.validation(), split.test())
                .flatMap(Optional::stream)
                .toList()) {
            hash = RandomStream.key(RandomStream.key(hash, part.size()), Arrays.hashCode(part.sequenceStarts()));
            // Pictures are large, and float32 holds all that is in a pixel.
            float[] pixels =
                    new float[part.schema().image() == null ? 0 : part.schema().features()];
            for (int sample = 0; sample < part.size(); sample++) {
                if (pixels.length > 0) {
                    part.readInput(sample, pixels, 0);
                }
                hash = add(pixels.length > 0 ? add(hash, pixels) : add(hash, part.input(sample)), part.target(sample));
            }
        }
        for (Scaling scaling : List.of(start.inputScaling(), start.targetScaling())) {
            hash = add(add(hash, scaling.means()), scaling.spreads());
        }
        return Long.toHexString(hash);
    }

    private static long add(long before, double[] values) {
        long hash = before;
        for (double value : values) {
            hash = RandomStream.key(hash, Double.doubleToLongBits(value));
        }
        return hash;
    }

    /** The products do not wait for each other. */
    private static long add(long before, float[] pixels) {
        long sum = 0;
        for (int i = 0; i < pixels.length; i++) {
            long mixed = (Float.floatToRawIntBits(pixels[i]) + ((long) i << 32)) * ODD;
            sum += (mixed ^ (mixed >>> 29)) * ODD;
        }
        return RandomStream.key(before, sum);
    }
}
