package org.fitdnn.training;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.internal.text.FolderLock;

/** The folder of one run, locked against other runs until it is closed. */
public final class RunFolder implements AutoCloseable {
    public static final String CONFIG = "config.toml";
    public static final String MODEL = "model.safetensors";
    public static final String METRICS = "metrics.json";
    public static final String CHECKPOINT = "checkpoint.safetensors";
    public static final String REPORT = "report.html";

    private static final String SNAPSHOTS = "snapshots";
    private static final List<String> FILES = List.of(CHECKPOINT, MODEL, METRICS, REPORT, CONFIG);
    private static final Pattern SNAPSHOT = Pattern.compile("epoch-(\\d{1,9})\\.safetensors");
    private static final Pattern DRAFT = Pattern.compile("\\..*\\.\\d+\\.part");

    private final Path path;
    private final FolderLock lock;
    private final boolean resumed;

    private RunFolder(Path path, boolean resumed) {
        this.path = path;
        this.resumed = resumed;
        lock = FolderLock.take(path, ".lock");
    }

    /** A folder for a new run. A run that is already there is refused, or else replaced once the new one can start. */
    public static RunFolder create(Path path, boolean overwrite) {
        RunFolder folder = new RunFolder(path, false);
        if (!overwrite && FILES.stream().anyMatch(name -> Files.exists(path.resolve(name)))) {
            folder.close();
            throw new BadInputException(
                    path
                            + " already holds a run; choose another --out, go on with --resume, or replace it with --overwrite");
        }
        return folder;
    }

    /** The folder of a run that is to go on from its last checkpoint, with its {@link #settings}. */
    public static RunFolder resume(Path path) {
        if (!Files.isRegularFile(path.resolve(CONFIG))) {
            throw new BadInputException(
                    path + " holds no run to resume: it has no " + CONFIG + ". Start one with --out");
        }
        return new RunFolder(path, true);
    }

    public Path path() {
        return path;
    }

    public Settings settings() {
        return Settings.read(path.resolve(CONFIG));
    }

    /** The file for the model as it stood after an epoch. */
    public Path snapshot(int epoch) {
        return path.resolve(SNAPSHOTS).resolve(String.format(Locale.ROOT, "epoch-%04d.safetensors", epoch));
    }

    /** The epochs that have a {@link #snapshot}, ascending. */
    public List<Integer> snapshotEpochs() {
        return entries(path.resolve(SNAPSHOTS)).stream()
                .map(file -> SNAPSHOT.matcher(String.valueOf(file.getFileName())))
                .filter(Matcher::matches)
                .map(name -> Integer.valueOf(name.group(1)))
                .sorted()
                .toList();
    }

    /** Called by training when it is sure to start: removes what an earlier run left, and records the settings. */
    public void begin(Settings resolved) {
        List<Path> stale = new ArrayList<>();
        Stream.concat(entries(path).stream(), entries(path.resolve(SNAPSHOTS)).stream())
                .filter(file ->
                        DRAFT.matcher(String.valueOf(file.getFileName())).matches())
                .forEach(stale::add);
        if (!resumed) {
            FILES.forEach(name -> stale.add(path.resolve(name)));
            snapshotEpochs().forEach(epoch -> stale.add(snapshot(epoch)));
        }
        try {
            for (Path file : stale) {
                Files.deleteIfExists(file);
            }
        } catch (IOException e) {
            throw new BadInputException("cannot clear " + path + ": " + AtomicFiles.reason(e), e);
        }
        if (!resumed) {
            AtomicFiles.write(path.resolve(CONFIG), resolved.toToml());
        }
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
