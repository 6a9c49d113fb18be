package org.fitdnn.datasets.internal.formats;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.datasets.internal.samples.Noted;
import org.fitdnn.datasets.internal.samples.Samples;
import org.fitdnn.datasets.internal.samples.Targets;

/** IDX, as MNIST comes: two zero bytes, a type, a rank, big-endian sizes, then the values. Labels are a second file. */
public final class IdxReader implements DataReader {
    private static final Map<Integer, String> TYPES =
            Map.of(0x08, ">u1", 0x09, ">i1", 0x0B, ">i2", 0x0C, ">i4", 0x0D, ">f4", 0x0E, ">f8");

    @Override
    public boolean recognises(Path path) {
        return Content.files(path).limit(100).anyMatch(IdxReader::isMember);
    }

    private static int rank(Path file) {
        String head = Content.head(file, 4);
        boolean idx = head.length() == 4
                && head.startsWith("\0\0")
                && TYPES.containsKey((int) head.charAt(2))
                && head.charAt(3) <= 4;
        return idx ? head.charAt(3) : 0;
    }

    /** A file that is named like IDX but is not must be refused, and not passed over. */
    private static boolean isMember(Path file) {
        return Content.name(file).matches(".*idx\\d.ubyte(\\.gz)?") || rank(file) > 0;
    }

    @Override
    public Data read(Path path, DataRequest request) {
        if (!Files.isDirectory(path)) {
            requireIdx(path);
            Path folder = Objects.requireNonNull(path.toAbsolutePath().getParent());
            String partner = key(path).replace("images", "labels").replaceAll("idx\\d", "idx1");
            Optional<Path> labels = Content.children(folder).stream()
                    .filter(file -> key(file).equals(partner))
                    .flatMap(Content::files)
                    .findFirst();
            if (rank(path) == 1) {
                throw new BadInputException("it holds labels only; name the file of images, or the folder");
            }
            return noted(
                    samples(path, labels.map(IdxReader::requireIdx), request).toData(Optional.empty(), request),
                    path,
                    request);
        }
        List<Path> files = Content.files(path)
                .filter(IdxReader::isMember)
                .map(IdxReader::requireIdx)
                .toList();
        // Unpacking is most of the work, and the two parts can share it.
        List<Samples> parts = Stream.of(false, true)
                .parallel()
                .map(test -> part(
                        files.stream()
                                .filter(file -> Content.isTestPart(file) == test)
                                .toList(),
                        request))
                .flatMap(Optional::stream)
                .toList();
        return noted(parts.get(0).toData(parts.stream().skip(1).findFirst(), request), files.get(0), request);
    }

    /** EMNIST stores its pictures column by column, and nothing but its files' names says so. */
    private static boolean isTransposed(Path file, DataRequest request) {
        return Content.name(file).startsWith("emnist") && !request.hasReleasedRules();
    }

    private static Data noted(Data data, Path file, DataRequest request) {
        return isTransposed(file, request)
                ? Noted.of(data, List.of("the pictures are transposed, since EMNIST stores them column by column"))
                : data;
    }

    private static Path requireIdx(Path file) {
        Content.requireData(file);
        return Content.naming(file, () -> {
            if (rank(file) == 0) {
                throw new BadInputException("it does not start as an IDX file does; it is damaged");
            }
            return file;
        });
    }

    private static Optional<Samples> part(List<Path> files, DataRequest request) {
        if (files.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(samples(
                theOne("images", files, file -> rank(file) > 1),
                Optional.of(theOne("labels", files, file -> rank(file) == 1)),
                request));
    }

    /** A file and its gzip are the same file. */
    private static Path theOne(String what, List<Path> files, Predicate<Path> wanted) {
        List<Path> found = files.stream().filter(wanted).toList();
        if (found.isEmpty()) {
            throw new BadInputException(
                    "the " + what + " that belong to " + files.get(0).getFileName() + " are missing");
        }
        if (found.stream().map(IdxReader::key).distinct().count() > 1
                || found.stream()
                                .map(file -> String.valueOf(file.getFileName()))
                                .distinct()
                                .count()
                        < found.size()) {
            throw new BadInputException("it holds several files of " + what + ", such as " + found.get(0) + " and "
                    + found.get(1) + "; name one with --data and one with --test-data");
        }
        return found.get(0);
    }

    private static String key(Path file) {
        return Content.name(file).replaceAll("\\.gz$", "").replace('.', '-');
    }

    private static Samples samples(Path images, Optional<Path> labels, DataRequest request) {
        NdArray stored = array(images);
        NdArray pixels = stored.rank() == 3 && isTransposed(images, request) ? stored.permuted(0, 2, 1) : stored;
        Optional<Targets.Numbers> targets =
                labels.map(file -> Content.naming(file, () -> array(file).toTargets()));
        return Content.naming(images, () -> {
            if (targets.isPresent() && targets.get().rows().size() != pixels.size(0)) {
                throw new BadInputException("it has " + pixels.size(0) + " images, but "
                        + labels.orElseThrow().getFileName() + " has "
                        + targets.get().rows().size() + " labels");
            }
            return pixels.toSamples(targets.isPresent() ? targets.get() : new Targets.None());
        });
    }

    private static NdArray array(Path file) {
        return Content.naming(file, () -> {
            try (DataInputStream in = Content.open(file)) {
                return parse(in, Content.mostBytes(file));
            }
        });
    }

    /** Reads a stream whose start has been recognised. */
    private static NdArray parse(DataInputStream in, long available) throws IOException {
        int magic = in.readInt();
        String type = Objects.requireNonNull(TYPES.get(magic >> 8));
        int[] shape = new int[magic & 0xFF];
        for (int axis = 0; axis < shape.length; axis++) {
            shape[axis] = in.readInt();
        }
        byte[] bytes = Content.read(in, NdArray.bytes(shape, type), available);
        Content.requireEnd(in);
        return NdArray.of(shape, false, type, bytes);
    }

    /** Images and labels from two streams of IDX that are known to be sound. */
    public static Samples read(InputStream images, InputStream labels) throws IOException {
        return parse(new DataInputStream(images), Integer.MAX_VALUE)
                .toSamples(parse(new DataInputStream(labels), Integer.MAX_VALUE).toTargets());
    }
}
