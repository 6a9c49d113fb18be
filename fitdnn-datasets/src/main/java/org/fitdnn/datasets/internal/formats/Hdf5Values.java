package org.fitdnn.datasets.internal.formats;

import io.jhdf.ObjectHeader;
import io.jhdf.Utils;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetReader;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import io.jhdf.object.message.FillValueMessage;
import io.jhdf.storage.HdfBackingStorage;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.datasets.internal.samples.Limits;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The values of one HDF5 array, in row-major order. Chunks are put in place here: jHDF numbers them as if no array
 * could grow, and takes those that were never written for zeros.
 */
final class Hdf5Values {
    static final String HOLES = "holes in a chunk index of HDF5 1.10";

    private static final Logger LOG = LoggerFactory.getLogger(Hdf5Values.class);

    /** Kinds of index in the layout of HDF5 1.10. Up to the extensible array, a chunk is found by its number. */
    private static final int IMPLICIT = 2;

    private static final int EXTENSIBLE_ARRAY = 4;

    private final Dataset array;
    private final HdfBackingStorage storage;
    private final ObjectHeader header;
    private final Object flat;
    private boolean hasUnwrittenChunks;

    Hdf5Values(Dataset array) {
        this.array = array;
        storage = array.getHdfFile().getHdfBackingStorage();
        header = ObjectHeader.readObjectHeader(storage, array.getAddress());
        flat = array instanceof ChunkedDataset chunked
                ? decoded(assembled(chunked), Math.toIntExact(array.getSize()))
                : array.getDataFlat();
    }

    List<String> words() {
        return List.of((String[]) flat);
    }

    /**
     * The numbers, or those of one member of a compound. Where chunks were never written, the fill value is a gap, unless
     * it is 0: sparse arrays rely on that.
     */
    IntToDoubleFunction numbers(String member) {
        IntToDoubleFunction values = numbers(flat, member);
        double fill =
                hasUnwrittenChunks ? numbers(decoded(fillValue(), 1), member).applyAsDouble(0) : 0;
        if (hasUnwrittenChunks && fill == 0) {
            LOG.warn("Parts of {} were never written, and are read as its fill value 0", array.getName());
        }
        return fill == 0 ? values : i -> values.applyAsDouble(i) == fill ? Double.NaN : values.applyAsDouble(i);
    }

    private static IntToDoubleFunction numbers(Object flat, String member) {
        if (flat instanceof Map<?, ?> compound) {
            return numbers(Objects.requireNonNull(compound.get(member)), "");
        }
        if (flat instanceof int[] ints) {
            return i -> ints[i];
        }
        return flat instanceof double[] doubles ? i -> doubles[i] : i -> ((Number) Array.get(flat, i)).doubleValue();
    }

    private Object decoded(byte[] bytes, int count) {
        return DatasetReader.readDataset(array.getDataType(), ByteBuffer.wrap(bytes), count, storage);
    }

    private byte[] fillValue() {
        byte[] value = new byte[array.getDataType().getSize()];
        header.getMessagesOfType(FillValueMessage.class).stream()
                .filter(FillValueMessage::isFillValueDefined)
                .forEach(message -> message.getFillValue().rewind().get(value));
        return value;
    }

    private byte[] assembled(ChunkedDataset chunked) {
        int[] shape = array.getDimensions();
        int[] chunk = chunked.getChunkDimensions();
        int[] counts = IntStream.range(0, shape.length)
                .map(axis -> (shape[axis] - 1) / chunk[axis] + 1)
                .toArray();
        Optional<ChunkedDataLayoutMessageV4> numbered =
                header.getMessagesOfType(ChunkedDataLayoutMessageV4.class).stream()
                        .filter(layout ->
                                layout.getIndexingType() >= IMPLICIT && layout.getIndexingType() <= EXTENSIBLE_ARRAY)
                        .findFirst();
        byte[] all = new byte[Limits.arrayLength((double) array.getSizeInBytes())];
        int found = 0;
        for (int n = 0; n < product(counts); n++) {
            int[] place = Utils.linearIndexToDimensionIndex(n, counts);
            int[] start = IntStream.range(0, shape.length)
                    .map(axis -> place[axis] * chunk[axis])
                    .toArray();
            int[] key = numbered.isEmpty() ? start : Utils.chunkIndexToChunkOffset(number(place, chunk), chunk, shape);
            boolean written = isWritten(chunked, key);
            copy(written ? chunked.getDecompressedChunk(key) : filled(product(chunk)), start, chunk, all);
            found += written ? 1 : 0;
        }
        hasUnwrittenChunks = found < product(counts);
        if (hasUnwrittenChunks && numbered.isPresent() && losesCount(numbered.get(), found)) {
            throw new HdfException(HOLES);
        }
        if (found == 0) {
            throw new BadInputException(array.getName() + " was never written");
        }
        return all;
    }

    /** The index counts chunks over the largest shape that the array may get, with an unlimited axis first. */
    private int number(int[] place, int[] chunk) {
        long[] largest = array.getMaxSize();
        long number = IntStream.range(0, place.length)
                .filter(axis -> largest[axis] < 0)
                .map(axis -> place[axis])
                .sum();
        for (int axis = 0; axis < place.length; axis++) {
            if (largest[axis] >= 0) {
                number = number * ((largest[axis] - 1) / chunk[axis] + 1) + place[axis];
            }
        }
        return Math.toIntExact(number);
    }

    /** The library skips the holes in an extensible array without counting them. Its header says where its last entry is. */
    private boolean losesCount(ChunkedDataLayoutMessageV4 layout, int found) {
        if (layout.getAddress() < 0) {
            return false;
        }
        if (layout.getIndexingType() != EXTENSIBLE_ARRAY) {
            return layout.getIndexingType() == IMPLICIT;
        }
        int length = storage.getSizeOfLengths();
        ByteBuffer entries = storage.readBufferFromAddress(layout.getAddress() + 12 + 4L * length, length);
        return Utils.readBytesAsUnsignedLong(entries, length) != found;
    }

    /** The library has no other way to ask. */
    private static boolean isWritten(ChunkedDataset chunked, int[] key) {
        try {
            return chunked.getRawChunkBuffer(key).hasRemaining();
        } catch (HdfException e) {
            if (String.valueOf(e.getMessage()).matches("No chunk with offset.*|.* at address -1")) {
                return false;
            }
            throw e;
        }
    }

    private byte[] filled(int count) {
        byte[] value = fillValue();
        ByteBuffer chunk = ByteBuffer.allocate(Limits.arrayLength((double) count * value.length));
        IntStream.range(0, count).forEach(i -> chunk.put(value));
        return chunk.array();
    }

    /** Row by row, leaving out what lies beyond the array's edges. */
    private void copy(byte[] bytes, int[] start, int[] chunk, byte[] all) {
        int[] shape = array.getDimensions();
        int size = array.getDataType().getSize();
        if (bytes.length != (long) product(chunk) * size) {
            throw new HdfException("a chunk has the wrong size");
        }
        int[] inside = IntStream.range(0, shape.length)
                .map(axis -> Math.min(chunk[axis], shape[axis] - start[axis]))
                .toArray();
        int row = inside[shape.length - 1];
        for (int n = 0; n < product(inside); n += row) {
            int[] place = Utils.linearIndexToDimensionIndex(n, inside);
            int from = Utils.dimensionIndexToLinearIndex(place, chunk);
            Arrays.setAll(place, axis -> place[axis] + start[axis]);
            System.arraycopy(
                    bytes, from * size, all, Utils.dimensionIndexToLinearIndex(place, shape) * size, row * size);
        }
    }

    private static int product(int[] sizes) {
        return Arrays.stream(sizes).reduce(1, Math::multiplyExact);
    }
}
