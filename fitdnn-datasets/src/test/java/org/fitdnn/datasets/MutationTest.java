package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.fitdnn.api.BadInputException;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever happens to a file, reading it either works or raises a clear error. */
class MutationTest {
    @TempDir
    Path temp;

    private static byte[] sample(String format) throws IOException {
        return switch (format) {
            case "idx" -> Loader.idx(new byte[24], 2, 3, 4);
            case "cifar" -> Loader.cifarRecords(1, 2);
            case "csv" -> "Title\na;b;label\n1,5;2;x\n\"3\";4;y\n5;6;x\n".getBytes(StandardCharsets.UTF_8);
            default -> Files.readAllBytes(Loader.fixture(format));
        };
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "idx",
                "cifar",
                "csv",
                "table.npy",
                "defaults.npz",
                "protocol2.pickle",
                "protocol4.pickle",
                "plain.mat"
            })
    @Timeout(120)
    void damageGivesClearErrorsOnly(String format) throws IOException {
        byte[] sound = sample(format);
        Random random = new Random(format.hashCode());
        int refused = 0;
        for (int trial = 0; trial < 400; trial++) {
            byte[] damaged = trial % 5 == 0 ? Arrays.copyOf(sound, random.nextInt(sound.length)) : sound.clone();
            for (int change = random.nextInt(4); change >= 0 && damaged.length > 0; change--) {
                // Structure sits at the two ends, and pixels between them.
                int place = random.nextInt(Math.min(250, damaged.length));
                damaged[random.nextInt(3) > 0 ? place : damaged.length - 1 - place] =
                        (byte) (random.nextBoolean() ? random.nextInt() : 0xFF);
            }
            Path file = Files.write(temp.resolve("mutant"), damaged);
            Throwable failure = catchThrowable(() -> Loader.read(file));
            if (failure != null) {
                assertThat(failure)
                        .as("trial %d", trial)
                        .isInstanceOf(BadInputException.class)
                        .hasMessageContaining("mutant");
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(40);
    }
}
