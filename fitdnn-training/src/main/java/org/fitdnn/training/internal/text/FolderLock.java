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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a second writer out. The system releases the lock when the process ends, however it ends. Some cluster file
 * systems have no locks; there only this process's own writers are kept apart, with a warning.
 */
public final class FolderLock implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FolderLock.class);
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
                    locked = isFree(channel, folder);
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

    /** A lock that is taken gives null. An exception means that the file system cannot lock, as with ENOSYS or ENOLCK. */
    private static boolean isFree(FileChannel channel, Path folder) throws IOException {
        try {
            return channel.tryLock() != null;
        } catch (IOException e) {
            if (!channel.isOpen()) {
                throw e;
            }
            LOG.warn(
                    "{} cannot be locked ({}); make sure that no other run writes to it",
                    folder,
                    AtomicFiles.reason(e));
            return true;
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
