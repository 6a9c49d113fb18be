package org.fitdnn.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;

/** Tables to train on, and a way to train on them that spares the time of a report. */
final class TableFile {
    static final Fitdnn FITDNN = Fitdnn.create();

    private TableFile() {}

    static Path write(Path file, Stream<String> lines) {
        try {
            return Files.write(file, lines.toList());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A header, and rows of 20 random numbers with a random label: all that can be learnt is the rows themselves. */
    static List<String> randomLabels(int rows, Random random) {
        return Stream.concat(
                        Stream.of(IntStream.range(0, 20)
                                        .mapToObj(c -> "c" + c + ",")
                                        .collect(Collectors.joining()) + "label"),
                        Stream.generate(() -> random.doubles(20)
                                                .mapToObj(value -> (float) value + ",")
                                                .collect(Collectors.joining())
                                        + random.nextInt(2))
                                .limit(rows))
                .toList();
    }

    /** From options as they are typed, each with a value. */
    static Settings settings(String options) {
        Map<String, String> values = new HashMap<>(Map.of("threads", "1"));
        for (String option : options.split("--", -1)) {
            String[] words = option.strip().split(" +", 2);
            if (words.length == 2) {
                values.put(words[0], words[1]);
            }
        }
        return Settings.of(values);
    }

    static Run train(Path data, String options, Path model) {
        Run run = FITDNN.train(settings(options).with("data", data));
        FITDNN.save(run.model(), model);
        return run;
    }
}
