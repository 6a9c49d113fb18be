package org.fitdnn.cli.internal.output;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.internal.io.AtomicFiles;

/** Writes a matrix in NumPy's format 1.0, as little-endian float64. */
public final class Npy {
    private static final int PREAMBLE = 10;
    private static final int ALIGNMENT = 64;

    private Npy() {}

    public static void write(Path file, DMatrixRMaj matrix) {
        AtomicFiles.write(file, out -> out.write(bytes(matrix)));
    }

    /** Whether the file is what {@link #write} would make of this matrix. */
    public static boolean holds(Path file, DMatrixRMaj matrix) {
        try {
            return Files.isRegularFile(file) && Arrays.equals(Files.readAllBytes(file), bytes(matrix));
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + file + ": " + AtomicFiles.reason(e), e);
        }
    }

    private static byte[] bytes(DMatrixRMaj matrix) {
        String fields =
                "{'descr': '<f8', 'fortran_order': False, 'shape': (" + matrix.numRows + ", " + matrix.numCols + "), }";
        String header = fields + " ".repeat(Math.floorMod(-(PREAMBLE + fields.length() + 1), ALIGNMENT)) + "\n";
        ByteBuffer bytes = ByteBuffer.allocate(PREAMBLE + header.length() + Double.BYTES * matrix.getNumElements())
                .order(ByteOrder.LITTLE_ENDIAN);
        bytes.put("\u0093NUMPY\1\0".getBytes(StandardCharsets.ISO_8859_1))
                .putShort((short) header.length())
                .put(header.getBytes(StandardCharsets.US_ASCII));
        bytes.asDoubleBuffer().put(matrix.data, 0, matrix.getNumElements());
        return bytes.array();
    }
}
