package org.fitdnn.datasets.internal.tasks;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.MissingDataException;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.plugin.Arguments;
import org.fitdnn.datasets.internal.formats.Content;

/** Finds a published set: in {@code --data}, in the cache, or where Debian puts it. Downloads only when asked to. */
public final class PublishedTask implements Task {
    private final PublishedSet set;
    private final OwnData files;
    private final Proxies proxies;

    public PublishedTask(PublishedSet set, OwnData files) {
        this(set, files, System.getenv());
    }

    /** With the variables that name the proxies. */
    public PublishedTask(PublishedSet set, OwnData files, Map<String, String> environment) {
        proxies = new Proxies(environment);
        this.set = set;
        this.files = files;
    }

    @Override
    public Data load(DataRequest request) {
        Path path = locate(request.options());
        Data data = files.loadFrom(path, request.forModel(request.schema().orElse(set.schema())));
        if (request.schema().isEmpty() && data.test().isEmpty() && Files.isDirectory(path)) {
            throw new BadInputException(
                    path + " holds only one part of " + set.name() + "; it needs the training and the test files");
        }
        return data;
    }

    @Override
    public Optional<Path> source(DataRequest request) {
        return Optional.of(locate(request.options()));
    }

    private Path locate(Arguments options) {
        String given = options.get(DataOptions.DATA);
        Path folder = given.isEmpty() ? cache(options).resolve(set.name()) : Path.of(given);
        if (options.get(DataOptions.DOWNLOAD) && !hasContent(folder)) {
            String mirror = options.get(DataOptions.MIRROR);
            new Download(
                            mirror.isEmpty() ? set.site() : mirror,
                            Duration.ofSeconds(options.get(DataOptions.TIMEOUT)),
                            proxies)
                    .fetch(set.checksums(), folder);
        }
        if (!given.isEmpty()) {
            return folder;
        }
        return Stream.of(folder, Path.of("/usr/share/datasets", set.name()))
                .filter(PublishedTask::hasContent)
                .findFirst()
                .orElseThrow(() -> new MissingDataException(set.name() + " is not in " + folder
                        + ". Fetch it with --download, or say where it is with --data"
                        + (set.equals(PublishedSet.FASHION_MNIST)
                                ? ", or install the Debian package dataset-fashion-mnist"
                                : "")));
    }

    private static Path cache(Arguments options) {
        return Stream.of(
                        options.get(DataOptions.CACHE),
                        environment("FITDNN_CACHE", ""),
                        environment("XDG_CACHE_HOME", "/fitdnn"),
                        environment("HOME", "/.cache/fitdnn"))
                .filter(path -> !path.isEmpty())
                .findFirst()
                .map(Path::of)
                .orElseGet(() -> Path.of(System.getProperty("user.home"), ".cache", "fitdnn"));
    }

    private static String environment(String name, String suffix) {
        String value = System.getenv(name);
        return value == null || value.isEmpty() ? "" : value + suffix;
    }

    private static boolean hasContent(Path path) {
        return Content.files(path).findAny().isPresent();
    }
}
