package org.fitdnn.datasets.internal.formats;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.InflaterInputStream;
import org.fitdnn.datasets.internal.samples.Limits;
import us.hebi.matlab.mat.types.Source;

/** Feeds the MAT library from a stream. Its own sources use sun.misc.Unsafe, of which newer JDKs warn. */
final class MatSource implements Source {
    private final DataInputStream in;
    private ByteOrder order = ByteOrder.LITTLE_ENDIAN;
    private long position;

    MatSource(InputStream in) {
        this.in = new DataInputStream(new BufferedInputStream(in));
    }

    private ByteBuffer next(int count, int size) throws IOException {
        byte[] bytes = new byte[Limits.arrayLength((double) count * size)];
        readBytes(bytes, 0, bytes.length);
        return ByteBuffer.wrap(bytes).order(order);
    }

    @Override
    public Source order(ByteOrder byteOrder) {
        order = byteOrder;
        return this;
    }

    @Override
    public ByteOrder order() {
        return order;
    }

    @Override
    public long getPosition() {
        return position;
    }

    @Override
    public void readBytes(byte[] into, int offset, int length) throws IOException {
        in.readFully(into, offset, length);
        position += length;
    }

    @Override
    public void readByteBuffer(ByteBuffer into) throws IOException {
        while (into.hasRemaining()) {
            into.put(next(Math.min(into.remaining(), 1 << 16), 1));
        }
    }

    @Override
    public void skip(long count) throws IOException {
        in.skipNBytes(count);
        position += count;
    }

    @Override
    public Source readInflated(int count, int bufferSize) throws IOException {
        return new MatSource(new InflaterInputStream(
                        new ByteArrayInputStream(next(count, 1).array())))
                .order(order);
    }

    @Override
    public boolean isMutatedByChildren() {
        return false;
    }

    @Override
    public byte readByte() throws IOException {
        return next(1, 1).get();
    }

    @Override
    public short readShort() throws IOException {
        return next(1, Short.BYTES).getShort();
    }

    @Override
    public void readShorts(short[] into, int offset, int length) throws IOException {
        next(length, Short.BYTES).asShortBuffer().get(into, offset, length);
    }

    @Override
    public int readInt() throws IOException {
        return next(1, Integer.BYTES).getInt();
    }

    @Override
    public void readInts(int[] into, int offset, int length) throws IOException {
        next(length, Integer.BYTES).asIntBuffer().get(into, offset, length);
    }

    @Override
    public long readLong() throws IOException {
        return next(1, Long.BYTES).getLong();
    }

    @Override
    public void readLongs(long[] into, int offset, int length) throws IOException {
        next(length, Long.BYTES).asLongBuffer().get(into, offset, length);
    }

    @Override
    public float readFloat() throws IOException {
        return next(1, Float.BYTES).getFloat();
    }

    @Override
    public void readFloats(float[] into, int offset, int length) throws IOException {
        next(length, Float.BYTES).asFloatBuffer().get(into, offset, length);
    }

    @Override
    public double readDouble() throws IOException {
        return next(1, Double.BYTES).getDouble();
    }

    @Override
    public void readDoubles(double[] into, int offset, int length) throws IOException {
        next(length, Double.BYTES).asDoubleBuffer().get(into, offset, length);
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
