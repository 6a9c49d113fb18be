package org.fitdnn.datasets.internal.formats;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.datasets.internal.samples.Limits;

/** A file's bytes, unpacked if they are gzip, whatever the file is called. */
public final class Content {
    /** Deflate cannot shrink anything further. */
    static final int MOST_EXPANSION = 1032;

    private static final int FOLDER_DEPTH = 4;

    /** Reading that may fail. */
    public interface Reading<T> {
        T get() throws IOException;
    }

    /** An error that already names its file. */
    static final class Named extends BadInputException {
        Named(String message, Throwable cause) {
            super(message, cause);
        }
    }

    private Content() {}

    /** Puts the file's name in front of any failure that does not have one yet. */
    public static <T> T naming(Path file, Reading<T> reading) {
        try {
            return reading.get();
        } catch (Named e) {
            throw e;
        } catch (BadInputException e) {
            throw new Named(file + ": " + e.getMessage(), e);
        } catch (UncheckedIOException e) {
            throw new Named(file + ": " + reason(Objects.requireNonNull(e.getCause())), e);
        } catch (IOException e) {
            throw new Named(file + ": " + reason(e), e);
        }
    }

    /** For libraries that trust the sizes in a file, and fail in many ways on a damaged one. */
    static <T> T distrusting(Reading<T> reading) throws IOException {
        try {
            return reading.get();
        } catch (BadInputException e) {
            throw e;
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
            throw new IOException("it may be cut off: " + e.getMessage(), e);
        }
    }

    /** For {@link Stream#onClose}. */
    static Runnable closing(Closeable source) {
        return () -> {
            try {
                source.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        };
    }

    private static String reason(IOException e) {
        if (e instanceof EOFException) {
            return "it is cut off; copy or download it again";
        }
        return e instanceof AccessDeniedException
                ? "permission denied"
                : "it is damaged or cannot be read (" + e.getMessage() + ")";
    }

    static boolean isGzip(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return in.read() == 0x1F && in.read() == 0x8B;
        }
    }

    public static DataInputStream open(Path file) throws IOException {
        boolean gzip = isGzip(file);
        InputStream in = Files.newInputStream(file);
        try {
            return new DataInputStream(new BufferedInputStream(gzip ? new GzipMembers(in) : in, 1 << 16));
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    /** The first bytes, one character each; nothing for a folder. */
    static String head(Path file, int length) {
        return naming(file, () -> {
            if (!Files.isRegularFile(file)) {
                return "";
            }
            try (InputStream in = open(file)) {
                return new String(in.readNBytes(length), StandardCharsets.ISO_8859_1);
            }
        });
    }

    /** No more than this many bytes can come out of {@link #open}. */
    static long mostBytes(Path file) throws IOException {
        return Files.size(file) * (isGzip(file) ? MOST_EXPANSION : 1);
    }

    static void requireClaim(double claimed, long available) {
        if (claimed > available) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "its header claims %,.0f bytes, more than the file holds; it is cut off or damaged",
                    claimed));
        }
    }

    /** Reads so many bytes, after checking that they can exist and fit. */
    static byte[] read(DataInputStream in, double count, long available) throws IOException {
        requireClaim(count, available);
        byte[] bytes = new byte[Limits.arrayLength(count)];
        in.readFully(bytes);
        return bytes;
    }

    /** Also lets gzip and zip check their checksums. */
    static void requireEnd(InputStream in) throws IOException {
        if (in.read() >= 0) {
            throw new BadInputException("it holds more data than its header says; it is damaged");
        }
    }

    /** Refuses what a failed download leaves behind. */
    public static void requireData(Path file) {
        naming(file, () -> {
            String head = head(file, 512).toLowerCase(Locale.ROOT);
            if (head.isEmpty() && Files.isRegularFile(file)) {
                throw new BadInputException("it is empty");
            }
            if (head.matches("(?s)\\W*<(!doctype html|html|head>|\\?xml).*")) {
                throw new BadInputException("it is a web page (HTML), not data; download it again");
            }
            if (head.startsWith("version https://git-lfs")) {
                throw new BadInputException("it is a Git LFS pointer, not data; run git lfs pull");
            }
            return file;
        });
    }

    /** The visible entries of a folder, in order. */
    static List<Path> children(Path folder) {
        return naming(folder, () -> {
            try (Stream<Path> entries = Files.list(folder)) {
                return entries.filter(entry ->
                                !name(entry).startsWith(".") && !name(entry).equals("__macosx"))
                        .sorted()
                        .toList();
            }
        });
    }

    /** The file itself, or the visible files in a folder and the few levels below it. */
    public static Stream<Path> files(Path path) {
        return files(path, FOLDER_DEPTH);
    }

    private static Stream<Path> files(Path path, int depth) {
        if (!Files.isDirectory(path)) {
            return Stream.of(path).filter(Files::isRegularFile);
        }
        return depth == 0 ? Stream.empty() : children(path).stream().flatMap(child -> files(child, depth - 1));
    }

    /** Removes a folder that we made, if it is still there. */
    public static Path deleteTree(Path folder) throws IOException {
        if (Files.exists(folder)) {
            try (Stream<Path> tree = Files.walk(folder)) {
                for (Path entry : tree.sorted(Comparator.reverseOrder()).toList()) {
                    Files.deleteIfExists(entry);
                }
            }
        }
        return folder;
    }

    /** In lower case. */
    static String name(Path path) {
        return String.valueOf(path.getFileName()).toLowerCase(Locale.ROOT);
    }

    /** Content cannot tell a test part from a training part, so here the name decides. */
    static boolean isTestPart(Path path) {
        return name(path).matches("(.*[^a-z])?(test(ing)?|t10k)([^a-z].*)?");
    }
}
