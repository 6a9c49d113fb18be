package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import javax.imageio.ImageIO;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PicturesTest {
    @TempDir
    Path temp;

    private Path picture(String name, int side, int type, int... samples) throws IOException {
        BufferedImage image = new BufferedImage(side, side, type);
        for (int i = 0; i < side * side; i++) {
            image.getRaster().setPixel(i % side, i / side, samples);
        }
        Files.createDirectories(temp.resolve(name).getParent());
        ImageIO.write(
                image, name.endsWith("jpg") ? "jpg" : "png", temp.resolve(name).toFile());
        return temp.resolve(name);
    }

    @Test
    void foldersAreClassesAndStrayFilesAreSkipped() throws IOException {
        picture("train/cat/1.png", 4, BufferedImage.TYPE_BYTE_GRAY, 18);
        picture("train/dog/1.png", 4, BufferedImage.TYPE_USHORT_GRAY, 65535);
        picture("train/.thumbnails/1.png", 2, BufferedImage.TYPE_BYTE_GRAY, 0);
        picture("test/dog/1.png", 4, BufferedImage.TYPE_BYTE_GRAY, 0);
        for (String stray : List.of("train/cat/._1.png", "train/cat/Thumbs.db", "train/notes.txt")) {
            Files.writeString(temp.resolve(stray), "stray");
        }
        Data data = Loader.read(temp);
        assertThat(Loader.classes(data.train())).containsExactly("cat", "dog");
        assertThat(data.train().input(0)).hasSize(16).containsOnly(18 / 255.0);
        assertThat(data.train().input(1)).containsOnly(1);
        assertThat(Loader.classes(data.test().orElseThrow())).containsExactly("dog");
    }

    @Test
    void ownPicturesAreResizedGreyedAndInverted() throws IOException {
        Schema model = Schema.unlabelled(9).withImage(new ImageShape(3, 3, 1));
        Path red = picture("red.png", 10, BufferedImage.TYPE_INT_RGB, 255, 0, 0);
        assertThat(Loader.readFor(model, red).input(0)).hasSize(9).containsOnly(76 / 255.0);
        assertThat(Loader.readFor(model, red, "invert", true).input(0)).containsOnly(1 - 76 / 255.0);
        assertThat(Loader.readFor(model, picture("clear.png", 2, BufferedImage.TYPE_INT_ARGB, 0, 0, 0, 0))
                        .input(0))
                .containsOnly(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"cut.png", "cut.jpg"})
    void aCutOffPictureIsRefused(String name) throws IOException {
        Path file = picture(name, 200, BufferedImage.TYPE_BYTE_GRAY, 100);
        Loader.assertRefused(
                Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) * 2 / 3)), name);
    }

    @Test
    void printColoursAreConvertedAndAnUnknownWhiteIsRefused() {
        assertThat(Loader.read(Loader.fixture("cmyk.tif")).train().input(0)).startsWith(0.2, 0.4, 0.6);
        Loader.assertRefused(Loader.fixture("unscaled.tif"), "unscaled.tif", "white");
    }
}
