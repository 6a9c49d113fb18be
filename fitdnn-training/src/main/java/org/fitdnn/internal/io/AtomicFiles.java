package org.fitdnn.internal.io;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;

/** Writes a file whole or not at all: a crash or a full disk leaves the old content as it was. */
public final class AtomicFiles {
    /** What to write. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private AtomicFiles() {}

    public static void write(Path file, String text) {
        write(file, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    }

    public static void write(Path file, Content content) {
        try {
            Path target = Files.isRegularFile(file) ? file.toRealPath() : file.toAbsolutePath();
            Files.createDirectories(Objects.requireNonNull(target.getParent()));
            Path draft = draftOf(target);
            try {
                try (FileChannel channel =
                        FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
                    keepPermissions(target, draft);
                    OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
                    content.writeTo(out);
                    out.flush();
                    channel.force(false);
                }
                Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
            } catch (UncheckedIOException e) {
                // The CSV library wraps the failures of our stream, and does not know the file's name.
                throw Objects.requireNonNull(e.getCause());
            } finally {
                Files.deleteIfExists(draft);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write " + file + ": " + reason(e), e);
        }
    }

    /** A hidden name beside the file. It is not numbered by the process, as shards on other machines may be alike in that. */
    static Path draftOf(Path file) {
        return file.resolveSibling(
                "." + file.getFileName() + "." + (ThreadLocalRandom.current().nextLong() >>> 1) + ".part");
    }

    static void keepPermissions(Path old, Path draft) throws IOException {
        if (Files.isRegularFile(old)
                && old.getFileSystem().supportedFileAttributeViews().contains("posix")
                && !Files.getPosixFilePermissions(old).equals(Files.getPosixFilePermissions(draft))) {
            Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(old));
        }
    }

    /** The cause of a failed file operation, in words. */
    public static String reason(IOException e) {
        if (e instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (e instanceof FileAlreadyExistsException) {
            return e.getMessage() + " is a file, not a folder";
        }
        if (e instanceof NoSuchFileException) {
            return "no such file or folder";
        }
        return e instanceof FileSystemException failure && failure.getReason() != null
                ? failure.getReason()
                : String.valueOf(e.getMessage());
    }
}
