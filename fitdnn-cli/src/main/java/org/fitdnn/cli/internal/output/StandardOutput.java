package org.fitdnn.cli.internal.output;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/** Ends a command as soon as its result is being lost. {@code System.out} and a PrintWriter would both keep that quiet. */
public final class StandardOutput extends OutputStream {
    private final OutputStream out = new FileOutputStream(FileDescriptor.out);
    private boolean failed;

    /** The output cannot be written. */
    public static final class Lost extends UncheckedIOException {
        private static final long serialVersionUID = 1;

        private Lost(IOException cause) {
            super("cannot write the output: " + cause.getMessage(), cause);
        }

        /** Whether the reader of a pipe has had enough, as {@code head} does. Java tells that only in words. */
        public boolean isUnwanted() {
            return String.valueOf(getMessage()).matches("(?is).*\\bpipe\\b.*");
        }
    }

    @Override
    public void write(int value) {
        write(new byte[] {(byte) value}, 0, 1);
    }

    /** Fails only once, so that the failure can be reported. */
    @Override
    public void write(byte[] bytes, int from, int count) {
        try {
            if (!failed) {
                out.write(bytes, from, count);
            }
        } catch (IOException e) {
            failed = true;
            throw new Lost(e);
        }
    }
}
