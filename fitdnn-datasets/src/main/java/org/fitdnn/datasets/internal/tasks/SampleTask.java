package org.fitdnn.datasets.internal.tasks;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Task;
import org.fitdnn.datasets.internal.formats.IdxReader;
import org.fitdnn.datasets.internal.samples.Samples;
import org.fitdnn.datasets.internal.samples.Sequences;

/** The piece of Fashion-MNIST that is built in. Its licence lies beside it. */
public final class SampleTask implements Task {
    private final OwnData files;

    public SampleTask(OwnData files) {
        this.files = files;
    }

    @Override
    public Data load(DataRequest request) {
        Sequences.refuse(request);
        if (request.options().get(DataOptions.DATA).isEmpty()
                && request.options().get(DataOptions.TEST_DATA).isEmpty()) {
            OwnData.refuseReaderOptions(request, "the built-in sample");
        }
        DataRequest named = request.forModel(request.schema().orElse(PublishedSet.FASHION_MNIST.schema()));
        return request.options().get(DataOptions.DATA).isEmpty()
                ? files.withTestData(part("train").toData(Optional.of(part("test")), named), named)
                : files.load(named);
    }

    private static Samples part(String name) {
        try (InputStream images = resource(name + "-images.idx.gz");
                InputStream labels = resource(name + "-labels.idx.gz")) {
            return IdxReader.read(images, labels);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static InputStream resource(String name) throws IOException {
        return new GZIPInputStream(
                Objects.requireNonNull(SampleTask.class.getResourceAsStream("fashion-mnist-sample/" + name)), 1 << 16);
    }
}
