package org.fitdnn.training.internal.text;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.fitdnn.api.BadInputException;
import org.fitdnn.internal.io.AtomicFiles;

/** Keeps a second writer out. The system releases the lock when the process ends, however it ends. */
public final class FolderLock implements AutoCloseable {
    /** On POSIX systems, closing any channel to a file drops the process's lock on it, so a second is never opened. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path file;
    private final FileChannel channel;
    private final boolean created;

    private FolderLock(Path file, FileChannel channel, boolean created) {
        this.created = created;
        this.file = file;
        this.channel = channel;
    }

    /** Creates the folder if need be, and shows that it can be written to. */
    public static FolderLock take(Path folder, String lockName) {
        try {
            boolean created = !Files.isDirectory(folder);
            Path file = (created ? Files.createDirectories(folder) : folder)
                    .toRealPath()
                    .resolve(lockName);
            if (HELD.add(file)) {
                FileChannel channel = null;
                boolean locked = false;
                try {
                    channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                    locked = channel.tryLock() != null;
                    if (locked) {
                        return new FolderLock(file, channel, created);
                    }
                    channel.close();
                } finally {
                    if (!locked) {
                        HELD.remove(file);
                    }
                }
            }
            throw new BadInputException(folder + " is in use by another run; wait for it, or choose another folder");
        } catch (IOException e) {
            throw new BadInputException(
                    "cannot write to " + folder + ": " + AtomicFiles.reason(e) + "; choose another folder", e);
        }
    }

    /** A folder that was made for a run that never started is taken away again. */
    @Override
    public void close() {
        try (channel) {
            File folder = Objects.requireNonNull(file.getParent()).toFile();
            if (created && Arrays.equals(folder.list(), new String[] {String.valueOf(file.getFileName())})) {
                Files.delete(file);
                folder.delete();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            HELD.remove(file);
        }
    }
}
