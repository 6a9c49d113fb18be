package org.fitdnn.datasets.internal.formats;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.Schema;
import org.fitdnn.datasets.internal.samples.Limits;
import org.fitdnn.datasets.internal.samples.Noted;
import org.fitdnn.datasets.internal.samples.NumberRows;
import org.fitdnn.datasets.internal.samples.Samples;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A picture, a folder of pictures, or a folder with one folder for each class, perhaps under {@code train} and {@code test}. */
public final class PictureReader implements DataReader {
    private static final Logger LOG = LoggerFactory.getLogger(PictureReader.class);
    /** The input layer grows with the pixels, so photographs are shrunk to this many on their longer side. */
    private static final int LONGEST_SIDE = 128;

    private static final int LOOKED_AT = 200;
    private static final ClassFolders FOLDERS = new ClassFolders(PictureReader::isMember);

    @Override
    public boolean recognises(Path path) {
        return Files.isDirectory(path) ? FOLDERS.fill(path) : Picture.isPicture(path);
    }

    /** A broken picture is refused; any other stray file is passed over. */
    private static boolean isMember(Path file) {
        return Content.name(file).matches(".*\\.(png|jpe?g|gif|bmp|tiff?)") || Picture.isPicture(file);
    }

    @Override
    public Data read(Path path, DataRequest request) {
        ClassFolders.Parts parts = FOLDERS.parts(path);
        Set<Path> turned = ConcurrentHashMap.newKeySet();
        Function<Path, Picture> upright = file -> {
            Orientation orientation = request.hasReleasedRules() ? Orientation.UPRIGHT : Orientation.of(file);
            if (!orientation.equals(Orientation.UPRIGHT)) {
                turned.add(file);
            }
            return Picture.read(file, orientation);
        };
        ImageShape shape = request.schema()
                .map(PictureReader::shapeOf)
                .orElseGet(() -> usualShape(FOLDERS.members(parts.train()), upright));
        Data data = samples(parts.train(), shape, upright)
                .toData(parts.test().map(folder -> samples(folder, shape, upright)), request);
        return turned.isEmpty()
                ? data
                : Noted.of(data, List.of("pictures turned upright by their EXIF tag: " + turned.size()));
    }

    private static ImageShape shapeOf(Schema schema) {
        ImageShape shape = schema.image();
        if (shape == null) {
            throw new BadInputException("it is a picture, but the model was not trained on pictures");
        }
        return shape;
    }

    private static ImageShape usualShape(List<Path> files, Function<Path, Picture> upright) {
        int step = 1 + files.size() / LOOKED_AT;
        List<ImageShape> shapes = IntStream.iterate(0, i -> i < files.size(), i -> i + step)
                .mapToObj(i -> Content.naming(
                        files.get(i), () -> upright.apply(files.get(i)).shape()))
                .toList();
        ImageShape usual =
                Collections.max(shapes, Comparator.comparingInt(shape -> Collections.frequency(shapes, shape)));
        double scale = Math.min(1, (double) LONGEST_SIDE / Math.max(usual.height(), usual.width()));
        ImageShape chosen = new ImageShape(
                (int) Math.max(1, Math.round(scale * usual.height())),
                (int) Math.max(1, Math.round(scale * usual.width())),
                shapes.stream().mapToInt(ImageShape::channels).max().orElse(1));
        if (shapes.stream().anyMatch(shape -> shape.height() != chosen.height() || shape.width() != chosen.width())) {
            LOG.warn("Pictures are resized to {} x {} pixels", chosen.width(), chosen.height());
        }
        return chosen;
    }

    private static Samples samples(Path root, ImageShape shape, Function<Path, Picture> upright) {
        List<Path> files = FOLDERS.samples(root);
        Limits.requireMemory((double) files.size() * shape.size());
        NumberRows inputs = new NumberRows(shape.size());
        files.parallelStream()
                .map(file -> Content.naming(file, () -> upright.apply(file).resized(shape)))
                .toList()
                .forEach(inputs::add);
        return new Samples(
                inputs,
                List.of(),
                shape,
                FOLDERS.targets(root, files),
                "",
                files.stream().map(Path::toString).toList());
    }
}
