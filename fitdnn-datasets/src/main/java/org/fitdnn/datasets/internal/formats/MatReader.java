package org.fitdnn.datasets.internal.formats;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.InflaterInputStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.datasets.internal.samples.Limits;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Source;

/** MATLAB files: version 5, and version 7.3, which is HDF5. Only full numeric arrays are read. */
public final class MatReader implements DataReader {
    private static final int HEADER = 128;
    private static final int COMPRESSED = 15;
    private static final int MOST_HEAD_BYTES = 1 << 14;
    private static final String NUMERIC = "(?i)double|single|u?int\\d+|logical";

    @Override
    public boolean recognises(Path path) throws IOException {
        return version(path) > 0 && !Content.isGzip(path);
    }

    /** The high byte of the version word at offset 124, whose byte order the next two letters give; else 0. */
    static int version(Path path) {
        String head = Content.head(path, HEADER);
        if (head.length() < HEADER) {
            return 0;
        }
        int version = head.endsWith("IM") && head.charAt(124) == 0
                ? head.charAt(125)
                : head.endsWith("MI") && head.charAt(125) == 0 ? head.charAt(124) : 0;
        return version <= 2 ? version : 0;
    }

    @Override
    public Data read(Path path, DataRequest request) throws IOException {
        return Content.distrusting(
                () -> version(path) == 1 ? readVersion5(path).toData(request) : Hdf5Reader.read(path, true, request));
    }

    static void refuseFullNumbers(String variable) {
        if (variable.equals("digitStruct")) {
            throw new BadInputException(
                    "this is SVHN's full-number format; download the cropped digits, train_32x32.mat and test_32x32.mat");
        }
    }

    private static NamedArrays readVersion5(Path path) throws IOException {
        NamedArrays arrays = new NamedArrays();
        long available = Content.MOST_EXPANSION * Files.size(path);
        BufferAllocator checked = new BufferAllocator() {
            private long taken;

            @Override
            public ByteBuffer allocate(int bytes) {
                taken += bytes;
                Content.requireClaim((double) taken, available);
                Limits.requireMemory((double) taken);
                return ByteBuffer.allocate(bytes);
            }

            @Override
            public void release(ByteBuffer buffer) {}
        };
        requireWholeElements(path);
        try (Source source = new MatSource(Files.newInputStream(path))) {
            MatFile file = Mat5.newReader(source)
                    .setBufferAllocator(checked)
                    .disableSubsystemProcessing()
                    .setEntryFilter(header -> {
                        refuseFullNumbers(header.getName());
                        return admit(arrays, header.getName(), header.getType().toString());
                    })
                    .readMat();
            for (MatFile.Entry entry : file.getEntries()) {
                if (entry.getValue() instanceof Matrix matrix) {
                    NdArray array = NdArray.of(
                            matrix.getDimensions(),
                            true,
                            matrix.getType() == MatlabType.UInt64
                                    ? i -> NdArray.unsigned(matrix.getLong(i))
                                    : matrix::getDouble,
                            matrix.getType() == MatlabType.UInt8 && !matrix.isLogical());
                    arrays.put(
                            entry.getName(),
                            matrix.isComplex() ? array.withImaginary(matrix::getImaginaryDouble) : array);
                }
            }
        }
        return arrays;
    }

    static boolean admit(NamedArrays arrays, String name, String matlabClass) {
        if (!matlabClass.matches(NUMERIC)) {
            arrays.putUnreadable(name, matlabClass + " data, which is not read; save it as a full array of numbers");
        }
        return matlabClass.matches(NUMERIC);
    }

    /** The library takes the end of a cut-off file for the end of its variables, and may stop short of a checksum. */
    private static void requireWholeElements(Path path) throws IOException {
        ByteOrder order = Content.head(path, HEADER).endsWith("IM") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
        try (FileChannel channel = FileChannel.open(path)) {
            for (long at = HEADER; at < channel.size(); ) {
                ByteBuffer tag = ByteBuffer.allocate(8).order(order);
                channel.read(tag, at);
                long content = at + 8;
                at = content + Integer.toUnsignedLong(tag.getInt(4));
                Content.requireClaim((double) at, channel.size());
                boolean packed = tag.getInt(0) == COMPRESSED;
                try (InputStream in = Files.newInputStream(path);
                        InputStream element = packed ? new InflaterInputStream(new BufferedInputStream(in)) : in) {
                    in.skipNBytes(packed ? content : content - 8);
                    requireSmallHead(
                            ByteBuffer.wrap(element.readNBytes(MOST_HEAD_BYTES)).order(order));
                    if (packed) {
                        element.transferTo(OutputStream.nullOutputStream());
                    }
                }
            }
        }
    }

    /** A variable starts with its flags, sizes and name, for which the library takes as much memory as they claim. */
    private static void requireSmallHead(ByteBuffer variable) {
        for (int part = 0, at = 8; part < 3 && at + 8 <= variable.limit(); part++) {
            boolean inItsTag = variable.getInt(at) >>> 16 != 0;
            long size = inItsTag ? 0 : Integer.toUnsignedLong(variable.getInt(at + 4));
            if (size > MOST_HEAD_BYTES / 4) {
                throw new BadInputException("a variable's sizes or name are too long; it is damaged");
            }
            at += 8 + ((int) size + 7) / 8 * 8;
        }
    }
}
