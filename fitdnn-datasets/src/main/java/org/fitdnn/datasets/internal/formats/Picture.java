package org.fitdnn.datasets.internal.formats;

import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.Raster;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.datasets.internal.samples.Limits;

/** A decoded picture, with values from 0 to 255 by row, column and channel. */
final class Picture {
    private static final long MOST_PIXELS = 100_000_000;

    private final BufferedImage image;
    private final Orientation orientation;

    private Picture(BufferedImage image, Orientation orientation) {
        this.orientation = orientation;
        this.image = image;
    }

    static boolean isPicture(Path file) {
        return Content.head(file, 10)
                .matches("(?s)(\\x89PNG|\\xFF\\xD8\\xFF|GIF8|BM....\\x00\\x00|II\\*\\x00|MM\\x00\\*).*");
    }

    static Picture read(Path file, Orientation orientation) {
        Content.requireData(file);
        return Content.naming(file, () -> {
            try (InputStream in = Content.open(file);
                    ImageInputStream stream = new MemoryCacheImageInputStream(in)) {
                Iterator<ImageReader> readers = ImageIO.getImageReaders(stream);
                if (!readers.hasNext()) {
                    throw new BadInputException("it is not a PNG, JPEG, GIF, BMP or TIFF picture");
                }
                return new Picture(decode(readers.next(), stream), orientation);
            }
        });
    }

    private static BufferedImage decode(ImageReader reader, ImageInputStream stream) throws IOException {
        // The JPEG decoder only warns of a cut-off file, and paints the rest grey.
        List<String> warnings = new ArrayList<>();
        reader.addIIOReadWarningListener((source, warning) -> warnings.add(warning));
        try {
            reader.setInput(stream, true, true);
            long pixels = (long) reader.getWidth(0) * reader.getHeight(0);
            if (pixels > MOST_PIXELS) {
                throw new BadInputException("it has " + pixels + " pixels, and the limit is " + MOST_PIXELS);
            }
            Limits.requireMemory(8.0 * pixels);
            BufferedImage image = reader.read(0);
            if (warnings.stream().anyMatch(warning -> warning.matches("(?is).*(truncated|premature).*"))) {
                throw new EOFException();
            }
            return image;
        } catch (BadInputException e) {
            throw e;
        } catch (RuntimeException e) {
            throw new IOException(e.getMessage(), e);
        } finally {
            reader.dispose();
        }
    }

    private int height() {
        return orientation.swapped() ? image.getWidth() : image.getHeight();
    }

    private int width() {
        return orientation.swapped() ? image.getHeight() : image.getWidth();
    }

    /** One channel if every pixel is grey, however the file stores it. */
    ImageShape shape() {
        double[] rgb = new double[3];
        for (int y = 0; y < height(); y++) {
            for (int x = 0; x < width(); x++) {
                colour(x, y, rgb);
                if (rgb[0] != rgb[1] || rgb[1] != rgb[2]) {
                    return new ImageShape(height(), width(), 3);
                }
            }
        }
        return new ImageShape(height(), width(), 1);
    }

    /** Each new pixel is the mean over the area that it covers. Colour turns grey by the weights of ITU-R BT.601. */
    byte[] resized(ImageShape to) {
        byte[] pixels = new byte[to.size()];
        double high = (double) height() / to.height();
        double wide = (double) width() / to.width();
        double[] rgb = new double[3];
        double[] mean = new double[3];
        for (int row = 0, at = 0; row < to.height(); row++) {
            for (int column = 0; column < to.width(); column++) {
                Arrays.fill(mean, 0);
                for (int y = (int) (row * high); y < Math.min(height(), (row + 1) * high); y++) {
                    for (int x = (int) (column * wide); x < Math.min(width(), (column + 1) * wide); x++) {
                        colour(x, y, rgb);
                        for (int c = 0; c < 3; c++) {
                            mean[c] += share(y, row, high) * share(x, column, wide) * rgb[c];
                        }
                    }
                }
                for (int c = 0; c < to.channels(); c++) {
                    pixels[at++] = (byte) Math.round(
                            to.channels() == 3 ? mean[c] : 0.299 * mean[0] + 0.587 * mean[1] + 0.114 * mean[2]);
                }
            }
        }
        return pixels;
    }

    private static double share(int old, int cell, double size) {
        return (Math.min(old + 1, (cell + 1) * size) - Math.max(old, cell * size)) / size;
    }

    /** Of a pixel of the upright picture. */
    private void colour(int x, int y, double[] rgb) {
        int column = orientation.swapped() ? y : x;
        int row = orientation.swapped() ? x : y;
        storedColour(
                orientation.mirroredX() ? image.getWidth() - 1 - column : column,
                orientation.mirroredY() ? image.getHeight() - 1 - row : row,
                rgb);
    }

    /** As stored, over a white background. {@code getRGB} would take grey and CMYK for linear light, and brighten them. */
    private void storedColour(int x, int y, double[] rgb) {
        ColorModel model = image.getColorModel();
        int space = model.getColorSpace().getType();
        double opacity;
        if (model instanceof ComponentColorModel
                && (space == ColorSpace.TYPE_GRAY || space == ColorSpace.TYPE_RGB || space == ColorSpace.TYPE_CMYK)) {
            opacity = model.hasAlpha() ? level(x, y, model.getNumComponents() - 1) : 1;
            for (int c = 0; c < 3; c++) {
                double level = level(x, y, space == ColorSpace.TYPE_GRAY ? 0 : c);
                rgb[c] = 255 * (space == ColorSpace.TYPE_CMYK ? (1 - level) * (1 - level(x, y, 3)) : level);
            }
        } else {
            int packed = image.getRGB(x, y);
            Arrays.setAll(rgb, c -> (packed >> (16 - 8 * c)) & 0xFF);
            opacity = (packed >>> 24) / 255.0;
        }
        for (int c = 0; opacity < 1 && c < 3; c++) {
            rgb[c] = (model.isAlphaPremultiplied() ? 1 : opacity) * rgb[c] + (1 - opacity) * 255;
        }
    }

    /** From 0 to 1. The decoders stretch a depth such as 12 bits to the size of their samples. */
    private double level(int x, int y, int band) {
        Raster raster = image.getRaster();
        int type = raster.getTransferType();
        double level = raster.getSampleDouble(x, y, band)
                / (type == DataBuffer.TYPE_BYTE ? 255 : type == DataBuffer.TYPE_USHORT ? 65_535 : 1);
        if (type == DataBuffer.TYPE_SHORT || type == DataBuffer.TYPE_INT || !(level >= 0 && level <= 1)) {
            throw new BadInputException(
                    "it is unclear which of its values is white; save it with 8 or 16 unsigned bits, or as floats from 0 to 1");
        }
        return level;
    }
}
