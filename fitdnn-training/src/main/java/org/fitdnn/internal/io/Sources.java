package org.fitdnn.internal.io;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;

/** The files that a piece of work reads, and must therefore not write over, under whatever name or link. */
public final class Sources {
    /** What a run or a study leaves beside data, and no reader of a folder takes. */
    private static final Pattern NOT_DATA = Pattern.compile(".*\\.(safetensors|toml|json|html)");
    /** What stands around a file's name in a plug-in's spec, as in {@code measured:file=curve.csv,smooth=2}. */
    private static final Pattern AROUND_A_NAME = Pattern.compile("^[\\w-]{2,}:|[:,]\\s*[A-Za-z][\\w-]*\\s*=");

    private final List<Path> paths = new ArrayList<>();

    /** A file, or the data files that lie directly in a folder. */
    public Sources add(Path path) {
        paths.add(path);
        return this;
    }

    /** A model's file, or its run folder. */
    public Sources addModel(Path path) {
        return add(Files.isDirectory(path) ? path.resolve("model.safetensors") : path);
    }

    /** The files that settings name, also as the arguments of plug-ins. */
    public Sources addNamedIn(Map<String, String> settings) {
        settings.forEach((name, text) -> {
            switch (name) {
                case "init" -> existing(text).forEach(this::addModel);
                case "data", "test-data" -> existing(text).forEach(this::add);
                default -> addNamedIn(text);
            }
        });
        return this;
    }

    /** The files that one setting or spec names. A word that only happens to be a folder's name is not meant as one. */
    public Sources addNamedIn(String text) {
        Stream.concat(Stream.of(text), AROUND_A_NAME.splitAsStream(text))
                .flatMap(word -> Stream.of(word, word.substring(word.indexOf('=') + 1)))
                .flatMap(word -> existing(word.strip()))
                .filter(Files::isRegularFile)
                .forEach(this::add);
        return this;
    }

    /** Unlike a Path, a File takes any text. */
    private static Stream<Path> existing(String name) {
        return !name.isEmpty() && new File(name).exists() ? Stream.of(Path.of(name)) : Stream.of();
    }

    /** Refuses to let any of these files be replaced or removed, if it is a source. */
    public void requireSpared(Collection<Path> targets) {
        for (Path target : targets) {
            if (Files.isRegularFile(target) && paths.stream().anyMatch(source -> holds(source, target))) {
                throw new BadInputException(
                        target + " is needed as an input, and would be written over; put the result in another place");
            }
        }
    }

    private static boolean holds(Path source, Path target) {
        try {
            if (!Files.isDirectory(source)) {
                return Files.exists(source) && Files.isSameFile(source, target);
            }
            return !NOT_DATA.matcher(target.toString()).matches()
                    && Files.isSameFile(
                            source, Objects.requireNonNull(target.toRealPath().getParent()));
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + source + ": " + AtomicFiles.reason(e), e);
        }
    }
}
