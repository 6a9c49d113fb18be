package org.fitdnn.training.internal.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.fitdnn.api.BadInputException;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.internal.text.Json;

/**
 * A file in the safetensors format: the length of a JSON header as a little-endian 64-bit integer, the header, and the
 * tensors' little-endian bytes without gaps. We add a CRC-32C of tensors and metadata, under the key {@code checksum}.
 *
 * @param metadata text under names
 * @param tensors the arrays under names
 */
record Safetensors(Map<String, String> metadata, Map<String, Tensor> tensors) {
    private static final int MOST_HEADER_BYTES = 100_000_000;
    private static final String CHECKSUM = "checksum";

    /** An array of type F64 or F32. */
    record Tensor(String type, List<Integer> shape, ByteBuffer bytes) {
        static Tensor of(double[] values, Integer... shape) {
            ByteBuffer bytes = ByteBuffer.allocate(Math.multiplyExact(Double.BYTES, values.length))
                    .order(ByteOrder.LITTLE_ENDIAN);
            bytes.asDoubleBuffer().put(values);
            return new Tensor("F64", List.of(shape), bytes);
        }

        static Tensor of(float[] values) {
            ByteBuffer bytes = ByteBuffer.allocate(Math.multiplyExact(Float.BYTES, values.length))
                    .order(ByteOrder.LITTLE_ENDIAN);
            bytes.asFloatBuffer().put(values);
            return new Tensor("F32", List.of(values.length), bytes);
        }

        double[] values() {
            boolean wide = type.equals("F64");
            double[] values = new double[bytes.capacity() / (wide ? Double.BYTES : Float.BYTES)];
            for (int i = 0; i < values.length; i++) {
                values[i] = wide ? bytes.getDouble(i * Double.BYTES) : bytes.getFloat(i * Float.BYTES);
                if (!Double.isFinite(values[i])) {
                    throw new BadInputException("it holds a weight that is not a finite number");
                }
            }
            return values;
        }
    }

    /** Starts the metadata of one of our formats. */
    static Map<String, String> header(String format, int version) {
        return new LinkedHashMap<>(Map.of("format", format, "formatVersion", Integer.toString(version)));
    }

    /** Returns the version, which may be any up to the newest. */
    int requireFormat(String format, int newest) {
        if (!format.equals(metadata.get("format"))) {
            throw new BadInputException(
                    "its format is " + metadata.getOrDefault("format", "not stated") + ", not " + format);
        }
        return IntStream.rangeClosed(1, newest)
                .filter(version -> text("formatVersion").equals(Integer.toString(version)))
                .findAny()
                .orElseThrow(() -> new BadInputException("it has format version " + text("formatVersion")
                        + ", and this fitdnn reads versions up to " + newest + "; it needs a newer fitdnn"));
    }

    String text(String key) {
        return Optional.ofNullable(metadata.get(key))
                .orElseThrow(() -> new BadInputException("its metadata has no " + key));
    }

    Tensor tensor(String name, int dimensions) {
        return Optional.ofNullable(tensors.get(name))
                .filter(tensor -> tensor.shape.size() == dimensions)
                .orElseThrow(() ->
                        new BadInputException("it has no tensor " + name + " with " + dimensions + " dimensions"));
    }

    /** Done after the format check, so that a newer file is called newer and not damaged. */
    void verify() {
        if (metadata.containsKey(CHECKSUM) && !text(CHECKSUM).equals(checksum())) {
            throw new BadInputException(
                    "it is damaged: its checksum does not match (after an edit on purpose, remove the metadata key checksum)");
        }
    }

    private String checksum() {
        CRC32C crc = new CRC32C();
        new TreeMap<>(metadata).forEach((key, value) -> {
            if (!key.equals(CHECKSUM)) {
                crc.update((key + "=" + value + "\n").getBytes(StandardCharsets.UTF_8));
            }
        });
        new TreeMap<>(tensors).values().forEach(tensor -> crc.update(tensor.bytes.duplicate()));
        return Long.toHexString(crc.getValue());
    }

    void write(Path file) {
        ObjectNode header = Json.object();
        ObjectNode texts = header.putObject("__metadata__");
        new TreeMap<>(metadata).forEach(texts::put);
        texts.put(CHECKSUM, checksum());
        long offset = 0;
        for (Map.Entry<String, Tensor> entry : tensors.entrySet()) {
            Tensor tensor = entry.getValue();
            ObjectNode description = header.putObject(entry.getKey()).put("dtype", tensor.type);
            description.set("shape", Json.of(tensor.shape));
            description.putArray("data_offsets").add(offset).add(offset + tensor.bytes.capacity());
            offset += tensor.bytes.capacity();
        }
        byte[] json = header.toString().getBytes(StandardCharsets.UTF_8);
        int padding = -json.length & 7;
        AtomicFiles.write(file, out -> {
            out.write(ByteBuffer.allocate(Long.BYTES)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .putLong((long) json.length + padding)
                    .array());
            out.write(json);
            out.write(" ".repeat(padding).getBytes(StandardCharsets.US_ASCII));
            for (Tensor tensor : tensors.values()) {
                Channels.newChannel(out).write(tensor.bytes.duplicate());
            }
        });
    }

    static Safetensors read(Path file) {
        try (FileChannel channel = FileChannel.open(file)) {
            long length = bytes(channel, 0, Long.BYTES).getLong(0);
            if (length < 2 || length > MOST_HEADER_BYTES) {
                throw new BadInputException("it is not a safetensors file");
            }
            JsonNode header =
                    Json.parse(new String(bytes(channel, Long.BYTES, length).array(), StandardCharsets.UTF_8));
            Map<String, String> metadata = new HashMap<>();
            header.path("__metadata__")
                    .properties()
                    .forEach(entry ->
                            metadata.put(entry.getKey(), entry.getValue().asText()));
            Map<String, Tensor> tensors = new LinkedHashMap<>();
            long unclaimed = channel.size() - Long.BYTES - length;
            for (Map.Entry<String, JsonNode> entry : header.properties()) {
                if (!entry.getKey().equals("__metadata__")) {
                    Tensor tensor = readTensor(channel, Long.BYTES + length, entry.getKey(), entry.getValue());
                    tensors.put(entry.getKey(), tensor);
                    unclaimed -= tensor.bytes.capacity();
                    if (unclaimed < 0) {
                        throw new BadInputException("it is damaged: its tensors overlap");
                    }
                }
            }
            if (unclaimed > 0) {
                throw new BadInputException("it is damaged: " + unclaimed + " bytes belong to no tensor");
            }
            return new Safetensors(metadata, tensors);
        } catch (IOException e) {
            throw new BadInputException(AtomicFiles.reason(e), e);
        }
    }

    private static Tensor readTensor(FileChannel channel, long start, String name, JsonNode description)
            throws IOException {
        String type = Json.field(description, "dtype").asText();
        if (!type.equals("F64") && !type.equals("F32")) {
            throw new BadInputException("its tensor " + name + " has the type " + type + ", not F64 or F32");
        }
        List<Integer> shape = Json.integers(Json.field(description, "shape"), "shape");
        double[] offsets = Json.numbers(Json.field(description, "data_offsets"), "data_offsets");
        double size = shape.stream()
                .mapToDouble(n -> n)
                .reduce(type.equals("F64") ? Double.BYTES : Float.BYTES, (a, b) -> a * b);
        if (shape.stream().anyMatch(n -> n < 0)
                || offsets.length != 2
                || offsets[0] < 0
                || offsets[1] - offsets[0] != size) {
            throw new BadInputException("it is damaged: the shape and the offsets of " + name + " disagree");
        }
        return new Tensor(type, shape, bytes(channel, start + (long) offsets[0], (long) size));
    }

    private static ByteBuffer bytes(FileChannel channel, long from, long count) throws IOException {
        if (from < 0 || count > channel.size() - from || count > Integer.MAX_VALUE - 8) {
            throw new BadInputException(
                    "it is cut off: it has " + channel.size() + " bytes, fewer than its header needs");
        }
        ByteBuffer bytes = ByteBuffer.allocate((int) count).order(ByteOrder.LITTLE_ENDIAN);
        while (bytes.hasRemaining()) {
            if (channel.read(bytes, from + bytes.position()) < 0) {
                throw new EOFException("it was cut off while it was read");
            }
        }
        return bytes.flip();
    }
}
