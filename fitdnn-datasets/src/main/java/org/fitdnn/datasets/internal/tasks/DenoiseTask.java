package org.fitdnn.datasets.internal.tasks;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.data.Task;
import org.fitdnn.internal.kernels.Kernels;

/** The input is an image plus Gaussian noise, clipped to [0, 1]. Training draws the noise afresh; scoring does not. */
public final class DenoiseTask implements Task {
    private final Task images;
    private final float sigma;

    public DenoiseTask(Task images, double sigma) {
        this.images = images;
        this.sigma = (float) sigma;
    }

    @Override
    public Data load(DataRequest request) {
        Data clean = images.load(request);
        return new Data(new Noisy(clean.train(), "train"), clean.test().map(part -> new Noisy(part, "test")));
    }

    @Override
    public Optional<Path> source(DataRequest request) {
        return images.source(request);
    }

    private final class Noisy implements Dataset {
        private final Dataset clean;
        private final Schema schema;
        private final long fixedKey;

        Noisy(Dataset clean, String part) {
            this.clean = clean;
            int pixels = clean.schema().features();
            schema = new Schema(pixels, List.of(), clean.schema().image(), Goal.RECONSTRUCTION, pixels, List.of(), "");
            fixedKey = RandomStream.key(0, part);
        }

        @Override
        public Schema schema() {
            return schema;
        }

        @Override
        public int size() {
            return clean.size();
        }

        @Override
        public double[] input(int sample) {
            float[] noisy = new float[schema.features()];
            readInput(sample, noisy, 0);
            return IntStream.range(0, noisy.length).mapToDouble(i -> noisy[i]).toArray();
        }

        @Override
        public void readInput(int sample, float[] into, int offset) {
            drawInput(sample, RandomStream.key(fixedKey, sample), into, offset);
        }

        @Override
        public void drawInput(int sample, long key, float[] into, int offset) {
            clean.readInput(sample, into, offset);
            Kernels.elementwise().addNoise(key, sigma, into, offset, schema.features());
            Kernels.elementwise().clamp(0, 1, into, offset, schema.features());
        }

        @Override
        public double[] target(int sample) {
            return clean.input(sample);
        }

        @Override
        public void readTarget(int sample, float[] into, int offset) {
            clean.readInput(sample, into, offset);
        }
    }
}
