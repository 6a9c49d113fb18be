package org.fitdnn.spark;

import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.spark.SparkFiles;
import org.apache.spark.api.java.JavaSparkContext;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/** Sends files and folders to the executors, each once, as an archive that Spark unpacks there. */
final class Shipment implements AutoCloseable {
    /** Stands for the executor's folder in a path. No path can hold this character. */
    private static final String THERE = "\0";

    private final JavaSparkContext spark;
    private final Catalog catalog;
    private final Map<Path, String> sent = new HashMap<>();
    private final List<Path> archives = new ArrayList<>();

    Shipment(JavaSparkContext spark, Catalog catalog) {
        this.spark = spark;
        this.catalog = catalog;
    }

    /** On an executor, turns a text that holds a sent path into one that holds the real path. */
    static String arrived(String text) {
        return text.contains(THERE)
                ? text.replace(
                        THERE,
                        Path.of(SparkFiles.getRootDirectory()).toAbsolutePath().normalize() + File.separator)
                : text;
    }

    /** Sends what the driver runs on, less what Spark brings itself. */
    void sendClassPath() {
        Path sparkJars = Path.of(System.getenv().getOrDefault("SPARK_HOME", ""), "jars");
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(Path::of)
                .filter(entry -> !spark.isLocal()
                        && Files.exists(entry)
                        && !Files.exists(sparkJars.resolve(String.valueOf(entry.getFileName()))))
                .forEach(entry -> spark.addJar((Files.isDirectory(entry) ? zip(entry, entry, ".jar") : entry)
                        .toUri()
                        .toString()));
    }

    /** The settings with every file sent, a named task's included. */
    Map<String, String> portable(Settings settings) {
        Map<String, String> texts = new HashMap<>(settings.asMap());
        if (!settings.get(Options.TASK).isEmpty()) {
            catalog.create(Task.class, settings.get(Options.TASK))
                    .source(DataRequest.of(settings.only(DataOptions.all()).asMap()))
                    .ifPresent(source -> texts.put(DataOptions.DATA.name(), source.toString()));
        }
        // A lab file names other files, which its own text takes in.
        texts.computeIfPresent(
                Options.LAB.name(),
                (name, lab) -> new File(lab).isFile()
                        ? catalog.create(Lab.class, "lab", Map.of("file", lab)).toToml()
                        : lab);
        return new NamedFiles(catalog, this::send).replacedIn(texts);
    }

    /** Returns the path on the executors, for {@link #arrived}. */
    String send(Path path) {
        return sent.computeIfAbsent(path.toAbsolutePath().normalize(), source -> {
            Path archive = zip(source, Objects.requireNonNull(source.getParent()), ".zip");
            spark.sc().addArchive(archive.toUri().toString());
            return THERE + archive.getFileName() + "/" + source.getFileName();
        });
    }

    private Path zip(Path source, Path base, String suffix) {
        try {
            Path archive = Files.createTempFile("fitdnn-", suffix);
            archives.add(archive);
            try (ZipOutputStream zip = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(archive)));
                    Stream<Path> tree = Files.walk(source, FileVisitOption.FOLLOW_LINKS)) {
                zip.setLevel(0);
                for (Path file : tree.filter(Files::isRegularFile).toList()) {
                    zip.putNextEntry(
                            new ZipEntry(base.relativize(file).toString().replace(File.separatorChar, '/')));
                    Files.copy(file, zip);
                }
            }
            return archive;
        } catch (IOException e) {
            throw new UncheckedIOException("cannot pack " + source + " for the executors: " + AtomicFiles.reason(e), e);
        }
    }

    @Override
    public void close() {
        archives.forEach(archive -> archive.toFile().delete());
    }
}
