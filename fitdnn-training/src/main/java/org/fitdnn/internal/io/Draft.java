package org.fitdnn.internal.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A result of several files, which replaces the old one whole or not at all. It is written into a hidden folder inside
 * its destination, from where a rename needs no room on the disk.
 *
 * @param folder the destination
 * @param path where the files are written first
 */
public record Draft(Path folder, Path path) {
    private record Move(Path from, Path to) {}

    /** Lets the writer fill a folder, and then {@link #commit}s that. A failure leaves nothing behind. */
    public static void write(Path folder, Collection<Path> outdated, Consumer<Path> writer) {
        Draft draft = new Draft(folder, AtomicFiles.draftOf(folder.resolve("new")));
        try {
            writer.accept(draft.path);
            draft.commit(outdated);
        } finally {
            draft.discard();
        }
    }

    /** Fails now if a result could not be written there later. */
    public static void requireWritable(Path folder) {
        Draft trial = new Draft(folder, AtomicFiles.draftOf(folder.resolve("trial")));
        AtomicFiles.write(trial.path.resolve("empty"), "");
        trial.discard();
    }

    /** All that has been written so far. */
    public List<Path> files() {
        return tree(path).stream().filter(Files::isRegularFile).toList();
    }

    /** Puts the files into their places, and takes away those of the old result that have no successor. */
    public void commit(Collection<Path> outdated) {
        List<Move> arrivals = files().stream()
                .map(file -> new Move(file, folder.resolve(path.relativize(file))))
                .toList();
        List<Move> departures = Stream.concat(arrivals.stream().map(Move::to), outdated.stream())
                .distinct()
                .filter(old -> Files.isSymbolicLink(old) || Files.isRegularFile(old))
                .map(old -> new Move(old, AtomicFiles.draftOf(old)))
                .toList();
        Deque<Move> done = new ArrayDeque<>();
        Path place = folder;
        try {
            for (Move move : departures) {
                place = move.from;
                if (setAside(move)) {
                    done.push(move);
                }
            }
            for (Move move : arrivals) {
                place = move.to;
                Files.createDirectories(
                        Objects.requireNonNull(place.toAbsolutePath().getParent()));
                Files.move(move.from, move.to, StandardCopyOption.ATOMIC_MOVE);
                done.push(move);
            }
        } catch (IOException e) {
            done.forEach(Draft::undo);
            String reason = Files.isDirectory(place) ? "it is a folder" : AtomicFiles.reason(e);
            throw new UncheckedIOException("cannot replace " + place + ": " + reason, e);
        }
        departures.forEach(move -> move.to.toFile().delete());
        discard();
        outdated.forEach(this::removeEmptyFoldersAbove);
    }

    /** Renames an old file, whose successor gets its permissions. False if another shard of a study was quicker. */
    private boolean setAside(Move old) throws IOException {
        try {
            Path successor = path.resolve(folder.relativize(old.from));
            if (Files.exists(successor)) {
                AtomicFiles.keepPermissions(old.from, successor);
            }
            Files.move(old.from, old.to, StandardCopyOption.ATOMIC_MOVE);
            return true;
        } catch (NoSuchFileException e) {
            return false;
        }
    }

    private void removeEmptyFoldersAbove(Path file) {
        Path above = file.getParent();
        // A folder that still holds something is not deleted, which ends the way up.
        while (above != null
                && !above.equals(folder)
                && !Files.isSymbolicLink(above)
                && above.toFile().delete()) {
            above = above.getParent();
        }
    }

    private static void undo(Move move) {
        try {
            Files.move(move.to, move.from);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot put back " + move.from + ": " + AtomicFiles.reason(e), e);
        }
    }

    public void discard() {
        try {
            for (Path entry : tree(path)) {
                Files.delete(entry);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot remove " + path + ": " + AtomicFiles.reason(e), e);
        }
    }

    /** Each folder comes after what it holds. */
    private static List<Path> tree(Path root) {
        if (!Files.exists(root, LinkOption.NOFOLLOW_LINKS)) {
            return List.of();
        }
        try (Stream<Path> entries = Files.walk(root)) {
            return entries.sorted(Comparator.reverseOrder()).toList();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + root + ": " + AtomicFiles.reason(e), e);
        }
    }
}
