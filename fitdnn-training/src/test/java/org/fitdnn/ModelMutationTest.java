package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.fitdnn.Fixtures.FITDNN;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.fitdnn.api.BadInputException;
import org.fitdnn.training.Model;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A model file with other values in it opens or gives a clear error, in little time and memory. The checksum is taken
 * out, so that the values reach the parser. For a longer search, pass {@code -Dmutations=20000}.
 */
class ModelMutationTest {
    private static final int TRIALS = Integer.getInteger("mutations", 300);
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private static final Pattern VALUE = Pattern.compile("\\[[\\d, ]*\\]|-?\\d[\\d.eE+-]*|[A-Za-z][\\w-]*");
    private static final List<String> OTHERS = List.of(
            "0",
            "-1",
            "1",
            "7",
            "0.5",
            "99999",
            "2147483647",
            "1e308",
            "1e999",
            "null",
            "[]",
            "{}",
            "[[]]",
            "[99999,99999]",
            "x",
            "");

    @TempDir
    Path temp;

    private static String mutated(String json, Random random) {
        List<MatchResult> values = VALUE.matcher(json).results().toList();
        MatchResult value = values.get(random.nextInt(values.size()));
        return json.substring(0, value.start())
                + OTHERS.get(random.nextInt(OTHERS.size()))
                + json.substring(value.end());
    }

    private static byte[] withMutatedHeader(byte[] sound, Random random) {
        int length = ByteBuffer.wrap(sound).order(ByteOrder.LITTLE_ENDIAN).getInt();
        String header =
                new String(sound, Long.BYTES, length, StandardCharsets.UTF_8).replace("\"checksum\"", "\"none\"");
        byte[] other = mutated(header, random).getBytes(StandardCharsets.UTF_8);
        return ByteBuffer.allocate(sound.length - length + other.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(other.length)
                .put(other)
                .put(sound, Long.BYTES + length, sound.length - Long.BYTES - length)
                .array();
    }

    @ParameterizedTest
    @ValueSource(strings = {"model.json", "model.safetensors"})
    @Timeout(600)
    void otherValuesGiveClearErrorsOnly(String name) throws IOException {
        Path table =
                Files.writeString(temp.resolve("table.csv"), "home,mass,label\n" + "a,1,x\nb,,y\nb,2,y\n".repeat(5));
        Model model = FITDNN.train(Fixtures.settings("nodes=2 loops=2 epochs=1 missing=mean data=" + table))
                .model();
        Path file = temp.resolve(name);
        boolean json = name.endsWith("json");
        if (json) {
            FITDNN.saveJson(model, file);
        } else {
            FITDNN.save(model, file);
        }
        assertThat(FITDNN.open(file).schema()).isEqualTo(model.schema());
        byte[] sound = Files.readAllBytes(file);
        Random random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            Files.write(
                    file,
                    json
                            ? mutated(new String(sound, StandardCharsets.UTF_8), random)
                                    .getBytes(StandardCharsets.UTF_8)
                            : withMutatedHeader(sound, random));
            long bytes = THREADS.getCurrentThreadAllocatedBytes();
            long nanos = THREADS.getCurrentThreadCpuTime();
            Throwable failure = catchThrowable(() -> FITDNN.open(file));
            assertThat(THREADS.getCurrentThreadAllocatedBytes() - bytes)
                    .as("trial %d", trial)
                    .isLessThan(256L << 20);
            assertThat(THREADS.getCurrentThreadCpuTime() - nanos)
                    .as("trial %d", trial)
                    .isLessThan(10_000_000_000L);
            if (failure != null) {
                assertThat(failure)
                        .as("trial %d", trial)
                        .isInstanceOf(BadInputException.class)
                        .hasMessageContaining(name);
                refused++;
            }
        }
        assertThat(refused).isStrictlyBetween(TRIALS / 10, TRIALS);
    }
}
