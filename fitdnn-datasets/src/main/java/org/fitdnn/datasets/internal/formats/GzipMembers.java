package org.fitdnn.datasets.internal.formats;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;

/** The members of a gzip file, one after another. The JDK's reader takes a damaged later member for the file's end. */
final class GzipMembers extends InputStream {
    private final InputStream packed;
    private final boolean blocked;
    private GzipCompressorInputStream member;
    private boolean memberIsEmpty = true;

    GzipMembers(InputStream file) throws IOException {
        packed = new BufferedInputStream(file, 1 << 16);
        packed.mark(16);
        byte[] head = packed.readNBytes(16);
        packed.reset();
        // bgzip marks its members with the extra field BC, and ends a file with an empty one.
        blocked = head.length == 16 && (head[3] & 4) != 0 && head[12] == 'B' && head[13] == 'C';
        member = new GzipCompressorInputStream(packed);
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        int count = member.read(into, offset, length);
        while (count < 0 && hasNextMember()) {
            member = new GzipCompressorInputStream(packed);
            memberIsEmpty = true;
            count = member.read(into, offset, length);
        }
        memberIsEmpty &= count <= 0;
        if (count < 0 && blocked && !memberIsEmpty) {
            throw new EOFException();
        }
        return count;
    }

    /** Zeros after a member are padding. */
    private boolean hasNextMember() throws IOException {
        int next = 0;
        while (next == 0) {
            packed.mark(2);
            next = packed.read();
        }
        if (next > 0 && packed.read() < 0) {
            throw new EOFException();
        }
        packed.reset();
        return next > 0;
    }

    @Override
    public void close() throws IOException {
        member.close();
        packed.close();
    }
}
