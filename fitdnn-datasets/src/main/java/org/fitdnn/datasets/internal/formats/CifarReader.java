package org.fitdnn.datasets.internal.formats;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.datasets.internal.samples.NumberRows;
import org.fitdnn.datasets.internal.samples.Samples;
import org.fitdnn.datasets.internal.samples.Targets;

/**
 * CIFAR-10 and CIFAR-100, as binary records or as Python pickles. An image is its red, green and blue planes. Of
 * CIFAR-100's two labels it takes the coarse one, or the other with {@code --label fine}.
 */
public final class CifarReader implements DataReader {
    private static final ImageShape IMAGE = new ImageShape(32, 32, 3);
    private static final Pattern BATCH =
            Pattern.compile("(data_batch_\\d|test_batch)(\\.bin)?(\\.gz)?|(train|test)\\.bin(\\.gz)?");

    /** The samples of one part, gathered batch by batch. */
    private static final class Part {
        final NumberRows inputs = new NumberRows(IMAGE.size());
        final List<Integer> labels = new ArrayList<>();
        int classes;

        void add(IntUnaryOperator planes, int label) {
            if (label < 0 || label >= classes) {
                throw new BadInputException("image " + (labels.size() + 1) + " has the label " + label
                        + ", but there are " + classes + " classes; it is damaged");
            }
            byte[] pixels = new byte[IMAGE.size()];
            for (int i = 0; i < 1024; i++) {
                for (int channel = 0; channel < 3; channel++) {
                    pixels[3 * i + channel] = (byte) planes.applyAsInt(1024 * channel + i);
                }
            }
            inputs.add(pixels);
            labels.add(label);
        }
    }

    @Override
    public boolean recognises(Path path) throws IOException {
        return Files.isDirectory(path)
                ? Content.files(path).limit(100).anyMatch(CifarReader::isBatch)
                : isBatch(path) || isPickle(path) || labelBytes(path) > 0;
    }

    private static boolean isBatch(Path file) {
        return BATCH.matcher(Content.name(file)).matches()
                || (Content.name(file).matches("train|test") && isPickle(file));
    }

    private static boolean isPickle(Path file) {
        return Content.head(file, 3).matches("(?s)\\x80[\\x02-\\x05][}(c\\]\\x95]");
    }

    /** 1 or 2 if the first records all start with that many valid labels, else 0. */
    private static int labelBytes(Path file) throws IOException {
        String head = Content.head(file, 30 * (IMAGE.size() + 2));
        boolean whole = !Content.isGzip(file) && !isBatch(file);
        for (int count : new int[] {1, 2}) {
            int record = IMAGE.size() + count;
            if (head.length() >= record
                    && !(whole && Files.size(file) % record != 0)
                    && !(count == 1 && head.length() % (record + 1) == 0 && head.length() < 30 * record)
                    && IntStream.range(0, head.length() / record)
                            .allMatch(i -> head.charAt(i * record) < 10 * count
                                    && (count == 1 || head.charAt(i * record + 1) < 100))) {
                return count;
            }
        }
        return 0;
    }

    @Override
    public Data read(Path path, DataRequest request) {
        boolean fine = request.options().get(DataOptions.LABEL).startsWith("fine");
        List<Path> batches = Files.isDirectory(path)
                ? Content.files(path).filter(CifarReader::isBatch).toList()
                : List.of(path);
        if (batches.stream().map(Path::getParent).distinct().count() > 1) {
            throw new BadInputException("it holds CIFAR batches in several folders; name one, such as "
                    + batches.get(0).getParent());
        }
        List<Path> numbered = batches.stream()
                .filter(file -> Content.name(file).startsWith("data_batch_"))
                .toList();
        for (int i = 1; Files.isDirectory(path) && !numbered.isEmpty() && i <= 5; i++) {
            String name = "data_batch_" + i;
            if (numbered.stream()
                            .filter(file -> Content.name(file).startsWith(name))
                            .count()
                    != 1) {
                throw new BadInputException(name + " is missing, or is there twice");
            }
        }
        List<Samples> parts = Stream.of(false, true)
                .map(test -> batches.stream()
                        .filter(file -> Content.isTestPart(file) == test)
                        .toList())
                .filter(files -> !files.isEmpty())
                .map(files -> samples(files, fine))
                .toList();
        return parts.get(0).toData(parts.stream().skip(1).findFirst(), request);
    }

    private static Samples samples(List<Path> files, boolean fine) {
        Part part = new Part();
        Map<Path, Integer> counts = new HashMap<>();
        for (Path file : files) {
            Content.requireData(file);
            int before = part.labels.size();
            counts.put(
                    file,
                    Content.naming(
                                            file,
                                            () -> isPickle(file)
                                                    ? addPickle(file, fine, part)
                                                    : addRecords(file, fine, part))
                                    .labels
                                    .size()
                            - before);
        }
        if (new HashSet<>(counts.values()).size() > 1) {
            throw new BadInputException(
                    Collections.min(counts.entrySet(), Map.Entry.comparingByValue())
                                    .getKey()
                                    .getFileName() + " has fewer images than the other batches; it is cut off");
        }
        return new Samples(
                part.inputs, IMAGE, new Targets.Classes(part.labels, classNames(files.get(0), part.classes), true));
    }

    private static Part addRecords(Path file, boolean fine, Part part) throws IOException {
        int labels = labelBytes(file);
        if (labels == 0) {
            throw new BadInputException("it is not made of CIFAR records; it is cut off or damaged");
        }
        part.classes = labels == 1 ? 10 : fine ? 100 : 20;
        byte[] record = new byte[labels + IMAGE.size()];
        try (DataInputStream in = Content.open(file)) {
            for (int first = in.read(); first >= 0; first = in.read()) {
                in.readFully(record, 1, record.length - 1);
                part.add(i -> record[labels + i], part.classes == 100 ? record[1] : first);
            }
        }
        return part;
    }

    private static Part addPickle(Path file, boolean fine, Part part) throws IOException {
        Map<?, ?> batch = Pickle.read(file);
        part.classes = batch.containsKey("labels") ? 10 : fine ? 100 : 20;
        List<Integer> labels = Pickle.integers(batch.get(prefix(part.classes) + "labels"));
        NdArray data = Pickle.as(Pickle.Built.class, batch.get("data")).toArray();
        if (!data.holdsBytes()) {
            throw new BadInputException(
                    "its pixels are not of the type uint8; save them with astype('uint8'), or as .npz");
        }
        if (data.rank() != 2 || data.size(0) != labels.size() || data.size(1) != IMAGE.size()) {
            throw new BadInputException("it has " + labels.size() + " labels, but data of shape " + data);
        }
        for (int sample = 0; sample < labels.size(); sample++) {
            int row = sample;
            part.add(i -> (int) data.get(row, i), labels.get(sample));
        }
        return part;
    }

    private static String prefix(int classes) {
        return classes == 10 ? "" : classes == 20 ? "coarse_" : "fine_";
    }

    /** From the list that comes with the batches, or else their numbers. */
    private static List<String> classNames(Path batch, int classes) {
        String key = prefix(classes) + "label_names";
        return Stream.of("batches.meta.txt", key + ".txt", "batches.meta", "meta")
                .map(batch::resolveSibling)
                .filter(Files::isRegularFile)
                .map(file -> Content.naming(
                        file,
                        () -> isPickle(file)
                                ? Pickle.list(Pickle.read(file).get(key)).stream()
                                        .map(Pickle::text)
                                        .toList()
                                : Content.head(file, 1 << 16)
                                        .lines()
                                        .map(String::strip)
                                        .filter(line -> !line.isEmpty())
                                        .toList()))
                .filter(names -> names.size() == classes && new HashSet<>(names).size() == classes)
                .findFirst()
                .orElseGet(() ->
                        IntStream.range(0, classes).mapToObj(Integer::toString).toList());
    }
}
