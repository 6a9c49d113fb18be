package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Model;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Run;
import org.fitdnn.training.RunFolder;

/** A folder of files that a release stored. Its Make.java shows how they were written. */
record Release(Path folder) {
    /** The solvers' tolerance, relative to the largest output. */
    static final double SOLVED = 1e-6;
    /** Training rounds in float32, and differently on each kind of processor. */
    static final double TRAINED = 1e-4;

    Path resolve(String name) {
        return folder.resolve(name);
    }

    /** A copy of a run, with the paths in its config mended as by a user who has moved the files. */
    Path copyOfRun(String name, Path to) throws IOException {
        Path run = folder.resolve("runs").resolve(name);
        Files.copy(run.resolve(RunFolder.CHECKPOINT), to.resolve(RunFolder.CHECKPOINT));
        Files.writeString(
                to.resolve(RunFolder.CONFIG),
                Files.readString(run.resolve(RunFolder.CONFIG))
                        .replace("/tmp/fixtures", folder.toAbsolutePath().toString()));
        return to;
    }

    /** Finishes a run, and checks that it went on after so many stored epochs and did not start again. */
    static Model resumed(Fitdnn fitdnn, Path copy, int storedEpochs) {
        List<Integer> trained = new ArrayList<>();
        Progress progress = new Progress() {
            @Override
            public void finished(Epoch epoch) {
                trained.add(epoch.epoch());
            }
        };
        try (RunFolder folder = RunFolder.resume(copy)) {
            Run run = fitdnn.train(folder.settings(), fitdnn.load(folder.settings()), progress, folder);
            assertThat(trained).startsWith(storedEpochs + 1);
            assertThat(run.epochs()).hasSize(storedEpochs + trained.size());
            return run.model();
        }
    }

    /** Holds outputs against those that the release wrote to {@code name}.txt. */
    void assertOutputs(Stream<double[]> outputs, String name, double relativeError) throws IOException {
        double[] expected = Stream.of(
                        Files.readString(folder.resolve(name + ".txt")).strip().split("\\s+"))
                .mapToDouble(Double::parseDouble)
                .toArray();
        double largest = Arrays.stream(expected).max().orElseThrow();
        assertThat(outputs.flatMapToDouble(Arrays::stream).toArray())
                .containsExactly(expected, within(relativeError * largest));
    }
}
