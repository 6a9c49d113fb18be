package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.inject.AbstractModule;
import com.google.inject.Guice;
import com.google.inject.Provides;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Factory;
import org.fitdnn.api.plugin.PluginId;

/** Loads data through the module's own registrations. */
final class Loader extends AbstractModule {
    static final Catalog CATALOG =
            Guice.createInjector(new DatasetsModule(), new Loader()).getInstance(Catalog.class);

    @Provides
    static Catalog catalog(Map<PluginId, Factory<?>> factories) {
        return new Catalog(factories);
    }

    /** The options are names and values in turn. */
    static DataRequest request(Object... options) {
        Map<String, String> texts = new HashMap<>();
        for (int i = 0; i < options.length; i += 2) {
            texts.put(options[i].toString(), options[i + 1].toString());
        }
        return DataRequest.of(texts);
    }

    static Data task(String name, Object... options) {
        return CATALOG.create(Task.class, name).load(request(options));
    }

    static Data read(Path path, Object... options) {
        return task(
                Task.OWN_DATA,
                Stream.concat(Stream.of("data", path), Stream.of(options)).toArray());
    }

    static Dataset readFor(Schema model, Path path, Object... options) {
        return CATALOG.create(Task.class, Task.OWN_DATA)
                .load(request(Stream.concat(Stream.of("data", path), Stream.of(options))
                                .toArray())
                        .forModel(model))
                .train();
    }

    static void assertRefused(Path path, String... words) {
        assertThatThrownBy(() -> read(path))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(words);
    }

    static List<String> classes(Dataset samples) {
        return IntStream.range(0, samples.size())
                .mapToObj(i -> samples.schema().outputNames().get(samples.label(i)))
                .toList();
    }

    static double[] column(Dataset samples, int feature) {
        return IntStream.range(0, samples.size())
                .mapToDouble(i -> samples.input(i)[feature])
                .toArray();
    }

    /** What is logged while the action runs. */
    static String logOf(Runnable action) {
        PrintStream before = System.err;
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        System.setErr(new PrintStream(log, true, StandardCharsets.UTF_8));
        try {
            action.run();
        } finally {
            System.setErr(before);
        }
        return log.toString(StandardCharsets.UTF_8);
    }

    static Path npy(Path file, String shape, double... values) throws IOException {
        String header = "{'descr': '>f8', 'fortran_order': False, 'shape': (" + shape + "), }\n";
        ByteBuffer bytes = ByteBuffer.allocate(10 + header.length() + 8 * values.length)
                .put(("\u0093NUMPY\1\0" + (char) header.length() + "\0" + header)
                        .getBytes(StandardCharsets.ISO_8859_1));
        Arrays.stream(values).forEach(bytes::putDouble);
        return Files.write(file, bytes.array());
    }

    static Path fixture(String name) {
        return Path.of("src/test/resources/formats", name);
    }

    static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }

    static byte[] idx(byte[] values, int... shape) {
        ByteBuffer bytes =
                ByteBuffer.allocate(4 + 4 * shape.length + values.length).putInt(0x800 + shape.length);
        Arrays.stream(shape).forEach(bytes::putInt);
        return bytes.put(values).array();
    }

    /** The pixels of the fixtures, by row, column and channel. */
    static int pixel(int image, int index) {
        return (7 * image + 3 * (index / 96) + 5 * (index / 3 % 32) + 80 * (index % 3)) % 256;
    }

    static byte[] cifarRecords(int... labels) {
        ByteBuffer records = ByteBuffer.allocate(3073 * labels.length);
        for (int image = 0; image < labels.length; image++) {
            records.put((byte) labels[image]);
            for (int i = 0; i < 3072; i++) {
                records.put((byte) pixel(image, i % 1024 * 3 + i / 1024));
            }
        }
        return records.array();
    }
}
