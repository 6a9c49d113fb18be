package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Whatever happens to a file, reading it either works or raises a clear error, in little time and memory. For a longer
 * search, pass {@code -Dmutations=20000}.
 */
@Timeout(600)
@Tag("slow")
class MutationTest {
    private static final int TRIALS = Integer.getInteger("mutations", 150);
    private static final long MOST_BYTES = 256L << 20;
    private static final long MOST_NANOS = 10_000_000_000L;
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private static final List<String> TOKENS = List.of(
            "",
            ",",
            ";",
            "\t",
            " ",
            "\n",
            "\n\n",
            "\"",
            "'",
            "#",
            "%",
            "{",
            "}",
            "NA",
            "0",
            "1",
            "-1",
            "1e308",
            "1e999",
            "1,200",
            "1.200,5",
            "999999999",
            "word",
            "label",
            "time",
            "Id",
            "Volt",
            "Increment",
            "2024-13-01",
            "Record Length");
    private static final List<List<Object>> OPTIONS = List.of(
            List.of(),
            List.of("missing", "mean", "label", "last"),
            List.of("missing", "skip", "label", 2),
            List.of("horizon", 1, "label", "last", "missing", "mean"),
            List.of("sequence", 1, "label", "last"));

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

    /** Whether it was refused. What is read must be finite, and must be readable again for its own schema. */
    private boolean isRefused(byte[] content, List<Object> options, String description) throws IOException {
        Path file = Files.write(temp.resolve("mutant"), content);
        long bytes = THREADS.getCurrentThreadAllocatedBytes();
        long nanos = THREADS.getCurrentThreadCpuTime();
        Throwable failure = catchThrowable(() -> {
            Dataset samples = Loader.read(file, options.toArray()).train();
            assertThat(IntStream.range(0, samples.size())
                            .mapToObj(samples::input)
                            .flatMapToDouble(Arrays::stream)
                            .allMatch(Double::isFinite))
                    .isTrue();
            Loader.readFor(samples.schema(), file, options.toArray()).target(0);
        });
        assertThat(THREADS.getCurrentThreadAllocatedBytes() - bytes)
                .as(description)
                .isLessThan(MOST_BYTES);
        assertThat(THREADS.getCurrentThreadCpuTime() - nanos).as(description).isLessThan(MOST_NANOS);
        if (failure != null) {
            assertThat(failure)
                    .as(description)
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining("mutant");
        }
        return failure != null;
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
                "protocol5.pickle",
                "plain.mat"
            })
    void damageGivesClearErrorsOnly(String format) throws IOException {
        byte[] sound = sample(format);
        Random random = new Random(format.hashCode());
        int refused = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            byte[] damaged = trial % 5 == 0 ? Arrays.copyOf(sound, random.nextInt(sound.length)) : sound.clone();
            for (int change = random.nextInt(4); change >= 0 && damaged.length > 0; change--) {
                // Structure sits at the two ends, and pixels between them.
                int place = random.nextInt(Math.min(250, damaged.length));
                damaged[random.nextInt(3) > 0 ? place : damaged.length - 1 - place] =
                        (byte) (random.nextBoolean() ? random.nextInt() : 0xFF);
            }
            refused += isRefused(damaged, trial % 4 == 1 ? List.of("horizon", 1) : List.of(), "trial " + trial) ? 1 : 0;
        }
        assertThat(refused).isGreaterThan(TRIALS / 10);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "# birds\nId,home,mass,label\n1,a,3.5,x\n2,b,,y\n3,a,4,x\n4,b,5,y\n",
                "3,2,no,yes\n1.5,2,0\n2.5,3,1\n3.5,4,1\n",
                ",0,1\n0,1.5,2\n1,2.5,3\n2,3.5,5\n",
                "Rate:,5\nX,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,0,1e-9\n0,1.5,2,\n1,2.5,3,\n2,3.5,4,\n",
                "Record Length,3,,0,0.5,\nSource,CH1,,1,1.5,\n,,,2,2.5,\n",
                "@relation r\n@attribute a real\n@attribute b {u,v}\n@attribute c {x,y}\n@data\n1,u,x\n2,'v',y\n{0 3, 2 y}\n"
            })
    void otherCellsAndSeparatorsGiveClearErrorsOnly(String sound) throws IOException {
        Random random = new Random(sound.hashCode());
        int refused = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            List<String> tokens = new ArrayList<>(List.of(sound.split("(?<=[,\n])|(?=[,\n])")));
            for (int change = random.nextInt(4); change >= 0; change--) {
                tokens.set(random.nextInt(tokens.size()), TOKENS.get(random.nextInt(TOKENS.size())));
            }
            String text =
                    String.join("", tokens.subList(0, trial % 7 == 0 ? random.nextInt(tokens.size()) : tokens.size()));
            List<Object> options = OPTIONS.get(trial % OPTIONS.size());
            refused += isRefused(text.getBytes(StandardCharsets.UTF_8), options, options + "\n" + text) ? 1 : 0;
        }
        assertThat(refused).isStrictlyBetween(0, TRIALS);
    }
}
