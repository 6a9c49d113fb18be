package org.fitdnn.datasets.internal.formats;

import com.drew.imaging.ImageProcessingException;
import com.drew.imaging.jpeg.JpegMetadataReader;
import com.drew.imaging.tiff.TiffMetadataReader;
import com.drew.metadata.Metadata;
import com.drew.metadata.exif.ExifIFD0Directory;
import com.drew.metadata.exif.ExifReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;

/**
 * How a camera stored a picture. A pixel of the upright picture is found by swapping its coordinates, and then mirroring.
 *
 * @param swapped whether the stored rows are the upright columns
 * @param mirroredX whether the stored columns count from the right
 * @param mirroredY whether the stored rows count from the bottom
 */
record Orientation(boolean swapped, boolean mirroredX, boolean mirroredY) {
    static final Orientation UPRIGHT = new Orientation(false, false, false);

    /** From the EXIF tag of a JPEG or a TIFF. Like any viewer, it takes a picture whose tags are damaged as stored. */
    static Orientation of(Path file) {
        String head = Content.head(file, 2);
        boolean jpeg = head.equals("\u00FF\u00D8");
        if (!jpeg && !head.equals("II") && !head.equals("MM")) {
            return UPRIGHT;
        }
        try (InputStream in = Content.open(file)) {
            Metadata tags = jpeg
                    ? JpegMetadataReader.readMetadata(in, List.of(new ExifReader()))
                    : TiffMetadataReader.readMetadata(in);
            ExifIFD0Directory main = tags.getFirstDirectoryOfType(ExifIFD0Directory.class);
            Integer tag = main == null ? null : main.getInteger(ExifIFD0Directory.TAG_ORIENTATION);
            return tag == null || tag < 1 || tag > 8
                    ? UPRIGHT
                    : new Orientation(
                            tag > 4,
                            List.of(2, 3, 7, 8).contains(tag),
                            List.of(3, 4, 6, 7).contains(tag));
        } catch (ImageProcessingException | IOException | RuntimeException e) {
            return UPRIGHT;
        }
    }
}
