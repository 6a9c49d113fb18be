package org.fitdnn.training;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.internal.io.Draft;
import org.fitdnn.training.internal.text.FolderLock;

/**
 * The folder of one run, locked against other runs until it is closed. A run that replaces another is written into a hidden
 * folder inside it, and the old one stays whole until the new one is complete.
 */
public final class RunFolder implements AutoCloseable {
    public static final String CONFIG = "config.toml";
    public static final String MODEL = "model.safetensors";
    public static final String METRICS = "metrics.json";
    public static final String CHECKPOINT = "checkpoint.safetensors";
    public static final String REPORT = "report.html";

    private static final String SNAPSHOTS = "snapshots";
    private static final List<String> FILES = List.of(CHECKPOINT, MODEL, METRICS, REPORT, CONFIG);
    private static final Pattern SNAPSHOT = Pattern.compile("epoch-(\\d{1,9})\\.safetensors");
    private static final Pattern PART = Pattern.compile("\\..*\\.\\d+\\.part");
    private static final Pattern FOLD = Pattern.compile("fold-\\d+");
    private static final String LOCK = ".lock";
    private static final String UNFINISHED = ".unfinished";

    private final Path path;
    private final FolderLock lock;
    private final boolean resumed;
    private final Draft draft;
    /** Where the run is being written: the folder, or the draft. */
    private Path work;

    private boolean begun;
    private boolean completing;

    private RunFolder(Path path, Path work, boolean resumed) {
        this.path = path;
        this.work = work;
        this.resumed = resumed;
        draft = new Draft(path, path.resolve(UNFINISHED));
        lock = FolderLock.take(path, LOCK);
    }

    /** A folder for a new run. A run that is already there is refused, or else replaced once the new one is complete. */
    public static RunFolder create(Path path, boolean overwrite) {
        RunFolder folder = new RunFolder(path, path, false);
        if (Stream.concat(Stream.of(path), folds(path)).anyMatch(RunFolder::holdsRun)) {
            if (!overwrite) {
                folder.close();
                throw new BadInputException(
                        path
                                + " already holds a run; choose another --out, go on with --resume, or replace it with --overwrite");
            }
            folder.work = folder.draft.path();
        }
        return folder;
    }

    /** The folder of a run that is to go on from its last checkpoint, with its {@link #settings}. */
    public static RunFolder resume(Path path) {
        Path work = Stream.of(path.resolve(UNFINISHED), path)
                .filter(place -> Files.isRegularFile(place.resolve(CONFIG)))
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        path + " holds no run to resume: it has no " + CONFIG + ". Start one with --out"));
        return new RunFolder(path, work, true);
    }

    /**
     * The folder of a cross-validation, whose runs lie in the {@link #file}s fold-1, fold-2 and so on. Unless it is overwritten,
     * it goes on with folds whose settings are its own.
     */
    public static RunFolder ofFolds(Path path, boolean overwrite, Predicate<Settings> isOwn) {
        for (Path work : List.of(path.resolve(UNFINISHED), path)) {
            List<Path> configs = folds(work)
                    .map(fold -> fold.resolve(CONFIG))
                    .filter(Files::exists)
                    .toList();
            if (!overwrite
                    && !configs.isEmpty()
                    && !Files.exists(work.resolve(CONFIG))
                    && configs.stream().map(Settings::read).allMatch(isOwn)) {
                return new RunFolder(path, work, true);
            }
        }
        return create(path, overwrite);
    }

    private static boolean holdsRun(Path folder) {
        return FILES.stream().map(folder::resolve).anyMatch(Files::exists);
    }

    public Path path() {
        return path;
    }

    /** Where a file of this run is now. It may not have its place under {@link #path} until the run is complete. */
    public Path file(String name) {
        return work.resolve(name);
    }

    public Settings settings() {
        return Settings.read(file(CONFIG));
    }

    /** The file for the model as it stood after an epoch. */
    public Path snapshot(int epoch) {
        return file(SNAPSHOTS).resolve(String.format(Locale.ROOT, "epoch-%04d.safetensors", epoch));
    }

    /** The epochs that have a {@link #snapshot}, ascending. */
    public List<Integer> snapshotEpochs() {
        return entries(file(SNAPSHOTS)).stream()
                .map(file -> SNAPSHOT.matcher(String.valueOf(file.getFileName())))
                .filter(Matcher::matches)
                .map(name -> Integer.valueOf(name.group(1)))
                .sorted()
                .toList();
    }

    /** The files of earlier runs that a new run in this folder does away with. */
    public List<Path> replacedFiles() {
        return resumed
                ? List.of()
                : Stream.concat(filesOfRuns(path), draft.files().stream()).toList();
    }

    /** Called by training when it is sure to start: removes what a crash has left, and records the settings. */
    public void begin(Settings resolved) {
        Stream<Path> parts = Stream.concat(named(work, PART), named(file(SNAPSHOTS), PART));
        clear(resumed ? parts : Stream.concat(parts, filesOfRuns(work)));
        if (!resumed) {
            draft.discard();
            begun = true;
            AtomicFiles.write(file(CONFIG), resolved.toToml());
        }
    }

    /** The folder of one fold of a cross-validation, counted from 1. It is resumed if it has been started before. */
    public RunFolder fold(int number) {
        if (!resumed && !begun) {
            draft.discard();
            begun = true;
        }
        Path place = file("fold-" + number);
        return Files.exists(place.resolve(CONFIG)) ? resume(place) : create(place, false);
    }

    /**
     * Does the writing after which the run is complete, and then lets the run take the place of an earlier one. Training calls
     * this itself. Call it around a training to add files that the run must not be without.
     */
    public <T> T complete(Supplier<T> writing) {
        if (completing || work.equals(path)) {
            return writing.get();
        }
        completing = true;
        try {
            T result = writing.get();
            draft.commit(filesOfRuns(path).toList());
            work = path;
            return result;
        } catch (RuntimeException | OutOfMemoryError failure) {
            if (begun && !isWorthResuming(failure)) {
                draft.discard();
            }
            throw failure;
        } finally {
            completing = false;
        }
    }

    /** A training that has diverged would do so again, and one that has not got through an epoch has nothing to lose. */
    private boolean isWorthResuming(Throwable failure) {
        return failure instanceof CancellationException
                || (!(failure instanceof NumericalException)
                        && draft.files().stream()
                                .anyMatch(file -> file.endsWith(snapshot(1).getFileName())));
    }

    private void clear(Stream<Path> stale) {
        try {
            for (Path file : stale.filter(Files::isRegularFile).toList()) {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new BadInputException("cannot clear " + path + ": " + AtomicFiles.reason(e), e);
        }
    }

    /** Those of a run, or of a cross-validation and its folds. Whatever else lies there is the user's. */
    private static Stream<Path> filesOfRuns(Path folder) {
        return Stream.of(
                        FILES.stream().map(folder::resolve),
                        named(folder.resolve(SNAPSHOTS), SNAPSHOT),
                        folds(folder).flatMap(fold -> Stream.concat(filesOfRuns(fold), Stream.of(fold.resolve(LOCK)))))
                .flatMap(files -> files)
                .filter(Files::exists);
    }

    /** A link leads to a run that lives elsewhere. */
    private static Stream<Path> folds(Path folder) {
        return named(folder, FOLD).filter(fold -> !Files.isSymbolicLink(fold));
    }

    private static Stream<Path> named(Path folder, Pattern name) {
        return entries(folder).stream()
                .filter(entry ->
                        name.matcher(String.valueOf(entry.getFileName())).matches());
    }

    private static List<Path> entries(Path folder) {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        lock.close();
    }
}
